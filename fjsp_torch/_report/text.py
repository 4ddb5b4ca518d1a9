"""Puts names and figures into the words that all reports use."""

import re

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.unmet import tally
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule

_BREAKS = re.compile(r"[\t\n\v\f\r\x85\u2028\u2029]+")
# Control characters, overrides of the writing direction, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(name: str) -> str:
    """The name on one line, with escapes in place of control characters."""
    if name.isprintable():
        return name
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], _BREAKS.sub(" ", name))


def shortened(name: str, length: int) -> str:
    """Shorten a name in its middle, since names in a series differ at one end or the other."""
    if len(name) <= length:
        return name
    return f"{name[: length // 2]}…{name[-((length - 1) // 2) :]}"


def number(time: float) -> str:
    """A time as a planner would write it: no exponent and no trailing zeros."""
    return f"{time:.9f}".rstrip("0").rstrip(".") if abs(time) < 1 else f"{time:.15g}"


def moment(instance: Instance, ticks: int) -> str:
    """A moment as the user would type it for `now`."""
    time = instance.time(ticks)
    return instance._clock.text(time) if instance._clock else number(time)


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 job" or "1,200 jobs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def size(instance: Instance, job: str = "job") -> str:
    """The numbers of jobs, machines and operations in one phrase. `job` is the word for a job."""
    return (
        f"{counted(instance.num_jobs, job)}, {counted(instance.num_machines, 'machine')}, "
        f"{counted(instance.num_operations, 'operation')}"
    )


def gap(value: float, reference: float) -> float:
    """How far a value is above a positive reference, in percent."""
    return 100 * (value - reference) / reference


def objective_name(result: Result) -> str:
    return result.objective.replace("_", " ")


def objective_bound(result: Result) -> float | None:
    return result.lower_bound if result.objective == "makespan" else result.objective_bound


def lateness(orders: Orders) -> str:
    """A text such as "3 of 12 orders late"."""
    late, jobs = len(orders.late), len(orders.due)
    return f"{late:,} of {counted(jobs, 'order')} late" if late else "no order late"


def headline(schedule: Schedule) -> str:
    """What a chart's title says of the plan."""
    orders, times = Orders.of(schedule), Times(schedule.instance)
    if times.dated:
        ending = f"done {times.moment(schedule.makespan_ticks, year=True, closing=True)}"
    else:
        ending = f"makespan {number(schedule.makespan)}"
    parts = [lateness(orders), ending] if orders.has_due.any() else [ending]
    return ", ".join([*parts, f"{tally(schedule._misses)} missed"] if schedule._misses else parts)
