"""Operators in PyJobShop's model, and their turns from its answer."""

from __future__ import annotations

from typing import Any

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.turns import Turns


def add_modes(model: Any, instance: Instance) -> Ints:
    """Add a mode for each option and able operator, and give each mode's operator.

    Operators who are all alike are one renewable resource instead, which is a far smaller model.
    """
    rules, machines, tasks = rules_of(instance), list(model.resources), model.tasks
    crews = rules.crews
    pool = model.add_renewable(len(crews.operator)) if _are_alike(instance) else None
    people = [] if pool else [model.add_machine() for _ in rules.operator_names]
    options = [instance.option_operation, instance.option_machine, instance.option_ticks]
    of_mode = []
    for operation, machine, ticks, crew in np.column_stack([*options, rules.crew]).tolist():
        task, members = tasks[operation], crews.members(crew)
        if crew == NOBODY:
            model.add_mode(task, machines[machine], ticks)
            of_mode.append(NOBODY)
        elif pool:
            model.add_mode(task, [machines[machine], pool], ticks, [0, 1])
            of_mode.append(crews.operator[0])
        else:
            for operator, extra in zip(crews.operator[members], crews.extra[members], strict=True):
                model.add_mode(task, [machines[machine], people[operator]], ticks + int(extra))
                of_mode.append(operator)
    return np.array(of_mode)


def turns(instance: Instance, operator: Ints, start: Ints, end: Ints) -> Turns:
    """Gives each attended operation one turn. From a pool, it takes whoever is free first."""
    manned = np.flatnonzero(operator != NOBODY)
    if _are_alike(instance):
        operator, pool = operator.copy(), rules_of(instance).crews.operator
        free = np.zeros_like(pool)
        for i in manned[start[manned].argsort(kind="stable")]:
            if end[i] > start[i]:
                member = free.argmin()
                operator[i], free[member] = pool[member], end[i]
    return Turns(manned, operator[manned], start[manned], end[manned])


def _are_alike(instance: Instance) -> bool:
    crews = rules_of(instance).crews
    return len(crews.first) == 2 and not crews.extra.any()
