"""Packs a shop's rules and objective into the one array that the kernels read.

The records are declared once, in csrc/rules/tables.hpp. Each of their fields is filled by its name:
from what is worked out here, or else from the column of `Rules` with that name.
"""

import re
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._kernels.library import SOURCES
from fjsp_torch._kernels.sharing import capacities
from fjsp_torch._problem.arrays import Bools, Ints, absent, distinct, firsts, ranges
from fjsp_torch._problem.calendars import FOREVER, Calendars
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.prices import operator_prices
from fjsp_torch._problem.rules import NEVER, Rules
from fjsp_torch._problem.rules.declarations import WHOLE

# The most cells in all tables of changeovers. If more are needed, the machines with the most
# families get no table, and the kernels search the entries for them.
MOST_TABLE_CELLS = 2**21
_MOST_HANDOVERS = 2**23


class Room(NamedTuple):
    """The sizes by which the kernels lay out their memory for operators and tools."""

    resources: int  # operators, and copies of tools
    turns: int


NO_ROOM = Room(0, 0)


def room_for(instance: Instance) -> Room:
    """The memory that the kernels need for this shop.

    If a schedule ever needs more handovers than were allowed for here, the kernels make no more of
    them.
    """
    rules = rules_of(instance)
    if not (rules.has_operators or len(rules.tool_uses)):
        return NO_ROOM
    resources = len(rules.operator_names) + int(_copies(rules).sum())
    turns = resources + len(rules.booked) + len(rules.tools_held) + len(rules.tool_uses)
    turns += 4 * (instance.num_operations + 2)
    lengths = [
        (each.closes - each.opens)[each.closes < FOREVER]
        for each in (rules.calendars, rules.operator_calendars)
    ]
    if rules.has_operators and any(map(len, lengths)):
        short = min(np.quantile(some, 0.25) for some in lengths if len(some))
        longest = np.maximum.reduceat(instance.option_ticks, instance.first_option[:-1])
        changeover = rules.changeovers.longest_into(len(rules.family_names))[rules.family]
        work = np.minimum(longest + rules.crews.most_extra.max(), rules.attended) + changeover
        turns += int(min(2 * work.sum() / short + 64, _MOST_HANDOVERS))
    return Room(resources, turns)


def packed(instance: Instance, objective: Objective, with_prices: bool = True) -> Ints:
    """The shop's rules and objective as one array.

    Only the annealer reads the prices of operators, which take long to work out, so other callers
    can leave them out.
    """
    rules = rules_of(instance)
    finals = absent(rules.precedence.within[:, 0], instance.num_operations)
    settings, table, changes_over = _changeovers(instance, rules)
    options = len(instance.option_machine)
    spans, of_machines, of_people = _spans(rules)
    has_breaks = (spans[of_machines["first_span"], :2] != [0, FOREVER]).any(1)
    people_have_breaks = rules.has_operators and rules.operator_calendars.last_break_end > 0
    any_breaks = has_breaks.any() or people_have_breaks
    copies, crews = _copies(rules), rules.crews
    first_copy = len(rules.operator_names) + copies.cumsum() - copies
    bookings = _bookings(rules, first_copy, copies)
    entries, by_key = rules.changeovers.entries, rules.changeovers.by_key[1]
    is_manned, capacity = rules.crew >= 0, capacities(instance)
    tables = {
        "operations": _operations(instance, finals),
        "predecessors": rules.precedence.predecessors[1],
        "successors": rules.precedence.successors[1],
        "options": records(
            "Option",
            machine=instance.option_machine,
            ticks=instance.option_ticks,
            attended=rules.attended[instance.option_operation],
            first_member=crews.first[rules.crew] * is_manned,
            past_member=crews.first[rules.crew + 1] * is_manned,
        ),
        "settings": settings[:options],
        "machines": records(
            "Machine",
            rules,
            has_breaks=has_breaks,
            changes_over=changes_over,
            capacity=capacity,
            is_simple=(capacity == 0) & ~rules.unlimited & (not any_breaks),
            **of_machines,
            **dict(zip(_fields("Setting"), settings[options:].T, strict=True)),
        ),
        "jobs": records(
            "Job",
            due=objective.charged_from,
            weight=objective.weight,
            first_final=firsts(instance.job[finals], instance.num_jobs),
        ),
        "finals": finals,
        "spans": spans,
        "table": table,
        "entries": np.column_stack([entries[by_key, :3], by_key, entries[by_key, 3]]),
        "members": _members(rules),
        "people": records(
            "Person", price=operator_prices(instance) if with_prices else [], **of_people
        ),
        "tools": records("Tool", first_copy=first_copy, copies=copies),
        "needed_tools": rules.tool_uses[:, 1],
        "bookings": bookings,
    }
    sizes = [len(_fields("Header")), *(table.size for table in tables.values())]
    header = records(
        "Header",
        rules,
        **dict(zip(tables, np.cumsum(sizes), strict=False)),
        entry_count=len(entries),
        person_count=len(rules.operator_names),
        booking_count=len(bookings) if room_for(instance).resources else 0,
        entry_kinds=sum(1 << int(kind @ [4, 2, 1]) for kind in rules.changeovers.kinds),
        mean_weight=objective.mean_weight if objective.is_sum else 0,
        value_bits=objective.value_bits,
        horizon=rules.horizon(instance) if rules.has_longest_waits else 0,
        any_breaks=any_breaks,
        has_loads=capacity.any(),
    )
    return np.concatenate([part.ravel() for part in (header, *tables.values())], dtype=np.int32)


@cache
def _fields(record: str) -> list[str]:
    headers = SOURCES / "rules" / "tables.hpp", SOURCES / "timetable" / "request.hpp"
    source = re.sub("//.*", "", "".join(each.read_text(encoding="utf-8") for each in headers))
    body = source.partition(f"struct {record} {{")[2].partition("}")[0]
    return [word for word in re.findall(r"\w+", body) if word != "int"]


def records(record: str, source: object = None, /, **given: Any) -> Any:
    """An array [rows, fields] of a C++ record, with shorter columns padded by zeros.

    A field that is not given is taken from the attribute of that name in `source`.
    """
    names = _fields(record)
    columns = [np.atleast_1d(given[n] if n in given else getattr(source, n)) for n in names]
    filled = np.zeros((max(map(len, columns)), len(columns)), np.int32)
    for field, column in enumerate(columns):
        filled[: len(column), field] = column
    return filled


def _operations(instance: Instance, finals: Ints) -> Any:
    rules, count = rules_of(instance), instance.num_operations
    first_predecessor, predecessors = rules.precedence.predecessors
    first_tool = firsts(rules.tool_uses[:, 0], count)
    first_successor, successors = rules.precedence.successors

    def first_of(first: Ints, all_of_them: Ints) -> Ints:
        nowhere = count + instance.num_machines
        return np.where(np.diff(first) > 0, np.append(all_of_them, 0)[first[:-1]], nowhere)

    def on_any_arc(holds: Bools) -> Bools:
        """[operations], whether it holds for the operation or for one of its predecessors."""
        earlier, later = rules.precedence.arcs.T
        return holds | (np.bincount(later[holds[earlier]], minlength=count) > 0)

    final_of = np.full(count, -1)
    final_of[finals] = instance.job[finals]
    # Overlaps and longest waits hold only within a job, so a last operation has neither.
    overlap = np.where(final_of < 0, rules.overlap, WHOLE)
    max_wait = np.where(final_of < 0, rules.max_wait, NEVER)
    is_special = on_any_arc(overlap < WHOLE) | (rules.last_share_from > 0) | rules.is_pinned
    is_special |= (np.diff(first_predecessor) > 1) | (np.diff(first_successor) > 1)
    is_special |= np.diff(first_tool) > 0
    return records(
        "Operation",
        rules,
        predecessor=first_of(first_predecessor, predecessors),
        successor=first_of(first_successor, successors),
        has_limits=on_any_arc(max_wait != NEVER) | (rules.latest != NEVER) | rules.is_pinned,
        is_simple=~is_special,
        final_of=final_of,
        job=instance.job,
        first_predecessor=first_predecessor,
        first_successor=first_successor,
        first_tool=first_tool,
        overlap=overlap,
        max_wait=max_wait,
    )


def _members(rules: Rules) -> Any:
    crews = rules.crews
    speed = crews.of_member << 32 | crews.extra  # it rises from member to member
    return records(
        "Member",
        person=crews.operator,
        extra=crews.extra,
        first_alike=speed.searchsorted(speed),
        past_alike=speed.searchsorted(speed, "right"),
    )


def _copies(rules: Rules) -> Ints:
    """[tools], the number of copies of each, but no more than could ever be in use at once."""
    users = np.concatenate([rules.tool_uses[:, 1], rules.tools_held[:, 0]])
    return np.minimum(rules.tool_count, np.bincount(users, minlength=len(rules.tool_count)))


def _bookings(rules: Rules, first_copy: Ints, copies: Ints) -> Ints:
    """[bookings, 3], the operators and the copies of tools that begun work still holds.

    If more copies of a tool are held than there are, those that are held longest count.
    """
    tool, until = rules.tools_held[np.lexsort((-rules.tools_held[:, 1], rules.tools_held[:, 0]))].T
    nth = np.arange(len(tool)) - tool.searchsorted(tool)
    held = np.column_stack([first_copy[tool] + nth, 0 * until, until])[nth < copies[tool]]
    return np.concatenate([rules.booked[rules.booked[:, 1].argsort()], held])


def _spans(rules: Rules) -> tuple[Ints, dict[str, Ints], dict[str, Ints]]:
    """The working spans of all calendars, with an end mark after each calendar.

    This also gives, for the machines and for the operators, where the calendar of each begins.
    """
    tables: list[Ints] = []

    def added(calendars: Calendars, earlier: int) -> dict[str, Ints]:
        first_span = (calendars.first_span + np.arange(len(calendars.first_span)))[:-1]
        first_span += sum(map(len, tables))
        spans = np.column_stack([calendars.opens, calendars.closes, calendars.worked_before])
        tables.append(np.insert(spans, calendars.first_span[1:], FOREVER, axis=0))
        own = calendars.of_resource
        return {"calendar": earlier + own, "first_span": first_span[own]}

    of_machines = added(rules.calendars, 0)
    of_people = added(rules.operator_calendars, len(rules.machine_ready))
    return np.concatenate(tables), of_machines, of_people


def _changeovers(instance: Instance, rules: Rules) -> tuple[Ints, Ints, np.ndarray]:
    """The changeovers as the kernels look them up.

    A setting is a family on a machine. This gives the setting of each option followed by the first
    setting of each machine, the machines' tables of changeover times, and whether each machine has
    any changeovers.
    """
    machines = instance.num_machines
    machine = np.concatenate([instance.option_machine, np.arange(machines)])
    family = np.concatenate([rules.family[instance.option_operation], rules.machine_family])
    entries = rules.changeovers.entries
    named = entries[entries[:, 3] > 0, 0]
    changes_over = np.isin(np.arange(machines), named) | (named == ANY).any()
    changes_over &= ~rules.unlimited

    keys = distinct(own_keys := machine << 32 | family + 1)
    setting = keys.searchsorted(own_keys)
    its_machine, its_family = keys >> 32, (keys & 0xFFFFFFFF) - 1
    first = firsts(its_machine, machines)
    width = np.diff(first)
    cells = changes_over * width**2
    smallest = cells.argsort(kind="stable")
    cells[smallest[cells[smallest].cumsum() > MOST_TABLE_CELLS]] = 0

    column = np.arange(len(keys)) - first[its_machine]
    row = (cells.cumsum() - cells)[its_machine] + column * width[its_machine]
    row[cells[its_machine] == 0] = -1
    # A machine's table has a row for each setting before, and a column for each setting after.
    before = np.flatnonzero(row >= 0)
    on = its_machine[before]
    after, before = ranges(first[on], width[on]), before.repeat(width[on])
    table = rules.changeovers.ticks(its_machine[before], its_family[before], its_family[after])
    return (
        records("Setting", family=its_family, row=row, column=column)[setting],
        table,
        changes_over,
    )
