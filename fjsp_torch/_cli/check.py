"""`check`: verify anyone's schedule against an instance."""

from dataclasses import replace

from fjsp_torch._cli import config
from fjsp_torch._cli.arguments import Command
from fjsp_torch._formats.reading import read
from fjsp_torch._formats.results import check_schedule, read_schedule
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.terminal import say
from fjsp_torch._report.text import counted, number, printable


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
    violations = check_schedule(instance, given["schedule"])
    if violations:
        verdict = f"infeasible: {counted(len(violations), 'violation')}"
    else:
        verdict = (
            f"feasible: makespan {number(read_schedule(instance, given['schedule']).makespan)}"
        )
    say("\n".join(map(printable, [*violations, verdict])))
    return 1 if violations else 0
