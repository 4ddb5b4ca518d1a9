"""Decides which kernels a shop needs, so that it pays only for the rules that can delay work."""

import numpy as np

from fjsp_torch._problem.arrays import Ints, distinct
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of

_MOST_CREWS_SEARCHED = 20_000  # pairs of a machine and a crew


def needs_list(instance: Instance) -> bool:
    """Whether the shop needs the list kernels, as its machines' orders do not fix a schedule."""
    rules = rules_of(instance)
    users = np.concatenate([rules.tool_uses[:, 1], rules.tools_held[:, 0]])
    return bool(
        rules.can_be_missed
        or rules.has_overlaps
        or capacities(instance).any()
        or rules.unlimited.any()
        or (np.bincount(users, minlength=len(rules.tool_count)) > rules.tool_count).any()
        or (rules.has_operators and not instance.option_ticks.all())  # their order would be lost
        or own_operators(instance) is None
    )


def capacities(instance: Instance) -> Ints:
    """[machines], the capacity of each, or 0 if no two of its operations fit together."""
    rules = rules_of(instance)
    # Operations of no duration could start together, so a shop with any keeps its capacities.
    if not (rules.has_loads and instance.option_ticks.all()):
        return rules.capacity
    smallest = rules.capacity.copy()
    np.minimum.at(smallest, instance.option_machine, rules.size[instance.option_operation])
    return np.where(2 * smallest > rules.capacity, 0, rules.capacity)


@computed_once
def own_operators(instance: Instance) -> Ints | None:
    """[machines], an operator for each machine that needs one, who works there alone.

    Such an operator is among the fastest at all the machine's work, can run no other machine, and
    works whenever the machine does. The machine then never waits for anybody. The result is None if
    some machine needs an operator and has no such one.
    """
    rules, crews = rules_of(instance), rules_of(instance).crews
    own = np.full(instance.num_machines, NOBODY)
    pairs = distinct((instance.option_machine << 32 | rules.crew)[rules.crew != NOBODY]).tolist()
    if len(pairs) > _MOST_CREWS_SEARCHED:
        return None
    machines_of: dict[int, set[int]] = {
        operator: {NOBODY} for operator in rules.booked[:, 0].tolist()
    }
    fastest: dict[int, set[int]] = {}
    for machine, crew in (divmod(pair, 2**32) for pair in pairs):
        operators, extra = crews.operator[crews.members(crew)], crews.extra[crews.members(crew)]
        for operator in operators.tolist():
            machines_of.setdefault(operator, set()).add(machine)
        here = set(operators[extra == 0].tolist())
        fastest[machine] = fastest.get(machine, here) & here
    for machine, candidates in fastest.items():
        alone = (each for each in sorted(candidates) if len(machines_of[each]) == 1)
        own[machine] = next((each for each in alone if _is_there(instance, each, machine)), NOBODY)
        if own[machine] == NOBODY:
            return None
    return own


def _is_there(instance: Instance, operator: int, machine: int) -> bool:
    rules = rules_of(instance)
    begin, end = rules.operator_calendars.breaks(operator).T
    return not rules.calendars.between(np.full_like(begin, machine), begin, end).any()
