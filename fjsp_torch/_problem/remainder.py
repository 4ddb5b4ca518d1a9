"""What is left of a shop at `now`, as an ordinary shop: the searches know nothing of a past."""

from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, firsts
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.past import Past
from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.rules.declarations import Axis
from fjsp_torch._problem.turns import NO_TURNS, Turns


class Begun(NamedTuple):
    """Each is [begun]."""

    operations: Ints  # ascending
    machine: Ints
    start: Ints
    end: Ints
    turns: Turns = NO_TURNS  # by the operations' numbers in the whole shop


class Changing(NamedTuple):
    """Changeovers under way. Each is [machines]."""

    to: Ints  # a family
    done: Ints  # ticks of working time; 0 where none is under way
    is_unknown: Bools  # the family before, as its operation has left the shop


def with_past(
    instance: Instance, now: int, begun: Begun, changing: Changing | None = None
) -> Instance:
    """The shop in which `begun` stays as it is, and nothing else starts before `now`."""
    is_ahead = np.ones(instance.num_operations, bool)
    is_ahead[begun.operations] = False
    rest = None
    if is_ahead.any():
        rules = _rules_at(instance, now, begun)
        if changing and (changing.done.any() or changing.is_unknown.any()):
            rules = _with_head_start(instance, rules, changing)
        rest = part_of(instance, rules, is_ahead)
    return replace(instance, _past=Past(now, *begun, np.flatnonzero(is_ahead), rest))


def machines_after(rules: Rules, begun: Begun) -> tuple[Ints, Ints]:
    """[machines] each: when it ends the work begun, or the least integer; and its family then."""
    free = np.full_like(rules.machine_ready, np.iinfo(np.int32).min)
    np.maximum.at(free, begun.machine, begun.end)
    latest_first = np.lexsort((begun.start, begun.end))[::-1]
    used, last = np.unique(begun.machine[latest_first], return_index=True)
    family = rules.machine_family.copy()
    family[used] = rules.family[begun.operations[latest_first[last]]]
    return free, family


def first_changeovers(
    rules: Rules, family: Ints, is_unknown: Bools, machine: Ints, to: Ints
) -> Ints:
    """From each machine's `family` or, where that is unknown, the longest that there may be."""
    ticks = rules.changeovers.ticks(machine, family[machine], to)
    on, _, into, stated = rules.changeovers.entries.T
    for unknown in np.flatnonzero(is_unknown):
        applies, asked = (on == unknown) | (on == ANY), machine == unknown
        longest = np.full(len(rules.family_names), stated[applies & (into == ANY)].max(initial=0))
        np.maximum.at(longest, into[applies & (into != ANY)], stated[applies & (into != ANY)])
        ticks[asked] = longest[to[asked]]
    return ticks


def _rules_at(instance: Instance, now: int, begun: Begun) -> Rules:
    rules = rules_of(instance)
    frees_successors = np.zeros_like(rules.lag)
    frees_successors[begun.operations] = begun.end + rules.lag[begun.operations]
    earlier, later = rules.precedence.arcs.T
    earliest = rules.earliest.clip(now)
    np.maximum.at(earliest, later, frees_successors[earlier])
    free, family = machines_after(rules, begun)
    ready = np.maximum(rules.machine_ready, free).clip(now)
    return replace(rules, earliest=earliest, machine_ready=ready, machine_family=family)


def _with_head_start(instance: Instance, rules: Rules, changing: Changing) -> Rules:
    """A machine in mid-changeover gets a family of its own, from which its goal is nearer."""
    midway, is_changing = len(rules.family_names), (changing.done > 0) | changing.is_unknown
    options = np.column_stack([instance.option_machine, rules.family[instance.option_operation]])
    machine, to = np.unique(options[is_changing[options[:, 0]]], axis=0).T
    ticks = first_changeovers(rules, rules.machine_family, changing.is_unknown, machine, to)
    left = (ticks - np.where(to == changing.to[machine], changing.done[machine], 0)).clip(0)
    entries = np.column_stack([machine, np.full_like(machine, midway), to, left])
    return replace(
        rules,
        family_names=(*rules.family_names, "the changeover under way"),
        machine_family=np.where(is_changing, midway, rules.machine_family),
        changeovers=replace(
            rules.changeovers, entries=np.concatenate([rules.changeovers.entries, entries])
        ),
    )


def part_of(instance: Instance, rules: Rules, kept: Bools) -> Instance:
    """The shop of the `kept` operations, on all of the machines."""
    options = kept[instance.option_operation]
    jobs = np.bincount(instance.job[kept], minlength=instance.num_jobs) > 0
    rules = rules.among({Axis.JOB: jobs, Axis.OPERATION: kept, Axis.OPTION: options})
    owner = (kept.cumsum() - 1)[instance.option_operation[options]]
    return replace(
        instance,
        first_operation=rules.precedence.first_operation,
        first_option=firsts(owner, rules.precedence.operations),
        option_machine=instance.option_machine[options],
        option_ticks=instance.option_ticks[options],
        job_names=tuple(compress(instance.job_names, jobs)),
        operation_names=tuple(compress(instance.operation_names, kept)),
        _past=None,
        _rules=rules,
    )
