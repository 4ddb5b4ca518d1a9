"""Rules as a reader finds them, in the user's units, and their way into an instance."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.changeovers import ANY, Changeovers
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, label, rules_of
from fjsp_torch._problem.precedence import Precedence, sorted_arcs
from fjsp_torch._problem.rules import NEVER, Rules
from fjsp_torch._problem.ticks import Exact, decimals_of

_SHOWN = 8  # steps of a cycle


class Changeover(NamedTuple):
    """None stands for all machines, or for any family."""

    machine: int | None
    before: str | None
    after: str | None
    time: Exact


@dataclass
class StatedRules:
    """Only what differs from a plain shop, by position. Operations count over all jobs.

    The reader checks each number with `ticks.exact_time`, as it alone knows the place to blame.
    """

    # By job.
    release: dict[int, Exact] = field(default_factory=dict)
    due: dict[int, Exact] = field(default_factory=dict)
    weight: dict[int, Exact] = field(default_factory=dict)
    parts: dict[int, Sequence[int]] = field(default_factory=dict)  # the jobs to finish first
    # By operation.
    after: dict[int, Sequence[int]] = field(default_factory=dict)  # instead of the one before
    earliest: dict[int, Exact] = field(default_factory=dict)
    lag: dict[int, Exact] = field(default_factory=dict)
    family: dict[int, str] = field(default_factory=dict)  # instead of the job's name
    unpausable: set[int] = field(default_factory=set)
    # By machine. Machines that share one list of breaks cost no more than one.
    breaks: dict[int, Sequence[Sequence[Exact]]] = field(default_factory=dict)
    machine_family: dict[int, str] = field(default_factory=dict)
    machine_ready: dict[int, Exact] = field(default_factory=dict)

    changeovers: list[Changeover] = field(default_factory=list)


def with_rules(plain: Instance, stated: StatedRules) -> Instance:
    """The shop under these rules, in finer ticks if they need them."""
    breaks = {id(given): given for given in stated.breaks.values()}
    limits.require_at_most(sum(map(len, breaks.values())), limits.MAX_BREAKS, "breaks")
    limits.require_at_most(len(stated.changeovers), limits.MAX_CHANGEOVERS, "changeovers")
    arcs = sum(map(len, chain(stated.after.values(), stated.parts.values())))
    limits.require_at_most(arcs, limits.MAX_ARCS, "arcs")

    by_position = (stated.release, stated.due, stated.earliest, stated.lag, stated.machine_ready)
    times = chain(
        *(given.values() for given in by_position),
        (entry.time for entry in stated.changeovers),
        (time for given in breaks.values() for pair in given for time in pair),
    )
    decimals = max(plain.decimals, _decimals(times))
    finer = plain.option_ticks * 10 ** (decimals - plain.decimals)
    plain = replace(plain, option_ticks=finer, decimals=decimals, _rules=None)
    rules = _in_ticks(plain, stated)
    return plain if rules == rules_of(plain) else replace(plain, _rules=rules)


def _in_ticks(plain: Instance, stated: StatedRules) -> Rules:
    default = rules_of(plain)

    def ticks(times: Iterable[Exact]) -> Ints:
        return _scaled(times, plain.decimals)

    release = _filled(default.release, stated.release, ticks)
    weight_decimals = _decimals(stated.weight.values())
    weight = _filled(
        default.weight * 10**weight_decimals,
        stated.weight,
        lambda weights: _scaled(weights, weight_decimals),
    )
    due = _filled(default.due, stated.due, ticks)
    due[due > limits.MAX_TOTAL_TICKS] = NEVER - 1  # no schedule ends so late
    due[np.setdiff1d(np.arange(plain.num_jobs), list(stated.due))] = NEVER
    pauses = default.pauses.copy()
    pauses[list(stated.unpausable)] = False
    return replace(
        default,
        release=release,
        due=due,
        weight=weight,
        weight_decimals=weight_decimals,
        precedence=_precedence(plain, stated),
        earliest=np.maximum(_filled(default.earliest, stated.earliest, ticks), release[plain.job]),
        lag=_filled(default.lag, stated.lag, ticks),
        pauses=pauses,
        machine_ready=_filled(default.machine_ready, stated.machine_ready, ticks),
        calendars=_calendars(plain, stated, ticks),
        **_families(plain, stated, ticks),
    )


def _precedence(plain: Instance, stated: StatedRules) -> Precedence:
    def pairs(before: Mapping[int, Sequence[int]]) -> Ints:
        found = [(earlier, later) for later, some in before.items() for earlier in some]
        return np.array(found, np.int64).reshape(-1, 2)

    chains = Precedence.chains(plain.first_operation).within
    within = np.concatenate(
        [chains[~np.isin(chains[:, 1], list(stated.after))], pairs(stated.after)]
    )
    precedence = Precedence(plain.first_operation, sorted_arcs(within), chains[:0])
    if cycle := precedence.cycle():
        raise _cycle_error([label(plain, operation) for operation in cycle])
    precedence = replace(precedence, between=sorted_arcs(pairs(stated.parts)))
    if cycle := precedence.cycle():
        jobs = dict.fromkeys(plain.job[cycle].tolist())
        raise _cycle_error([f"job {plain.job_names[job]}" for job in jobs])
    return precedence


def _cycle_error(names: list[str]) -> InputError:
    shown = names if len(names) <= _SHOWN else [*names[:_SHOWN], f"{len(names) - _SHOWN:,} more"]
    cycle = " -> ".join([*shown, names[0]])
    return InputError(f"these wait for each other in a cycle, so none can start: {cycle}")


def _calendars(
    plain: Instance, stated: StatedRules, ticks: Callable[[Iterable[Exact]], Ints]
) -> Calendars:
    given = [stated.breaks.get(machine, ()) for machine in range(plain.num_machines)]
    distinct = {id(pairs): pairs for pairs in given}
    arrays = {key: ticks(chain(*pairs)).reshape(-1, 2) for key, pairs in distinct.items()}
    return Calendars.from_breaks([arrays[id(pairs)] for pairs in given])


def _families(
    plain: Instance, stated: StatedRules, ticks: Callable[[Iterable[Exact]], Ints]
) -> dict[str, Any]:
    """The fields of `Rules` that hold families. An entry for a family that nothing has is idle."""
    names = [stated.family.get(i, plain.job_names[j]) for i, j in enumerate(plain.job.tolist())]
    of_machines = [stated.machine_family.get(machine) for machine in range(plain.num_machines)]
    known = tuple(name for name in dict.fromkeys([*names, *of_machines]) if name is not None)
    number: dict[str | None, int] = {None: ANY, **{name: n for n, name in enumerate(known)}}
    used = [each for each in stated.changeovers if each.before in number and each.after in number]
    rows = [
        (ANY if machine is None else machine, number[before], number[after])
        for machine, before, after, _ in used
    ]
    times = ticks(entry.time for entry in used)
    return {
        "family": np.array([number[name] for name in names]),
        "family_names": known,
        "machine_family": np.array([number[name] for name in of_machines]),
        "changeovers": Changeovers.of(
            np.column_stack([np.array(rows, np.int64).reshape(-1, 3), times])
        ),
    }


def _filled(
    default: Ints, given: Mapping[int, Exact], scaled: Callable[[Iterable[Exact]], Ints]
) -> Ints:
    filled = default.copy()
    filled[list(given)] = scaled(given.values())
    return filled


def _decimals(numbers: Iterable[Exact]) -> int:
    return max(map(decimals_of, {n for n in numbers if isinstance(n, Decimal)}), default=0)


def _scaled(numbers: Iterable[Exact], decimals: int) -> Ints:
    scale = 10**decimals
    return np.array([int(number * scale) for number in numbers], np.int64)
