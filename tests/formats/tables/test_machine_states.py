"""Machines that are slow, broken or down for good, and rows of shifts that are not worked."""

import datetime as dt

import pytest

from fjsp_torch import InputError, read, solve
from tests.formats.support import noticed
from tests.formats.tables.planner import (
    AXLES,
    MONDAY,
    breaks,
    due,
    durations,
    table,
    with_rows,
)

DAY = 1440
SAWS = {
    "Orders": table("Order | Product | Quantity | Release \n A | Axle | 10 | 2027-01-04 06:00"),
    "Routings": table("""Product | Step | Machine | Time per piece (min)
        Axle | 1 | Saw | 6
        Axle | 1 | Old saw | 60
        Axle | 2 | Mill | 3"""),
}
ALL_OPTIONS = [{"Saw": 60, "Old saw": 600}, {"Mill": 30}]


def down(*rows):
    return SAWS | {"Downtime": table("\n".join(["Machine | From | To", *rows]))}


@pytest.mark.parametrize("end", ["9999-12-31", "2099-12-31", dt.date(9999, 12, 31)])
def test_a_machine_that_is_down_for_good_gets_no_work(shop_of, end):
    shop = shop_of(SAWS | {"Downtime": [["Machine", "From", "To"], ["Saw", "2026-12-01", end]]})
    assert durations(shop) == [{"Old saw": 600}, {"Mill": 30}]


def test_a_machine_works_until_its_endless_downtime_begins(shop_of):
    orders = [[name, "Axle", 10, MONDAY] for name in "AB"]
    shop = shop_of(with_rows(down("Saw | 2027-01-04 07:00 | 9999-12-31"), Orders=orders))
    assert solve(shop, iterations=2, threads=1).makespan == 630


@pytest.mark.parametrize(
    "more",
    [
        down("Mill | 2027-01-01 | 9999-12-31"),
        {"Machines": table("Machine | Status \n Saw | OK \n Old saw | OK \n Mill | Broken")},
        {
            "Operators": table("Operator | Skills \n Miller | Mill"),
            "Downtime": table("Operator | From | To \n Miller | 2027-01-01 | 9999-12-31"),
        },
    ],
)
def test_a_step_with_no_machine_left_is_an_error_unless_it_is_done(shop_of, more):
    with pytest.raises(InputError, match='row 4: "2" of "A" can run only on "Mill"'):
        shop_of(SAWS | more)
    progress = {"Progress": table("Order | Step | Status \n A | 2 | done")}
    assert durations(shop_of(SAWS | more | progress)) == ALL_OPTIONS


def test_work_that_must_fit_before_an_endless_downtime_is_pointed_out(shop_of):
    shop, notices = noticed(shop_of, down("Mill | 2027-01-05 | 9999-12-31"))
    assert '"A 2" must be done before' in notices
    assert solve(shop, iterations=2, threads=1).makespan == 90


@pytest.mark.parametrize(
    ("more", "makespan"),
    [
        (down("Saw | 2027-01-04 06:30 | 9999-12-31"), 30 + 300 + 30),
        ({"Machines": table("Machine | Status \n Saw | Broken \n Old saw | OK \n Mill | OK")}, 660),
    ],
)
def test_running_work_leaves_a_machine_that_is_down_for_good(shop_of, more, makespan):
    """It is not known since when a machine has been broken, so all of its work is done again."""
    old = solve(shop_of(SAWS), iterations=1, threads=1)
    new = solve(shop_of(SAWS | more), init=old, now="2027-01-04 06:30", iterations=2, threads=1)
    assert new.makespan == makespan


def test_a_long_downtime_is_kept_to_its_end(shop_of):
    shop = shop_of(down("Mill | 2027-01-04 | 2040-01-01 06:00"))
    assert breaks(shop, "Mill") == [(0, (dt.date(2040, 1, 1) - MONDAY.date()).days * DAY)]


def test_json_refuses_an_endless_break_for_the_right_cause():
    machines = [{"name": "Saw", "breaks": [["2027-01-01", "9999-12-31"]]}]
    with pytest.raises(InputError, match="never works again"):
        read({"start": "2027-01-04", "machines": machines, "jobs": [[{"Saw": 5}]]})


def test_a_stale_release_drops_no_downtime_and_no_due_date(shop_of):
    stale = dt.datetime(2016, 1, 4, 6)
    orders = [["Old", "Axle", 1, stale], ["A1", "Axle", 1, MONDAY, dt.date(2027, 1, 15)]]
    shop, notices = noticed(shop_of, with_rows(AXLES, Orders=orders))
    monday = (MONDAY - stale).days * DAY
    assert (monday + 480, monday + 2 * DAY) in breaks(shop, "Saw")  # Tuesday is not worked.
    assert due(shop) == [monday + 12 * DAY - 360, None]
    assert "over a year before the next" in notices


@pytest.mark.parametrize(
    ("heading", "cells", "first_step", "notice"),
    [
        ("Status", ("out of service", "OK"), {"Old saw": 600}, ""),
        ("Active", ("no", "yes"), {"Old saw": 600}, ""),
        ("Status", ("Maintenance", "OK"), ALL_OPTIONS[0], "NOT take account"),
        ("Efficiency", ("50", "120"), {"Saw": 120, "Old saw": 500}, ""),
        ("Efficiency (%)", ("50%", "0"), {"Saw": 120, "Old saw": 600}, ""),
        ("Time Efficiency", ("0.5", "1.2"), {"Saw": 120, "Old saw": 500}, ""),
        ("Efficiency", ("good", "100"), ALL_OPTIONS[0], "NOT take account"),
        ("Setup (h)", ("1", ""), {"Saw": 120, "Old saw": 600}, ""),
        ("Cleanup time (min)", ("5", "7"), {"Saw": 65, "Old saw": 607}, ""),
    ],
)
def test_columns_of_the_machines(shop_of, heading, cells, first_step, notice):
    rows = [["Machine", heading], ["Saw", cells[0]], ["Old saw", cells[1]], ["Mill"]]
    shop, notices = noticed(shop_of, SAWS | {"Machines": rows})
    assert durations(shop) == [first_step, {"Mill": 30}]
    assert notice in notices if notice else not notices


def test_a_steps_own_setup_wins_and_is_not_slowed(shop_of):
    routings = table("Job | Step | Machine | Setup (min) | Duration (min) \n A | 1 | Saw | 4 | 60")
    machines = table("Machine | Efficiency | Setup (min) \n Saw | 50 | 10")
    assert durations(shop_of({"Routings": routings, "Machines": machines})) == [{"Saw": 124}]


LUNCH = [(300, 330), (480, DAY)]


@pytest.mark.parametrize(
    ("shifts", "expected"),
    [
        ("Days|From|To|Type \n Mon-Fri|6:00|14:00|Work \n Mon-Fri|11:00|11:30|Break", LUNCH),
        ("Days|From|To|Working \n Mon-Fri|11:00|11:30|no \n Mon-Fri|6:00|14:00|yes", LUNCH),
        (
            "Shift|Days|From|To \n A|Mon-Fri|6:00|12:00 \n B|Mon-Fri|12:00|14:00 \n"
            "Lunch|Mon-Fri|11:00|11:30",
            LUNCH,
        ),
        (
            "Days|Date|From|To|Type \n Mon-Fri||6:00|14:00| \n |2027-01-04|11:00|11:30|Break",
            LUNCH,
        ),
        (
            "Date|From|To|Value \n 2027-01-04|6:00|14:00|1 \n 2027-01-04|11:00|11:30|0 \n"
            "2027-01-05|6:00|22:00|1",
            LUNCH,
        ),
        ("Days|From|To|Value \n Sun|22:00|14:00|1 \n Mon|11:00|11:30|0 \n Tue|6|22|1", LUNCH),
        (
            "Machine|Days|From|To|Type \n Saw|Mon-Fri|6:00|14:00| \n Mill|Mon-Fri|6:00|14:00| \n"
            "Mill|Mon-Fri|11:00|11:30|Break",
            [(480, DAY), (DAY + 480, 2 * DAY)],
        ),
    ],
)
def test_a_break_is_cut_out_of_its_shift(shop_of, shifts, expected):
    assert breaks(shop_of(SAWS | {"Shifts": table(shifts)}), "Saw")[:2] == expected


def test_a_break_without_a_shift_is_pointed_out(shop_of):
    shifts = table("Machine|Days|From|To|Type \n |Mon-Fri|6|14| \n Saw|Mon-Fri|11|12|Break")
    assert "no shift is listed for this break" in noticed(shop_of, SAWS | {"Shifts": shifts})[1]
