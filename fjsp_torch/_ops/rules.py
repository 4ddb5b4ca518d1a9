"""Packs a shop's rules and objective into the one array that csrc/rules/tables.hpp reads."""

from itertools import pairwise

import numpy as np

from fjsp_torch._problem.arrays import Ints, firsts
from fjsp_torch._problem.calendars import FOREVER
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules import Rules

MOST_TABLE_CELLS = 2**21  # machines beyond that, those with most families, search the entries


def packed(instance: Instance, objective: Objective) -> Ints:
    rules = rules_of(instance)
    first_predecessor, predecessors = rules.precedence.predecessors
    first_successor, successors = rules.precedence.successors
    finals = np.setdiff1d(np.arange(instance.num_operations), rules.precedence.within[:, 0])
    spans, first_span = _spans(rules)
    has_breaks = (spans[first_span, :2] != [0, FOREVER]).any(1)
    settings, table, changes_over = _changeovers(instance, rules)
    options = len(instance.option_machine)
    entries = rules.changeovers.entries
    by_key = rules.changeovers.by_key[1]
    tables = [
        _records(
            first_predecessor,
            first_successor,
            *(rules.earliest, rules.lag, rules.pauses, instance.job),
        ),
        predecessors,
        successors,
        settings[:options],
        _records(rules.machine_ready, first_span, has_breaks, changes_over, *settings[options:].T),
        _records(
            objective.charged_from,
            objective.weight,
            firsts(instance.job[finals], instance.num_jobs),
        ),
        finals,
        spans,
        table,
        _records(*entries[by_key, :3].T, by_key, entries[by_key, 3]),
    ]
    kinds = sum(1 << int(kind @ [4, 2, 1]) for kind in rules.changeovers.kinds)
    figures = [len(entries), kinds, objective.mean_weight if objective.is_sum else 0]
    offsets = np.cumsum([len(tables) + len(figures), *(table.size for table in tables[:-1])])
    return np.concatenate([offsets, figures, *(table.ravel() for table in tables)])


def _records(*columns: np.ndarray) -> Ints:
    """[rows, columns], with the shorter columns padded."""
    records = np.zeros((max(map(len, columns)), len(columns)), np.int64)
    for field, column in enumerate(columns):
        records[: len(column), field] = column
    return records


def _spans(rules: Rules) -> tuple[Ints, Ints]:
    """The calendars with a stop after each, and where each machine's begins."""
    calendars = rules.calendars
    spans = _records(calendars.opens, calendars.closes, calendars.worked_before)
    stopped = np.insert(spans, calendars.first_span[1:], FOREVER, axis=0)
    return stopped, calendars.first_span[calendars.of_resource] + calendars.of_resource


def _changeovers(instance: Instance, rules: Rules) -> tuple[Ints, Ints, np.ndarray]:
    """The settings of the options and then of the machines; the tables; which machines need any."""
    machines = instance.num_machines
    machine = np.concatenate([instance.option_machine, np.arange(machines)])
    family = np.concatenate([rules.family[instance.option_operation], rules.machine_family])
    entries = rules.changeovers.entries
    named = entries[entries[:, 3] > 0, 0]
    changes_over = np.isin(np.arange(machines), named) | (named == ANY).any()

    keys, setting = np.unique(machine << 32 | family + 1, return_inverse=True)
    its_machine, its_family = keys >> 32, (keys & 0xFFFFFFFF) - 1
    first = firsts(its_machine, machines)
    width = np.diff(first)
    cells = changes_over * width**2
    smallest = cells.argsort(kind="stable")
    cells[smallest[cells[smallest].cumsum() > MOST_TABLE_CELLS]] = 0

    column = np.arange(len(keys)) - first[its_machine]
    row = (cells.cumsum() - cells)[its_machine] + column * width[its_machine]
    row[cells[its_machine] == 0] = -1
    tables = [
        rules.changeovers.ticks(np.array(m), its_family[begin:end, None], its_family[begin:end])
        for m, (begin, end) in enumerate(pairwise(first))
        if cells[m]
    ]
    table = np.concatenate([np.empty(0, np.int64), *(table.ravel() for table in tables)])
    return _records(its_family, row, column)[setting], table, changes_over
