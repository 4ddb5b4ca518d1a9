"""`check`: verify anyone's schedule against an instance."""

from dataclasses import replace

from fjsp_torch._cli import config
from fjsp_torch._cli.arguments import Command
from fjsp_torch._formats.reading import read
from fjsp_torch._formats.results import audit_schedule
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.terminal import say
from fjsp_torch._report.text import counted, printable


def check(command: Command) -> int:
    """0 for a feasible schedule; 1 after naming each violation."""
    given = dict(word.partition("=")[::2] for word in command.words)
    others = [key for key in given if key.split(".")[0] not in ("instance", "schedule", "read")]
    if others or command.multirun or not (given.get("instance") and given.get("schedule")):
        raise InputError("check takes instance=FILE, schedule=FILE and, if need be, read.*")
    words = [word for word in command.words if not word.startswith("schedule=")]
    with config.composing(replace(command, words=words)) as composer:
        options = composer.one_job()

    instance = read(options["instance"], **options["read"])
    audit = audit_schedule(instance, given["schedule"])
    if audit.faults:
        verdict = f"infeasible: {counted(len(audit.faults), 'violation')}"
    else:
        verdict = f"feasible: makespan {audit.makespan.normalize():f}"
    say("\n".join(map(printable, [*audit.faults, verdict])))
    return 1 if audit.faults else 0
