"""The facts that are stored with each row, from which the next plan knows this one's past.

`schedules/planned.py` reads them back, and docs/formats.md lists them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fjsp_torch._formats.schedules.planned import escaped, lots_of
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Bools, Ints, firsts
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.remainder import changeovers_saved

_Facts = Iterator[tuple[int, str]]  # an operation, and a fact about it


@computed_once
def as_planned(timeline: Timeline) -> list[str]:
    """The facts of each operation as one text.

    The list is empty for a plain shop, whose rows already say all that there is to know.
    """
    schedule, instance = timeline.schedule, timeline.schedule.instance
    has_products = instance._book and any(lot.product for lot in instance._book.lots)
    has_facts = instance._rules or instance._clock or instance._past or has_products
    if not (has_facts or any(_positions(timeline))):
        return []
    heads = _heads(instance)
    times = (_numbers(instance, ticks) for ticks in (schedule.start_ticks, schedule.end_ticks))
    texts = [
        f"{heads[job]}start={start} end={end}"
        for job, start, end in zip(instance.job.tolist(), *times, strict=True)
    ]
    for facts in (_steps, _positions, _stretches, _begun, _carried):
        for operation, fact in facts(timeline):
            texts[operation] += f" {fact}"
    return texts


@computed_once
def _heads(instance: Instance) -> list[str]:
    """For each job, the facts about the plan and the lot that begin its rows' texts.

    Every row repeats them, since the user may delete any row.
    """
    plan = f"zero={instance._clock.start.isoformat()} " if instance._clock else ""
    plan += f"now={instance.time(instance._past.now)} " if instance._past else ""
    heads = []
    for lot in lots_of(instance):
        stated = lot._asdict() if lot.product else {"job": lot.job}
        if lot.order == lot.job:
            stated.pop("order", None)
        heads.append(plan + "".join(f"{k}={escaped(v)} " for k, v in stated.items() if v))
    return heads


def _steps(timeline: Timeline) -> _Facts:
    """The number that each step has in the routing, where that is not also its name."""
    instance = timeline.schedule.instance
    names = instance.operation_names
    for i, step in enumerate(instance._book.steps if instance._book else ()):
        if step.number and step.number != names[i]:
            yield i, f"step={escaped(step.number)}"


def _positions(timeline: Timeline) -> _Facts:
    """The position of each operation, in those jobs that use an operation's name twice."""
    instance = timeline.schedule.instance
    for begin, end in pairwise(instance.first_operation.tolist()):
        if len(set(instance.operation_names[begin:end])) < end - begin:
            yield from ((i, f"position={i - begin + 1}/{end - begin}") for i in range(begin, end))


def _stretches(timeline: Timeline) -> _Facts:
    """When the unfinished work and its changeovers really take place."""
    schedule, whole, rules = timeline.schedule, timeline.whole, timeline.rules
    instance, calendars = schedule.instance, rules.calendars
    own = replace(calendars, of_resource=calendars.of_resource[schedule.assignment])
    is_open = whole.end > (-1 if timeline.now is None else timeline.now)

    def working(some: Stretches) -> Stretches:
        return some.within(0, some.end).working(own).merged()

    def listing(key: str, some: Stretches, shown: Bools) -> _Facts:
        some = some.where(shown[some.owner])
        times = _numbers(instance, np.column_stack([some.start, some.end]).ravel())
        first = (2 * firsts(some.owner, len(shown))).tolist()
        for i in np.flatnonzero(shown).tolist():
            yield i, f"{key}={'/'.join(times[first[i] : first[i + 1]])}"

    if calendars.last_break_end or rules.has_operators:
        runs, every = working(timeline.runs), len(is_open)
        yield from listing("runs", runs, is_open & (runs.total(every) < whole.end - whole.start))
        owner, start, end = timeline.runs
        waits = Stretches(owner[1:], end[:-1], start[1:]).where(np.diff(owner) == 0)
        waits = working(waits)
        yield from listing("waits", waits, is_open & (waits.total(every) > 0))
    if rules.changeovers:
        changing = working(timeline.changeovers)
        yield from listing("changeover", changing, is_open & (changing.total(len(is_open)) > 0))


def _begun(timeline: Timeline) -> _Facts:
    """The work and the changeovers that had begun, although their rows start at `now` or later."""
    schedule = timeline.schedule
    if past := schedule.instance._past:
        yield from ((i, "begun=yes") for i in past.operations[past.start >= past.now].tolist())
        operations, ticks = changeovers_saved(schedule._timetable, past)
        saved = _numbers(schedule.instance, ticks)
        yield from ((i, f"changed={t}") for i, t in zip(operations.tolist(), saved, strict=True))


def _carried(timeline: Timeline) -> _Facts:
    instance, rules = timeline.schedule.instance, timeline.rules
    if not (carried := instance._carried):
        return
    yield from ((i, f"pinned={instance.time(rules.pin_start[i])}") for i in carried.pinned)
    for i, (made, machine) in carried.interrupted.items():
        yield i, f"made={made:f} made_on={escaped(machine)}"
    yield from ((i, f"scrap={pieces:f}") for i, pieces in carried.scrap.items())


def _numbers(instance: Instance, ticks: Ints) -> list[str]:
    values: Iterable[object] = (
        ticks / 10**instance.decimals if instance.decimals else ticks
    ).tolist()
    return [text.removesuffix(".0") for text in map(str, values)]
