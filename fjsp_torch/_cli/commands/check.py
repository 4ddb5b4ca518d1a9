"""`check`: verify anyone's schedule against an instance."""

from dataclasses import replace

from fjsp_torch._cli.common import config
from fjsp_torch._cli.common.arguments import Command
from fjsp_torch._cli.common.messages import tell
from fjsp_torch._cli.common.source import Source
from fjsp_torch._formats.schedules.audit import Audit
from fjsp_torch._formats.schedules.reading import read_stated
from fjsp_torch._plan.unmet import tally
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.objective import Objective, require_objective
from fjsp_torch._replan.checking import checked
from fjsp_torch._report.text import counted, moment

_KEYS = ("instance", "schedule", "objective", "start", "now", "read")


def check(command: Command) -> int:
    """Return 0 if feasible, 1 if not, and 3 if only pins or longest waits are missed."""
    given = dict(word.partition("=")[::2] for word in command.words)
    others = [key for key in given if key.split(".")[0] not in _KEYS]
    if others or command.multirun or not (given.get("instance") and given.get("schedule")):
        raise InputError(
            "check takes instance=FILE, schedule=FILE and, if need be, start, now, objective "
            "and read.*"
        )
    words = [word for word in command.words if not word.startswith("schedule=")]
    with config.composing(replace(command, words=words)) as composer:
        options = composer.one_run()
    require_objective(options["objective"])

    found = _audited(Source.read(options), given["schedule"])
    if past := found.instance._past:
        tell(f"what started before {moment(found.instance, past.now)} is taken as it is")
    missed = [miss.text for miss in found.misses]
    unmet = f", with {tally(found.misses)} not kept" if missed else ""
    if found.faults and found.has_stale_turns:
        tell("if you have moved a row, move its Turns too, or clear them to go by its Operator")
    if found.faults:
        tell(
            *found.faults, *missed, f"infeasible: {counted(len(found.faults), 'violation')}{unmet}"
        )
        return 1
    tell(*missed, f"feasible{unmet}: {_figures(found, options['objective'])}")
    return 3 if missed else 0


def _audited(source: Source, path: str) -> Audit:
    order = source.options["read"]["dates"]
    stated = read_stated(path, source.instance, order)
    moments = (stated.origin, stated.now, source.now, *stated.times["start"])
    earlier = source.reaching_back_to(min(time for time in moments if time is not None))
    if earlier is not source:
        source, stated = earlier, read_stated(path, earlier.instance, order)
    return checked(source.instance, stated, source.now)


def _figures(found: Audit, objective: str) -> str:
    instance = found.instance
    figures = [f"makespan {found.makespan.normalize():f}"]
    if instance._clock:
        figures[0] += f" (ends {instance._clock.text(found.makespan)})"
    for name in ("auto", objective):
        if (chosen := Objective.of(instance, name)).is_sum:
            figures.append(f"{chosen.name.replace('_', ' ')} {found.value(chosen).normalize():f}")
    return ", ".join(dict.fromkeys(figures))
