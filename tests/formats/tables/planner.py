"""A small workbook to vary, and ways to look at the shop that it gives."""

import csv
import datetime as dt

from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import NEVER

MONDAY = dt.datetime(2027, 1, 4, 6)
ROUTING_HEADINGS = [
    *("Product", "Step", "Operation", "Machine", "Setup (min)", "Time per piece (min)"),
    *("Wait after (min)", "Family", "Pause"),
]
AXLES = {
    "Orders": [
        ["Order", "Product", "Quantity", "Release", "Due", "Weight", "After"],
        ["A1", "Axle", 100, MONDAY, dt.date(2027, 1, 15), 2, None],
    ],
    "Routings": [
        ROUTING_HEADINGS,
        ["Axle", 10, "Cut", "Saw", 30, 6, 60, None, "yes"],
        ["Axle", 20, "Harden", "Oven", None, 1.2, None, None, None],
    ],
    "Machines": [
        ["Machine", "Work centre", "Count", "Calendar", "Family"],
        ["Saw", None, 1, "Day", None],
        ["Oven", None, 1, None, None],
    ],
    "Shifts": [["Calendar", "Days", "From", "To"], ["Day", "Mon-Fri", dt.time(6), dt.time(14)]],
    "Downtime": [["Machine", "From", "To"], ["Saw", dt.date(2027, 1, 5), dt.date(2027, 1, 5)]],
    "Changeovers": [["Machine", "From", "To", "Time (min)"]],
}


def changed(title, heading, value, row=1, tables=AXLES):
    """The tables with one cell changed. Row 0 is the header."""
    rows = [list(cells) for cells in tables[title]]
    rows[row][rows[0].index(heading)] = value
    return tables | {title: rows}


def with_rows(tables=AXLES, **rows):
    """The tables with other rows under some of the headers."""
    return tables | {title: [tables[title][0], *some] for title, some in rows.items()}


def as_folder(folder, tables, delimiter=",", encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    for title, rows in tables.items():
        with (folder / f"{title}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder


def size(shop):
    return shop.num_jobs, shop.num_machines, shop.num_operations


def durations(shop):
    """[{machine: duration}] of all operations."""
    names = shop.machine_names
    return [{names[m]: time for m, time in each.items()} for job in shop.to_jobs() for each in job]


def due(shop):
    return [None if ticks == NEVER else shop.time(ticks) for ticks in rules_of(shop).due]


def release(shop):
    return list(map(shop.time, rules_of(shop).release))


def weights(shop):
    rules = rules_of(shop)
    return (rules.weight / 10**rules.weight_decimals).tolist()


def breaks(shop, machine):
    spans = rules_of(shop).calendars.breaks(shop.machine_names.index(machine))
    return [(shop.time(begin), shop.time(end)) for begin, end in spans]


def changeover(shop, machine, before, after):
    rules = rules_of(shop)
    families = (rules.family_names.index(name) for name in (before, after))
    return shop.time(rules.changeovers.ticks(shop.machine_names.index(machine), *families))


def table(text):
    """Rows from lines with bars between their cells."""
    return [
        [cell.strip() or None for cell in line.split("|")] for line in text.strip().splitlines()
    ]


def with_columns(tables, title, **columns):
    """The tables with further columns in one. A heading has spaces for its underscores."""
    rows = [[*row, *[None] * (len(tables[title][0]) - len(row))] for row in tables[title]]
    for heading, cells in columns.items():
        for row, cell in zip(rows, [heading.replace("_", " "), *cells], strict=True):
            row.append(cell)
    return tables | {title: rows}


def crews(shop):
    """[{machine: its operators' names}] of all operations."""
    rules, found = rules_of(shop), [{} for _ in range(shop.num_operations)]
    for i, machine, crew in zip(
        shop.option_operation, shop.option_machine, rules.crew, strict=True
    ):
        members = rules.crews.operator[rules.crews.members(crew)]
        found[i][shop.machine_names[machine]] = [rules.operator_names[n] for n in members]
    return found


def times(shop, column):
    """A column of the rules, in the shop's unit and with None for no limit."""
    return [
        None if ticks == NEVER else shop.time(ticks) for ticks in getattr(rules_of(shop), column)
    ]


def absences(shop, operator):
    rules = rules_of(shop)
    spans = rules.operator_calendars.breaks(rules.operator_names.index(operator))
    return [(shop.time(begin), shop.time(end)) for begin, end in spans]


def tools(shop):
    """[{tool: how many there are}] of all operations."""
    rules, found = rules_of(shop), [{} for _ in range(shop.num_operations)]
    for i, tool in rules.tool_uses:
        found[i][rules.tool_names[tool]] = rules.tool_count[tool]
    return found
