"""What `promise` and `compare` share: their keys, and a run's folder for a finished plan."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from fjsp_torch._cli.common import config
from fjsp_torch._cli.common.arguments import Command
from fjsp_torch._cli.run.outputs import Outputs
from fjsp_torch._cli.run.request import Request
from fjsp_torch._formats.place import Place
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.result import Result

BUDGET_KEYS = ("time_limit", "iterations", "threads", "seed")
_KEYS = ("init", "now", "progress", "start", "read", *BUDGET_KEYS, "days", "out", "overwrite")


def options_of(
    command: Command, keys: Collection[str], own_keys: Collection[str] = ()
) -> tuple[config.Configuration, dict[str, str]]:
    """Gives the configuration, and the typed values of `own_keys`, which are not in it.

    `keys` are the keys of a run that this command takes, besides those that both commands take.
    """
    allowed = [*own_keys, *keys, *_KEYS]
    own, words = {}, []
    for word in command.words:
        key, _, value = word.partition("=")
        group = key.lstrip("+").split(".")[0]
        if group not in (*allowed, "tracking"):
            named = ", ".join(allowed).replace("read", "read.*")
            raise InputError(f'{command.verb} does not take "{key}"; its keys are {named}')
        if group == "tracking" and word != "tracking.enabled=false":
            Place(key).warn(f"{command.verb} logs nothing to MLflow")
        if key not in own_keys:
            words.append(word)
        elif not value:
            raise InputError(f"{key}= needs a value, with no space after the equals sign")
        else:
            own[key] = value
    if command.multirun:
        raise InputError(f"{command.verb} takes no -m")
    with config.composing(replace(command, words=words)) as composer:
        return composer.one_run(), own


def saved(result: Result, request: Request, folder: Path) -> Outputs:
    """Writes result.json. The rest of the folder is slower, and can wait for the answer."""
    stored = config.to_yaml(request.options | {"overwrite": False})
    outputs = Outputs(folder, stored, None, request.options["days"])
    outputs.save(result)
    return outputs
