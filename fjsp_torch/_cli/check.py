"""`check`: verify anyone's schedule against an instance."""

from dataclasses import replace

from fjsp_torch._cli import config
from fjsp_torch._cli.arguments import Command
from fjsp_torch._cli.changes import moment
from fjsp_torch._cli.messages import tell
from fjsp_torch._formats.schedules.audit import Audit, audit
from fjsp_torch._formats.schedules.reading import read_claims
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.objective import Objective, require_objective
from fjsp_torch._replan.checking import audit_since
from fjsp_torch._replan.resuming import time_of_now
from fjsp_torch._report.text import counted

_KEYS = ("instance", "schedule", "objective", "start", "now", "read")


def check(command: Command) -> int:
    """0 for a feasible schedule; 1 after naming each violation."""
    given = dict(word.partition("=")[::2] for word in command.words)
    others = [key for key in given if key.split(".")[0] not in _KEYS]
    if others or command.multirun or not (given.get("instance") and given.get("schedule")):
        raise InputError(
            "check takes instance=FILE, schedule=FILE and, if need be, start, now, objective "
            "and read.*"
        )
    words = [word for word in command.words if not word.startswith("schedule=")]
    with config.composing(replace(command, words=words)) as composer:
        options = composer.one_job()
    require_objective(options["objective"])

    instance, _ = config.read_instance(options)
    order, now = options["read"]["dates"], options["now"]
    claims = read_claims(given["schedule"], instance, order)
    time = claims.now if now is None else time_of_now(instance, now, order)
    found = audit(instance, claims) if time is None else audit_since(instance, claims, time)
    if past := found.instance._past:
        tell(f"what started before {moment(found.instance, past.now)} is taken as it is")
    if found.faults:
        tell(*found.faults, f"infeasible: {counted(len(found.faults), 'violation')}")
        return 1
    tell(f"feasible: {_figures(found, options['objective'])}")
    return 0


def _figures(found: Audit, objective: str) -> str:
    instance = found.instance
    figures = [f"makespan {found.makespan.normalize():f}"]
    if instance._clock:
        figures[0] += f" (ends {instance._clock.text(found.makespan)})"
    sums = {"tardiness": rules_of(instance).has_due_dates, "flow_time": False, objective: True}
    for chosen in (
        Objective.of(instance, name) for name in ("tardiness", "flow_time") if sums[name]
    ):
        figures.append(f"{chosen.name.replace('_', ' ')} {found.value(chosen).normalize():f}")
    return ", ".join(figures)
