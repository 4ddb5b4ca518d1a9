"""A made-up machine shop with every kind of rule, compared with its workbook cell by cell."""

import io
import math
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from fjsp_torch import read
from fjsp_torch._cli.main import main
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules.declarations import WHOLE
from tests.formats.support import noticed
from tests.formats.tables.planner import absences, breaks, crews, durations, times, tools

PATH = Path(__file__).parent / "cases" / "machine_shop.xlsx"
OPTIONS = {"start": "2027-01-11T06:00", "capacity": "load"}
DAY = 1440


@pytest.fixture(scope="module")
def sheets():
    """Each sheet's rows, as dicts by heading."""
    book = openpyxl.load_workbook(io.BytesIO(PATH.read_bytes()))
    cells = {sheet.title: list(sheet.values) for sheet in book}
    return {
        t: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for t, rows in cells.items()
    }


@pytest.fixture(scope="module")
def shop():
    return noticed(read, PATH, **OPTIONS)[0]


@pytest.fixture(scope="module")
def steps(sheets):
    """For each operation: its quantity, and the row of the routings for each machine's row."""
    found = {}
    for order in sheets["Orders"]:
        for row in (row for row in sheets["Routings"] if row["Product"] == order["Product"]):
            _, options = found.setdefault((order["Order"], row["Step"]), (order["Quantity"], []))
            named = (
                m for m in sheets["Machines"] if row["Machine"] in (m["Machine"], m["Work centre"])
            )
            options += [(machine, row) for machine in named]
    return list(found.values())


def minutes(row, pieces):
    each = Fraction(str(row["Time per piece (min)"] or 0))
    return row["Setup (min)"] + (row["Duration (min)"] or 0) + pieces * each


def test_nothing_that_matters_is_left_out():
    assert "NOT" not in noticed(read, PATH, **OPTIONS)[1]


def test_progress(shop, sheets):
    book = shop._book
    found = [
        (
            book.lots[shop.job[report.operation]].order,
            int(book.steps[report.operation].number),
            "done" if report.is_done else "running",
            next(iter(report.machines), None),
            report.good,
        )
        for report in book.progress.reports
    ]
    assert found == [tuple(row.values()) for row in sheets["Progress"]]
    assert [lot.details for lot in book.lots] == [
        (("Customer", order["Customer"]),) for order in sheets["Orders"]
    ]


def test_times_waits_and_tools(shop, steps):
    expected = [{m["Machine"]: float(minutes(row, n)) for m, row in some} for n, some in steps]
    assert durations(shop) == expected
    rows = [options[0][1] for _, options in steps]
    assert times(shop, "max_wait") == [row["Max wait (min)"] for row in rows]
    assert times(shop, "lag") == [row["Wait after (min)"] or 0 for row in rows]
    assert tools(shop) == [{row["Fixture"]: 1} if row["Fixture"] else {} for row in rows]
    rules = rules_of(shop)
    assert rules.pauses.tolist() == [row["Pause"] != "no" for row in rows]
    assert [rules.family_names[n] for n in rules.family] == [row["Family"] for row in rows]


def test_operators(shop, steps, sheets):
    def able(machine):
        people = sheets["Operators"]
        return [
            each["Operator"] for each in people if machine["Skill"] in each["Skills"].split(", ")
        ]

    def attended(options):
        is_left = all(machine["Operator needed"] == "setup" for machine, _ in options)
        return options[0][1]["Setup (min)"] if is_left else None

    assert crews(shop) == [{m["Machine"]: able(m) for m, _ in options} for _, options in steps]
    assert times(shop, "attended") == [attended(options) for _, options in steps]
    for each in sheets["Operators"]:
        first = {"Early": (480, DAY), "Late": (0, 480)}[each["Calendar"]]
        assert absences(shop, each["Operator"])[0] == first


def test_machines(shop):
    rules, names = rules_of(shop), shop.machine_names
    assert {names[m]: rules.size_text(n) for m, n in enumerate(rules.capacity) if n} == {
        "Oven": "3"
    }
    assert set(map(rules.size_text, rules.size)) == {"1"}
    assert [names[m] for m in rules.unlimited.nonzero()[0]] == ["Plater"]
    assert (breaks(shop, "Plater"), breaks(shop, "HMC")[2]) == ([], (2 * DAY + 960, 3 * DAY + 240))


def test_transfer_batches(shop, steps):
    def share(quantity, row):
        return minutes(row, row["Transfer batch"] or quantity) / minutes(row, quantity)

    shares = [max(share(quantity, row) for _, row in options) for quantity, options in steps]
    assert rules_of(shop).overlap.tolist() == [math.floor(each * WHOLE) for each in shares]
    assert sum(each < 1 for each in shares) == 9


def test_ignoring_the_rules_leaves_a_plain_shop(shop):
    plain, _ = noticed(read, PATH, **OPTIONS, rules="ignore")
    assert (plain._rules, durations(plain)) == (None, durations(shop))


def test_show_tells_of_every_rule(capsys):
    assert main(["show", f"instance={PATH}", "start=2027-01-11T06:00", "read.capacity=load"]) == 0
    shown = capsys.readouterr().out
    for line in (
        "  Late 1: 2027-01-11 14:00 to 2027-01-11 22:00, ",
        "  Oven (skill heat): Early 3, Early 5, Late 2\n  Plater: needs nobody\n",
        "Tools: 1 of FX-A, 1 of FX-B\nLoads: Oven takes 3\nUnlimited: Plater\n",
        "WO-4109 Cut (passes pieces on after 15.3%)",
        "Longest waits: 16 operations, such as WO-4103 Clean (then wait at most 240)",
        "Mill: 450 on HMC with skill cnc-mill (family alu; operator for the first 75; holds FX-A)",
    ):
        assert line in shown
