"""What `now` keeps of an old plan, before any search."""

import json
from datetime import timedelta

import numpy as np
import pytest

from fjsp_torch import InputError, InputWarning, Schedule, read, write
from fjsp_torch._replan.resuming import resumed
from tests.replan.support import DAY, MONDAY, NIGHTS, dated, job, result_of, times

HEADER = "job,operation,machine,start,end\n"


def shop(breaks=(), changeover=20, jobs=None, machines=("Oven",)):
    return {
        "machines": [{"name": "Saw", "breaks": [*breaks]}, *({"name": name} for name in machines)],
        "changeovers": [{"machine": "Saw", "time": changeover}],
        "jobs": jobs or [AXLE, BOLT],
    }


AXLE = job("Axle", ("Cut", {"Saw": 100}), ("Bake", {"Oven": 50}))
BOLT = job("Bolt", ("Cut", {"Saw": 30}))
PLAN = Schedule(read(shop()), np.array([0, 1, 0]), np.array([0, 100, 120]))


@pytest.fixture
def table(tmp_path):
    def save(*rows):
        (tmp_path / "plan.csv").write_text(HEADER + "\n".join(rows))
        return tmp_path / "plan.csv"

    return save


def again(today, init, now):
    return times(resumed(read(today), init, now).schedule)


@pytest.mark.parametrize("now", [-5, 0, 50, 100, 110, 120, 130, 1000])
def test_nothing_moves_in_a_shop_that_has_not_changed(stored, now):
    assert again(shop(), stored(PLAN), now) == times(PLAN)


def test_new_downtime_lengthens_what_is_running_and_delays_what_follows(stored):
    assert again(shop([[60, 100]]), stored(PLAN), 60) == {
        "Axle Cut": ("Saw", 0, 140),
        "Axle Bake": ("Oven", 140, 190),
        "Bolt Cut": ("Saw", 160, 190),
    }


def test_new_downtime_leaves_finished_work_alone_with_a_warning(stored):
    with pytest.warns(InputWarning, match="Axle operation Cut.* counts as done"):
        assert again(shop([[60, 90]]), stored(PLAN), 100) == times(PLAN)


@pytest.mark.parametrize(("now", "start"), [(100, 520), (105, 515), (120, 500)])
def test_only_what_is_left_of_a_changeover_follows_a_breakdown(stored, now, start):
    assert again(shop([[now, 500]]), stored(PLAN), now)["Bolt Cut"] == ("Saw", start, start + 30)


def test_a_changeover_that_had_not_begun_is_not_put_into_the_past(stored):
    waiting = Schedule(PLAN.instance, PLAN.assignment, np.array([0, 100, 200]))
    assert again(shop([[170, 500]]), stored(waiting), 170)["Bolt Cut"] == ("Saw", 520, 550)


def test_a_changeover_under_way_helps_only_the_family_that_it_was_for():
    today = read(shop(jobs=[AXLE, BOLT, job("Rush", ("Cut", {"Saw": 5}))]))
    planned = resumed(today, PLAN, 110).schedule
    Schedule(planned.instance, planned.assignment, np.array([0, 100, 160, 130]))
    with pytest.raises(InputError, match="19 of the 20"):
        Schedule(planned.instance, planned.assignment, np.array([0, 100, 160, 129]))


def test_corrected_times_win_over_the_routing_and_over_every_rule(table):
    plan = table("Axle,Cut,Saw,5,130", "Axle,Bake,Saw,20,25", "Bolt,Cut,Saw,120,150")
    assert again(shop(), plan, 110) == {
        "Axle Cut": ("Saw", 5, 130),
        "Axle Bake": ("Saw", 20, 25),
        "Bolt Cut": ("Saw", 150, 180),
    }


def test_a_start_corrected_past_its_end_takes_the_routings_time(table):
    plan = table("Axle,Cut,Saw,105,100", "Axle,Bake,Oven,150,200", "Bolt,Cut,Saw,120,150")
    assert again(shop(), plan, 110)["Axle Cut"] == ("Saw", 105, 205)


def test_an_end_corrected_across_a_night_is_not_taken_for_new_downtime(table):
    today = dated(shop(NIGHTS, jobs=[job("Axle", ("Cut", {"Saw": 600}))]))
    plan = table("Axle,Cut,Saw,2027-01-04 06:00,2027-01-05 07:00")
    assert resumed(today, plan, "2027-01-04 10:00").schedule.end_ticks.tolist() == [DAY + 60]


def test_the_past_may_be_on_a_machine_that_is_gone(stored):
    axle = job("Axle", ("Cut", {"Saw": 100}), ("Bake", {"Kiln": 10}))
    today = shop(jobs=[axle, BOLT], machines=["Kiln"])
    with pytest.warns(InputWarning, match='"Oven", which the shop lacks'):
        assert again(today, stored(PLAN), 110)["Axle Bake"] == ("Oven", 100, 150)
    assert again(today, stored(PLAN), 90)["Axle Bake"] == ("Kiln", 100, 110)


def test_the_past_keeps_times_finer_than_todays_shop_has(table):
    plan = table("Axle,Cut,Saw,0.25,100.25", "Axle,Bake,Oven,100.25,150.25")
    assert again(shop([[400, 500]]), plan, 50) == {
        "Axle Cut": ("Saw", 0.25, 100.25),
        "Axle Bake": ("Oven", 100.25, 150.25),
        "Bolt Cut": ("Saw", 120.25, 150.25),
    }


def test_names_match_where_positions_would_mislead(stored):
    def numbered(*names):
        return shop(jobs=[job(name, ("1", {"Saw": 10})) for name in names], changeover=0)

    plan = Schedule(read(numbered("1", "2", "3")), np.zeros(3, int), np.array([0, 10, 20]))
    assert again(numbered("3", "4", "1"), stored(plan), 5) == {
        "1 1": ("Saw", 0, 10),
        "3 1": ("Saw", 20, 30),
        "4 1": ("Saw", 30, 40),
    }


def test_a_step_added_before_one_that_has_begun_comes_before_the_rest():
    axle = job("Axle", ("Wash", {"Oven": 500}), ("Cut", {"Saw": 100}), ("Bake", {"Oven": 50}))
    planned = again(shop(jobs=[axle]), PLAN, 10)
    assert (planned["Axle Wash"], planned["Axle Bake"]) == (("Oven", 10, 510), ("Oven", 510, 560))


@pytest.mark.parametrize("hours", [-30, 3, 18, 25])
def test_a_dated_plan_is_matched_by_its_dates_whatever_start_is(stored, hours):
    jobs = [job("Axle", ("Cut", {"Saw": 600})), BOLT]
    plan = Schedule(dated(shop(NIGHTS, jobs=jobs)), np.zeros(2, int), np.array([0, DAY + 140]))
    breakdown = [DAY + 60, DAY + 90]
    today = dated(shop([*NIGHTS, breakdown], jobs=jobs), MONDAY + timedelta(hours=hours))
    planned = resumed(today, stored(plan), "2027-01-05T07:00").schedule
    assert times(planned, "start_time", "end_time") == {
        "Axle Cut": ("2027-01-04T06:00:00", "2027-01-05T08:30:00"),
        "Bolt Cut": ("2027-01-05T08:50:00", "2027-01-05T09:20:00"),
    }


def test_date_cells_that_lost_their_format_are_still_dates(table):
    plan = table("Axle,Cut,Saw,46391.25,46391.31944", "Axle,Bake,Oven,46391.31944,46391.35417")
    with pytest.warns(InputWarning, match="a spreadsheet's dates"):
        assert times(resumed(dated(shop()), plan, 50).schedule) == times(PLAN)


def test_downtime_lengthens_once_however_often_the_plan_is_made_again(stored):
    today = read(shop([[60, 100]]))
    first = resumed(today, PLAN, 60).schedule
    assert times(resumed(today, stored(first), 70).schedule) == times(first)
    assert again(shop([[60, 110]]), stored(first), 70)["Axle Cut"] == ("Saw", 0, 150)


def test_a_plan_that_was_made_again_keeps_its_past_when_it_is_continued(tmp_path):
    today = read(shop([[60, 100]]))
    write(result_of(first := resumed(today, PLAN, 60).schedule), tmp_path / "result.json")
    for init in (first, tmp_path / "result.json"):
        assert resumed(today, init).schedule.instance._past.now == 60


def test_numbers_that_contradict_their_dates_are_not_passed_over(tmp_path):
    plan = Schedule(dated(shop()), PLAN.assignment, PLAN.start_ticks)
    write(result_of(plan), path := tmp_path / "result.json")
    result = json.loads(path.read_text())
    result["schedule"][0]["end_time"] = "2027-01-04 07:30"
    path.write_text(json.dumps(result))
    with pytest.warns(InputWarning, match="end is 100, but end_time makes it 90"):
        assert times(resumed(plan.instance, path, 95).schedule)["Axle Cut"] == ("Saw", 0, 90)


@pytest.mark.parametrize(
    "now", [110, 109.5, "110", "2027-01-04T07:50", "4 Jan 2027 7:50", MONDAY + timedelta(0, 6570)]
)
def test_forms_of_now(now):
    assert resumed(dated(shop()), PLAN, now).schedule.instance._past.now == 110


@pytest.mark.parametrize(
    ("init", "now", "message"),
    [
        (None, 5, "now: needs init"),
        (PLAN, "soon", "not a number or a date"),
        (PLAN, True, "not a number or a date"),
        (PLAN, float("nan"), "not a number or a date"),
        (PLAN, 1e300, "too far"),
        (PLAN, "2027-01-04", "has no dates"),
    ],
)
def test_a_bad_now_is_refused(init, now, message):
    with pytest.raises(InputError, match=message):
        resumed(PLAN.instance, init, now)
