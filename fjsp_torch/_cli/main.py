"""Runs the command line, from the words typed to the exit status."""

import atexit
import os
import sys
from contextlib import suppress
from typing import NoReturn

from fjsp_torch._cli.common import arguments, messages, signals
from fjsp_torch._cli.common.loading import loading
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.terminal import say
from fjsp_torch._report.tracking import TrackedRun
from fjsp_torch._search.driver.users_code import traceback_of


def run_and_exit() -> NoReturn:
    """Runs exit handlers and joins threads, but skips the slow teardown of torch."""
    status = None

    @atexit.register  # It is registered before the libraries' handlers, so it runs after them.
    def leave() -> None:
        if status is not None:
            for stream in filter(None, (sys.stdout, sys.stderr)):
                with suppress(OSError, ValueError):
                    stream.flush()
            os._exit(status)

    status = main(sys.argv[1:])
    sys.exit(status)


def main(words: list[str]) -> int:
    """Gives the exit status.

    That is 0 on success, 1 on failure, 2 for bad input, and 128 plus the signal when stopped. It is
    3 if the plan is written, but misses a pin or a longest wait.
    """
    with signals.leaving(), messages.plain_warnings():
        try:
            return _dispatch(arguments.parse(words))
        except Exception as error:
            if not (isinstance(error, InputError) or traceback_of(error)):
                raise
            messages.complain("error", messages.describe(error))
            return 2 if messages.is_bad_input(error) else 1


def _dispatch(command: arguments.Command) -> int:
    if command.text:
        print(command.text)
        return 0
    TrackedRun.prepare(command.likely_store)  # MLflow takes as long to load as all the rest.
    with loading():
        from fjsp_torch._cli.commands import check, compare, promise, show
        from fjsp_torch._cli.common import config
        from fjsp_torch._cli.run import single
        from fjsp_torch._cli.sweep import launch, sharing, space

    if command.verb:
        verbs = {"check": check.check, "show": show.show, "template": show.template}
        verbs |= {"promise": promise.promise, "compare": compare.compare}
        return verbs[command.verb](command)
    with config.composing(command) as composer:
        if command.show_config:
            first = space.Space.of(composer).first if composer.is_sweep else composer.one_run()
            say(config.to_yaml(first).removesuffix("\n"))
            return 0
        if composer.is_sweep:
            return launch.sweep(composer)
        options, names_search = composer.one_run(), composer.names_search
        if options["islands"] not in (None, 1):
            sharing.join_named_cluster(composer.whole)
    if options["resume"]:
        raise InputError("resume: is for a sweep (-m); one run goes on with init=OUT/result.json")
    return single.single(options, names_search, config.store_of(options, command))
