"""Changeovers under way at `now`, stated in the ordinary rules of what is left of a shop."""

from collections import defaultdict
from dataclasses import replace
from itertools import permutations, product

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.past import Changing
from fjsp_torch._problem.rules import Rules


def with_head_start(instance: Instance, rules: Rules, changing: Changing) -> tuple[Rules, Changing]:
    """Shorten the first changeovers by what is already done of them.

    A machine in the middle of a changeover gets a family of its own, from which the changeover to
    its goal is shorter. The goals are given back as families of the new rules.
    """
    family = np.where(changing.set_up == ANY, rules.machine_family, changing.set_up)
    rules = replace(rules, machine_family=family)
    is_changing = (changing.done > 0) | changing.is_unknown
    if not is_changing.any():
        return rules, changing
    rules = _with_speeds(_with_families_parted(instance, rules, changing), changing.speeds)
    goal = np.where(changing.to == ANY, ANY, rules.family[changing.operation])
    options = np.column_stack([instance.option_machine, rules.family[instance.option_operation]])
    machine, to = np.unique(options[is_changing[options[:, 0]]], axis=0).T
    ticks = first_changeovers(rules, family, changing.is_unknown, machine, to)
    left = (ticks - np.where(to == goal[machine], changing.done[machine], 0)).clip(0)
    midway = len(rules.family_names)
    entries = np.column_stack([machine, np.full_like(machine, midway), to, left])
    rules = replace(
        rules,
        family_names=(*rules.family_names, "the changeover under way"),
        machine_family=np.where(is_changing, midway, family),
        changeovers=replace(
            rules.changeovers, entries=np.concatenate([rules.changeovers.entries, entries])
        ),
    )
    return rules, changing._replace(to=goal)


def first_changeovers(
    rules: Rules, family: Ints, is_unknown: Bools, machine: Ints, to: Ints
) -> Ints:
    """The time of each machine's first changeover, from the `family` that it is set up for.

    Where that family is unknown, the longest possible time is taken.
    """
    ticks = rules.changeovers.ticks(machine, family[machine], to)
    on, _, into, stated = rules.changeovers.entries.T
    for unknown in np.flatnonzero(is_unknown):
        applies, asked = (on == unknown) | (on == ANY), machine == unknown
        longest = np.full(len(rules.family_names), stated[applies & (into == ANY)].max(initial=0))
        np.maximum.at(longest, into[applies & (into != ANY)], stated[applies & (into != ANY)])
        ticks[asked] = longest[to[asked]]
    return ticks


def _with_families_parted(instance: Instance, rules: Rules, changing: Changing) -> Rules:
    """Give a copy of their family to the operations that a changeover under way does not help.

    Changeovers go by family, so that is the only way to tell them from those that it does help.
    """
    unserved_on = defaultdict(list)
    for option in np.flatnonzero(changing.is_unserved).tolist():
        unserved_on[instance.option_operation[option]].append(instance.option_machine[option])
    if not unserved_on:
        return rules
    family, names = rules.family.copy(), [*rules.family_names]
    copies: dict[int, list[int]] = {}  # of each family, with itself first
    number: dict[tuple[int, ...], int] = {}
    for operation, machines in unserved_on.items():
        own = int(family[operation])
        if (key := (own, *machines)) not in number:
            number[key] = len(names)
            copies.setdefault(own, [own]).append(len(names))
            names.append(names[own])
        family[operation] = number[key]
    changeovers = replace(rules.changeovers, entries=_copied(rules.changeovers.entries, copies))
    return replace(rules, family=family, family_names=tuple(names), changeovers=changeovers)


def _copied(entries: Ints, copies: dict[int, list[int]]) -> Ints:
    """Repeat the entries for the copies of each family.

    Between two copies of one family, only an entry from that family to itself applies, so such
    entries come last.
    """
    is_own = (entries[:, 1] == entries[:, 2]) & (entries[:, 1] != ANY)

    def for_copies(some: Ints) -> dict[tuple[int, int, int], int]:
        return {
            (machine, *pair): ticks
            for machine, before, after, ticks in some.tolist()
            for pair in product(copies.get(before, [before]), copies.get(after, [after]))
        }

    # Copies of one family need no changeover between them, unless the family has its own entry.
    between_copies = {(ANY, *pair): 0 for of in copies.values() for pair in permutations(of, 2)}
    found = for_copies(entries[~is_own]) | between_copies | for_copies(entries[is_own])
    return np.array([(*key, ticks) for key, ticks in found.items()], np.int64)


def _with_speeds(rules: Rules, speeds: dict[int, int]) -> Rules:
    if not speeds:
        return rules
    crews, crew = rules.crews, rules.crew.copy()
    for option, extra in speeds.items():
        members = crews.members(crew[option])
        alike = crews.operator[members][crews.extra[members] == extra]
        crews = crews.with_crew(alike, np.full_like(alike, extra))
        crew[option] = len(crews.first) - 2
    return replace(rules, crews=crews, crew=crew)
