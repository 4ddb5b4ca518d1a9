"""Every file gives the same past, through edits, downtime and a time 0 that moves."""

import pytest

from fjsp_torch import InputError, InputWarning, read
from fjsp_torch._replan.resuming import resumed
from tests.formats.support import noticed
from tests.replan.support import any_schedule, job, times
from tests.replan.tables import DAYS, START, days


def shop(desk, minutes=480, down=(), start=START, **tables):
    stops = [f"Saw,2027-01-{since},2027-01-{until}" for since, until in down]
    tables |= {"Downtime": "\n".join(["Machine,From,To", *stops])} if stops else {}
    routings = f"Order,Step,Machine,Time (min)\nA,Cut,Saw,{minutes}"
    machines = "Machine,Calendar\nSaw,Days"
    return desk.shop(start, Routings=routings, Machines=machines, Shifts=DAYS, **tables)


def ending(desk, plan, end):
    return desk.edited(plan, lambda rows: rows["A Cut"].update(end=f"2027-01-{end}"))


def end_of(today, init, now):
    return days(resumed(today, init, f"2027-01-{now}").schedule)["A Cut"][2]


def test_an_end_edited_past_the_shift_stands(desk, stored):
    today = shop(desk)
    again = resumed(today, ending(desk, any_schedule(today), "04 16:00"), "2027-01-04 13:00")
    assert days(again.schedule)["A Cut"][2] == "04T16:00"
    assert (again.kept.late, again.kept.lengthened) == (1, 0)
    assert end_of(today, stored(again.schedule), "04 15:30") == "04T16:00"


def test_an_end_edited_past_the_shift_stands_in_the_table_of_a_release(desk):
    (path := desk.folder / "plan.csv").write_text(
        "job,operation,machine,start,end\nA,Cut,Saw,2027-01-04 07:30,2027-01-04 16:00"
    )
    assert end_of(shop(desk), path, "04 13:00") == "04T16:00"


@pytest.mark.parametrize(("until", "end"), [("04 08:00", "04T11:00"), ("04 12:00", "04T15:00")])
def test_a_breakdown_adds_to_a_delay_that_was_reported_before(desk, stored, until, end):
    today = shop(desk, 120)
    late = resumed(today, ending(desk, any_schedule(today), "04 10:00"), "2027-01-04 06:30")
    assert end_of(shop(desk, 120, [("04 07:00", until)]), stored(late.schedule), "04 07:00") == end


@pytest.mark.parametrize(
    ("typed", "until", "end"),
    [
        ("04 10:00", "04 12:00", "04T15:00"),
        ("04 08:30", "04 08:00", "04T09:30"),
        ("04 10:00", "04 08:00", "04T10:00"),  # this end leaves room for the breakdown
    ],
)
def test_a_breakdown_adds_to_an_edited_end_that_overlooks_it(desk, typed, until, end):
    path = ending(desk, any_schedule(shop(desk, 120)), typed)
    assert end_of(shop(desk, 120, [("04 07:00", until)]), path, "04 07:00") == end


@pytest.mark.parametrize("people", [{}, {"Operators": "Operator,Skills\nSawyer,Saw"}])
def test_downtime_that_is_shortened_shortens_the_running_operation(desk, stored, people):
    plan = any_schedule(shop(desk, 120, **people))
    down = resumed(shop(desk, 120, [("04 07:00", "06 07:00")], **people), plan, 60)
    assert (days(down.schedule)["A Cut"][2], down.kept.lengthened) == ("06T08:00", 1)
    again = resumed(
        shop(desk, 120, [("04 07:00", "04 09:00")], **people), stored(down.schedule), 180
    )
    assert (days(again.schedule)["A Cut"][2], again.kept.shortened) == ("04T10:00", 1)


def test_work_that_an_early_repair_let_finish_is_done(desk, stored):
    down = resumed(shop(desk, 120, [("04 07:00", "06 07:00")]), any_schedule(shop(desk, 120)), 60)
    today = shop(desk, 120, [("04 07:00", "04 09:00")])
    assert end_of(today, stored(down.schedule), "05 07:00") == "04T10:00"


BREAKDOWN = [("04 08:00", "04 10:00")]


@pytest.mark.parametrize(
    ("known", "today"), [([], BREAKDOWN), (BREAKDOWN, BREAKDOWN), (BREAKDOWN, [])]
)
@pytest.mark.parametrize("start", [START, "2027-01-05T06:00"])
def test_downtime_counts_once_wherever_time_0_is(desk, stored, known, today, start):
    """Nor is it forgotten when its row is deleted after it is over."""
    plan, later = any_schedule(shop(desk, 900, known)), shop(desk, 900, today, start)
    again = resumed(later, stored(plan), "2027-01-05 07:00").schedule
    assert days(again)["A Cut"] == ("Saw", "04T06:00", "05T14:00")
    assert desk.faults(later, again) == []


def test_a_table_remembers_its_now(desk, stored):
    today = shop(desk)
    assert resumed(today, stored(resumed(today, any_schedule(today), 90).schedule)).old.now == 90


def queue():
    return read({"machines": ["Saw"], "jobs": [job(n, ("Cut", {"Saw": 10})) for n in "AB"]})


def test_a_pinned_row_stays_pinned_until_its_cell_is_cleared(desk, stored):
    path = desk.edited(
        any_schedule(queue()), lambda rows: rows["B Cut"].update(start=70, end=80, Pinned="yes")
    )
    plan = resumed(queue(), path, 1).schedule
    for now in (2, 3):
        plan = resumed(queue(), stored(plan), now).schedule
        assert plan.instance._rules.pin_start[1] == 70
    path = desk.edited(plan, lambda rows: rows["B Cut"].update(Pinned=""))
    assert resumed(queue(), path).schedule.instance._rules is None


def test_an_added_column_that_means_nothing_is_named(desk):
    path = desk.edited(plan := any_schedule(queue()), lambda rows: rows["A Cut"].update(Remark="x"))
    with pytest.warns(InputWarning, match='ignored columns: "Remark"'):
        assert times(resumed(queue(), path, 5).schedule) == times(plan)


def test_a_plan_without_rows_is_questioned(desk):
    (path := desk.folder / "plan.csv").write_text("job,operation,machine,start,end\n")
    with pytest.warns(InputWarning, match="is it the right plan"):
        resumed(queue(), path, 5)


def test_our_own_columns_raise_no_warning(desk, stored):
    today = shop(desk, Operators="Operator,Skills\nSawyer,Saw")
    assert noticed(resumed, today, stored(any_schedule(today)), 5)[1] == ""


@pytest.mark.parametrize("fact", ["runs=9/1", "runs=x/y", "now=soon"])
def test_stored_facts_that_are_damaged_are_refused(desk, fact):
    def damage(rows):
        rows["A Cut"]["As planned"] += f" {fact}"

    with pytest.raises(InputError, match=r'row 2: .* under "As planned" is not as a run writes it'):
        resumed(shop(desk), desk.edited(any_schedule(shop(desk)), damage), 5)
