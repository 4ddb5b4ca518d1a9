"""Rules as a reader finds them, in the user's units, and their conversion into an instance's."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import chain
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Ints, firsts
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import COLUMNS, NEVER, RULES, Rules, defaults
from fjsp_torch._problem.rules.declarations import TIMES, WHOLE, Axis, Column, Unit
from fjsp_torch._problem.ticks import Exact, decimals_of


class Changeover(NamedTuple):
    """One changeover. None stands for all machines, or for any family."""

    machine: int | None
    before: str | None
    after: str | None
    time: Exact


class StatedRules(SimpleNamespace):
    """The rules in which a shop differs from a plain one.

    Each column of `Rules` is a dict here under the same name, such as `lag[operation]`. The keys
    are positions, and operations are numbered across all jobs. Families are given by name. The
    other attributes are listed below.

    A reader must check each number with `ticks.exact_time`, because only it knows the place to name
    in an error.
    """

    def __init__(self, **given: Any) -> None:
        others: dict[str, Any] = {
            "parts": {},  # job: the jobs to finish first
            "after": {},  # operation: its predecessors, in place of the one listed before it
            "breaks": {},  # machine: [from, to) pairs. A list that many share costs only once.
            "changeovers": [],  # each a Changeover
            "operators": [],  # their names
            "operator_breaks": {},  # operator: pairs, as for a machine
            "machine_crew": {},  # machine: a Crew, for all its options
            "option_crew": {},  # (operation, machine): a Crew, in place of the machine's
            "tools": [],  # their names
            "needs": {},  # operation: the tools that it holds
        }
        empty: dict[str, Any] = {name: {} for name in COLUMNS} | others
        assert given.keys() <= empty.keys()
        super().__init__(**empty | given)


def with_rules(plain: Instance, stated: StatedRules) -> Instance:
    """Return the shop with these rules, in finer ticks if their times need them."""
    calendars = chain(stated.breaks.values(), stated.operator_breaks.values())
    breaks = {id(given): given for given in calendars}.values()
    limits.require_at_most(sum(map(len, breaks)), limits.MAX_BREAKS, "breaks")
    limits.require_at_most(len(stated.changeovers), limits.MAX_CHANGEOVERS, "changeovers")
    arcs = sum(map(len, chain(stated.after.values(), stated.parts.values())))
    limits.require_at_most(arcs, limits.MAX_ARCS, "arcs")

    times = chain(
        *(_numbers_in(stated, unit) for unit in TIMES),
        (entry.time for entry in stated.changeovers),
        (time for given in breaks for pair in given for time in pair),
        (time for crew in stated.option_crew.values() for time in crew.times or ()),
    )
    decimals = max(plain.decimals, _decimals(times))
    finer = plain.option_ticks * 10 ** (decimals - plain.decimals)
    plain = _fitting(replace(plain, option_ticks=finer, decimals=decimals, _rules=None), stated)
    rules = _in_ticks(plain, stated)
    if rules == rules_of(plain):
        return plain
    instance = replace(plain, _rules=rules)
    for rule in RULES:
        rule.require_valid(rules, instance)
    return instance


def _fitting(plain: Instance, stated: StatedRules) -> Instance:
    """Remove the options on ovens that are too small for the operation on its own."""
    if not stated.capacity:
        return plain
    capacity, size = np.full(plain.num_machines, np.inf), np.ones(plain.num_operations)
    capacity[list(stated.capacity)] = list(stated.capacity.values())
    size[list(stated.size)] = list(stated.size.values())
    for m in np.flatnonzero(capacity <= 0)[:1]:
        raise InputError(f"machine {plain.machine_names[m]}: its capacity must be above 0")
    fits = size[plain.option_operation] <= capacity[plain.option_machine]
    first_option = firsts(plain.option_operation[fits], plain.num_operations)
    for i in np.flatnonzero(np.diff(first_option) == 0)[:1].tolist():
        machines = plain.option_machine[plain.option_operation == i]
        largest = int(machines[capacity[machines].argmax()])
        raise InputError(
            f"{plain._label(i)} has a size of {stated.size.get(i, 1)}, but "
            f"{plain.machine_names[largest]} takes only {stated.capacity[largest]}; split the lot"
        )
    return replace(
        plain,
        first_option=first_option,
        option_machine=plain.option_machine[fits],
        option_ticks=plain.option_ticks[fits],
    )


def _in_ticks(plain: Instance, stated: StatedRules) -> Rules:
    default = rules_of(plain)
    decimals = dict.fromkeys(TIMES, plain.decimals)
    decimals |= {unit: _decimals(_numbers_in(stated, unit)) for unit in (Unit.WEIGHT, Unit.SIZE)}
    sizes = {Axis.OPERATOR: len(stated.operators), Axis.TOOL: len(stated.tools)}
    values: dict[str, Any] = {
        "weight_decimals": decimals[Unit.WEIGHT],
        "size_decimals": decimals[Unit.SIZE],
    }
    for rule in RULES:
        values |= rule.built(plain, stated, partial(_scaled, decimals=plain.decimals))
    for name, declared in COLUMNS.items():
        if name not in values:
            count = sizes.get(declared.axis, len(getattr(default, name)))
            digits = decimals.get(declared.unit, 0) if isinstance(declared.unit, Unit) else 0
            values[name] = _filled(declared, count, getattr(stated, name), digits)
    return replace(default, **values)


def _filled(declared: Column, count: int, given: dict[int, Any], decimals: int) -> Any:
    if declared.unit in (Unit.WEIGHT, Unit.SIZE):
        declared = declared._replace(default=declared.default * 10**decimals)
    if not given:
        return defaults(declared, count)
    if declared.unit is Unit.SHARE:  # rounded up, as the work that it stands for is
        values = np.array([math.ceil(share * WHOLE) for share in given.values()])
    else:
        values = _scaled(given.values(), decimals)
    if declared.default == NEVER:  # no schedule lasts so long, and the kernels count in 32 bits
        values[values > limits.MAX_TOTAL_TICKS] = NEVER - 1
    filled = defaults(declared, count).copy()
    filled[list(given)] = values
    return filled


def _numbers_in(stated: StatedRules, unit: Unit) -> Iterator[Exact]:
    for name, declared in COLUMNS.items():
        if declared.unit is unit:
            yield from getattr(stated, name).values()


def _decimals(numbers: Iterable[Exact]) -> int:
    return max(map(decimals_of, {n for n in numbers if isinstance(n, Decimal)}), default=0)


def _scaled(numbers: Iterable[Exact], decimals: int) -> Ints:
    scale = 10**decimals
    return np.array([int(number * scale) for number in numbers], np.int64)
