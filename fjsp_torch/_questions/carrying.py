"""Carries a plan of one version of a shop over to another version."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.order_book import Unit
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import Turns

_LACKING = -1


def carried(plan: Schedule, shop: Instance) -> tuple[Timetable, Bools]:
    """Matches the plan to `shop` by names and dates, and marks the operations that the plan has.

    The timetable need not be feasible. An operation whose machine `shop` lacks is not placed.
    """
    source, turns = plan.instance, plan._turns
    row = _positions(_operations(shop), _operations(source))
    operation = _positions(_operations(source), _operations(shop))[turns.operation]
    operator = _positions(_operators(source), _operators(shop))[turns.operator]
    machine = _positions(_machines(source), _machines(shop))[plan.assignment]
    machine, start, end = (
        np.append(column, _LACKING)[row]
        for column in (machine, *_in_ticks_of(shop, source, plan.start_ticks, plan.end_ticks))
    )
    known = np.flatnonzero((operation != _LACKING) & (operator != _LACKING))
    known = known[operation[known].argsort(kind="stable")]
    columns = operation, operator, *_in_ticks_of(shop, source, turns.start, turns.end)
    turns = Turns(*(column[known] for column in columns))
    placed = np.flatnonzero(machine != _LACKING)
    return Timetable(shop, machine, start, turns, end, placed), row != _LACKING


def _in_ticks_of(shop: Instance, source: Instance, *times: Ints) -> list[Ints]:
    lead = Decimal(0)
    if shop._clock and source._clock:
        lead = shop._clock.minutes(source._clock.start)
    shift = int(lead.scaleb(shop.decimals))
    return [ticks * 10**shop.decimals // 10**source.decimals + shift for ticks in times]


def _positions(wanted: Iterable[Hashable], among: Iterable[Hashable]) -> Ints:
    position = {key: number for number, key in enumerate(among)}
    return np.array([position.get(key, _LACKING) for key in wanted], np.int64)


def _operations(shop: Instance) -> list[tuple[str, str, int]]:
    """Operations of one job that share a name are told apart by counting."""
    seen: Counter[tuple[str, str]] = Counter()
    keys = []
    for job, name in zip(shop.job.tolist(), shop.operation_names, strict=True):
        label = shop.job_names[job], name
        seen[label] += 1
        keys.append((*label, seen[label]))
    return keys


def _machines(shop: Instance) -> list[Unit]:
    return _units(shop.machine_names, shop._book.machines if shop._book else {})


def _operators(shop: Instance) -> list[Unit]:
    return _units(rules_of(shop).operator_names, shop._book.operators if shop._book else {})


def _units(names: Sequence[str], units: Mapping[str, Unit]) -> list[Unit]:
    """A lone "Lathe" is the same machine as "Lathe 1" in a version that has two."""
    return [units.get(name, Unit(name, 1)) for name in names]
