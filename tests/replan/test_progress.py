"""Reports of progress, in the shop's tables and on the rows of a schedule."""

import pytest

from fjsp_torch import InputError, InputWarning, read, solve
from fjsp_torch._replan.resuming import resumed
from tests.replan.support import any_schedule, quietly, times
from tests.replan.tables import days

ROUTINGS = """Product,Step,Operation,Machine,Setup (min),Time per piece (min)
Cam,10,Cut,Saw,,3
Cam,20,Mill,Mill,20,10
Cam,30,Pack,Bench,,1"""
QUICK = {"iterations": 2, "time_limit": None, "threads": 1}


def shop(desk, *reports, orders="A", down=None, **tables):
    """A is cut from 0 to 30, milled until 150 and packed until 160."""
    if reports:
        headings = "Order,Step,Status,Machine,Quantity done,Scrap,Start,End"
        tables["Progress"] = "\n".join([headings, *reports])
    if down:
        tables["Downtime"] = f"Machine,From,To\nMill 1,2027-01-04 06:00,2027-01-04 {down}"
    tables["Orders"] = "\n".join(["Order,Product,Quantity", *(f"{o},Cam,10" for o in orders)])
    return desk.shop(Routings=ROUTINGS, Machines="Machine,Count\nSaw,1\nMill,2\nBench,1", **tables)


def spans(first):
    return list(times(first.schedule, "start", "end").values())


@pytest.mark.parametrize(
    ("table", "makespan"),
    [
        (
            "Order,Step,Machine,Quantity,Quantity completed,Time per piece (min)\n"
            "W1,10,Saw,10,10,12\nW1,20,Mill,10,4,5\nW2,10,Saw,8,0,5",
            40,
        ),
        ("Order,Step,Machine,Qty (done),Qty (ordered),Time per piece (min)\nW1,10,Saw,3,10,2", 14),
    ],
)
def test_a_shop_can_begin_with_work_half_done(desk, table, makespan):
    (path := desk.folder / "shop.csv").write_text(table)
    result = solve(today := read(path), **QUICK)
    assert (result.makespan, desk.faults(today, result.schedule)) == (makespan, [])
    assert solve(result.schedule.instance, **QUICK).makespan == makespan


def test_a_running_step_has_its_open_pieces_left_and_no_second_setup(desk):
    first = resumed(shop(desk, "A,20,running,Mill 2,4"), None)
    assert times(first.schedule)["A Mill"] == ("Mill 2", 0, 60)
    assert (spans(first), first.kept[:2]) == ([(0, 0), (0, 60), (60, 70)], (1, 1))
    assert "Now is taken to be the plan's start" in first.notes[0]


def test_reported_times_are_kept(desk):
    cut, mill = "A,10,done,,,,2027-01-04 04:00,2027-01-04 04:45", "A,20,running,,,,2027-01-04 05:00"
    today = shop(desk, cut, mill)
    assert spans(first := resumed(today, None)) == [(-120, -75), (-60, 60), (60, 70)]
    assert desk.faults(today, first.schedule) == []


def test_what_is_not_reported_has_not_begun_unless_the_reports_are_exceptions(desk, stored):
    plan, today = any_schedule(shop(desk, orders="AB")), shop(desk, "A,10,done", orders="AB")
    complete = resumed(today, stored(plan), 100)
    assert spans(complete)[:2] == [(0, 30), (100, 220)]
    assert spans(complete)[3] == (100, 130)
    assert "progress=complete" in complete.notes[0]
    exceptions = resumed(today, stored(plan), 100, progress="exceptions")
    assert (exceptions.is_intact, "as planned" in exceptions.notes[0]) == (True, True)
    assert desk.faults(today, complete.schedule) + desk.faults(today, exceptions.schedule) == []


def test_what_waits_for_a_step_that_is_late_has_not_begun(desk):
    plan, today = any_schedule(shop(desk)), shop(desk, "A,20,running,,8")
    with pytest.warns(InputWarning, match="planned again: job A operation Pack"):
        first = resumed(today, plan, 200, progress="exceptions")
    assert spans(first) == [
        (0, 30),
        (30, 220),
        (220, 230),
    ]


def test_what_follows_an_end_that_was_edited_past_now_has_not_begun(desk):
    today = shop(desk, orders="AB")
    path = desk.edited(
        any_schedule(today), lambda rows: rows["A Cut"].update(end="2027-01-04 07:10")
    )
    with pytest.warns(
        InputWarning, match=r"row 2: .* still running.*Mill \(row 3\).*Cut \(row 5\)"
    ):
        first = resumed(today, path, 65)
    assert [start for start, _ in spans(first)] == [0, 70, 190, 70, 100, 220]


def test_the_rest_of_a_step_on_a_machine_that_is_down_moves_if_that_pays(desk, stored):
    report = "A,20,running,Mill 1,4"
    moved = solve(today := shop(desk, report, down="12:00"), **QUICK).schedule
    assert times(moved)["A Mill"] == ("Mill 2", 0, 80)
    assert desk.faults(today, moved) == []
    waits = solve(shop(desk, report, down="06:10"), init=stored(moved), stability=0, **QUICK)
    assert times(waits.schedule)["A Mill"] == ("Mill 1", 10, 70)


def test_a_machine_stays_set_up_for_the_step_that_it_broke_down_in(desk):
    changeovers = "Machine,From,To,Time (min)\nMill,,,500"
    reports = "A,20,running,Mill 1,4", "B,20,done,Mill 1,,,,2027-01-04 05:00"
    routings = ROUTINGS + "\nRod,20,Mill,Mill,,1"
    today = desk.shop(
        Routings=routings,
        Orders="Order,Product,Quantity\nA,Cam,10\nB,Rod,5",
        Machines="Machine,Count\nSaw,1\nMill,2\nBench,1",
        Downtime="Machine,From,To\nMill 1,2027-01-04 06:00,2027-01-04 06:10",
        Progress="\n".join(["Order,Step,Status,Machine,Quantity done,Scrap,Start,End", *reports]),
        Changeovers=changeovers,
    )
    result = solve(today, **QUICK).schedule
    assert (times(result)["A Mill"], desk.faults(today, result)) == (("Mill 1", 10, 70), [])


@pytest.mark.parametrize(
    ("reports", "warning"),
    [
        (("A,20,running,Mill 1,4", "B,20,running,Mill 1,5"), r"row 3: .* but so is job A.*row 2"),
        (("A,10,running,,4", "A,20,done"), r"row 3: job A operation Mill has begun, but .*row 2"),
        (("A,10,done,,,,,2027-01-04 09:00",), "row 2: it lies after now"),
        (("A,10,running,,,,2027-01-04 01:00",), "row 2: .* though it has had all its time"),
    ],
)
def test_a_present_that_cannot_be_gets_a_warning_and_a_plan(desk, reports, warning):
    today = shop(desk, *reports, orders="AB")
    with pytest.warns(InputWarning, match=warning):
        first = resumed(today, None)
    assert desk.faults(today, first.schedule) == []


def test_an_operator_goes_on_with_a_running_step(desk):
    today = shop(
        desk,
        "A,20,running,,4",
        "B,20,running,,8",
        orders="AB",
        Operators="Operator,Skills\nMiller,Mill",
    )
    rows = [row for row in resumed(today, None).schedule.rows() if row["operation_name"] == "Mill"]
    taken = [(turn["start"], turn["end"]) for row in rows for turn in row["operators"]]
    assert taken == [(0, 60), (60, 80)]


def test_check_names_work_that_is_planned_though_it_is_done(desk):
    faults = desk.faults(shop(desk, "A,20,done"), any_schedule(shop(desk)))
    assert len(faults) == 3
    assert all("Mill is planned after now, but is reported to be done" in each for each in faults)


def test_progress_must_be_one_of_its_two_words(desk):
    with pytest.raises(InputError, match='progress: expected complete or exceptions, found "all"'):
        solve(shop(desk), progress="all")


def on_sheet(desk, today, **cells):
    cells = {heading.replace("_", " "): value for heading, value in cells.items()}
    return desk.edited(any_schedule(today), lambda rows: rows["A Mill"].update(cells))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Status": "running"}, [(30, 150), (150, 160)]),
        ({"Status": "not started"}, [(100, 220), (220, 230)]),
        ({"Status": "done"}, [(30, 100), (150, 160)]),
        ({"Actual_end": "2027-01-04 07:30"}, [(30, 90), (150, 160)]),
        ({"Actual_start": "2027-01-04 07:00"}, [(60, 180), (180, 190)]),
        ({"Quantity_done": 2}, [(30, 180), (180, 190)]),
        ({"Quantity_done": 2, "Scrap": 3}, [(30, 150), (150, 157)]),
    ],
)
def test_columns_of_the_schedule_report_progress_and_it_lasts(desk, cells, expected):
    today = shop(desk)
    first = resumed(today, on_sheet(desk, today, **cells), 100, progress="exceptions")
    assert spans(first) == [(0, 30), *expected]
    assert desk.faults(today, first.schedule) == []
    assert spans(resumed(today, desk.folder / "schedule.xlsx", 101)) == spans(first)


def test_work_that_was_reported_on_an_earlier_sheet_is_not_done_again(desk):
    today = shop(desk, orders="AB")
    first = resumed(today, on_sheet(desk, today, Status="done"), 150).schedule
    path = desk.edited(first, lambda rows: rows["B Cut"].update(Status="done"))
    assert spans(resumed(today, path, 200))[:3] == [(0, 30), (30, 150), (200, 210)]


@pytest.mark.parametrize(("done", "minutes"), [("", 20 + 70), (6, 20 + 40)])
@pytest.mark.parametrize("is_copied", [True, False])
def test_a_second_row_is_what_remains_of_an_operation(desk, done, minutes, is_copied):
    def split(rows):
        rest = {"machine": "Mill 2", "start": "2027-01-04 08:00", "end": "2027-01-04 09:00"}
        rows["rest"] = rows["A Mill"] | rest | ({} if is_copied else {"As planned": ""})
        rows["A Mill"] |= {"end": "2027-01-04 07:20", "Quantity done": done}

    today = shop(desk)
    first = resumed(today, desk.edited(any_schedule(today), split), 90)
    assert (times(first.schedule)["A Mill"], first.old.gone) == (("Mill 2", 120, 120 + minutes), ())
    assert desk.faults(today, first.schedule) == []
    again = resumed(today, desk.folder / "result.json", 130).schedule
    assert days(again) == days(first.schedule)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Scrap": "some"}, 'row 3: Scrap "some" is not a number of pieces'),
        ({"Actual_end": "soon"}, 'row 3: actual end "soon" is not a date'),
    ],
)
def test_a_report_that_cannot_be_read_is_refused(desk, cells, message):
    with pytest.raises(InputError, match=message):
        quietly(resumed, shop(desk), on_sheet(desk, shop(desk), **cells), 100)


def test_an_unknown_status_is_named(desk):
    with pytest.warns(InputWarning, match='row 3: .* NOT take account of Status "purple"'):
        resumed(shop(desk), on_sheet(desk, shop(desk), Status="purple"), 100)


def test_a_freeze_without_now_is_refused(desk):
    plan = any_schedule(shop(desk))
    with pytest.raises(InputError, match="freeze: needs init and now"):
        solve(plan.instance, init=plan, freeze="8h", **QUICK)
