from dataclasses import replace

import numpy as np
import pytest

from fjsp_torch import Instance, Schedule, read
from fjsp_torch._plan.load import Load
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.turns import Turns
from tests.plan.plans import any_plan, as_of, dated, frames, two_orders
from tests.report.shops import greedy
from tests.ruled_shops import resource_shop


@pytest.mark.parametrize(("start", "changeover"), [(20, [5, 10]), (22, [7, 22]), (30, [25, 30])])
def test_a_changeover_lies_just_before_its_operation_in_working_time(start, changeover):
    shop = read(
        {
            "machines": [{"name": "Saw", "breaks": [[10, 20]], "family": "steel"}],
            "changeovers": [{"from": "steel", "time": 5}],
            "jobs": [{"operations": [{"options": {"Saw": 1}}]}],
        }
    )
    timeline = Timeline(Schedule(shop, np.array([0]), np.array([start])))
    assert np.column_stack(timeline.changeovers).tolist() == [[0, *changeover]]


def test_a_changeover_that_needs_an_operator_lies_in_the_turns():
    schedule = frames()
    turns = Turns(
        *np.array([[0, 0, 0, 480], [0, 1, 540, 660], [3, 1, 660, 690], [3, 1, 700, 720]]).T
    )
    start = schedule.start_ticks + np.array([0, 10, 10, 10, 10, 10, 0])
    timeline = Timeline(replace(schedule, start_ticks=start, _turns=turns))
    assert np.column_stack(timeline.changeovers).tolist() == [[3, 660, 690]]


def figures(load):
    return np.column_stack(
        [load.operations, load.work, load.changeovers, load.working_time]
    ).tolist()


def test_a_load_and_work_at_once_count_once_and_waiting_for_an_operator_is_no_work():
    load = Load.of(Timeline(frames()))
    assert figures(load) == [[2, 700, 30, 990], [2, 100, 0, 990], [3, 300, 0, 990]]
    assert load.busiest.tolist() == [0, 1, 2]


def test_the_loads_of_operators_and_tools():
    timeline, later = Timeline(frames()), Timeline(as_of(frames(), 600))
    assert figures(Load.of_operators(timeline)) == [[1, 480, 0, 480], [2, 140, 30, 450]]
    assert figures(Load.of_operators(later)) == [[0, 0, 0, 0], [2, 80, 30, 390]]
    assert figures(Load.of_tools(timeline)) == [[3, 810, 0, 1980]]


@pytest.mark.parametrize("seed", range(60))
def test_work_and_changeovers_are_what_the_rules_ask_and_overload_nothing(seed):
    timeline = Timeline(any_plan(resource_shop(seed), seed))
    plan, rules = timeline.schedule._timetable, timeline.rules
    assert timeline.work.tolist() == plan.ticks.tolist()
    after, before, is_first, _ = plan.queues
    family = np.where(is_first, rules.machine_family[plan.machine[after]], rules.family[before])
    needed = rules.changeovers.ticks(plan.machine[after], family, rules.family[after])
    assert timeline.changeover[after].tolist() == needed.tolist()
    for load in (Load.of, Load.of_operators, Load.of_tools):
        assert (load(timeline).share <= 1).all()


def test_a_plain_shops_load_is_the_busy_share_of_the_makespan():
    schedule = greedy(Instance.from_jobs([[{0: 1}, {1: 3}]], machines=3))
    assert Load.of(Timeline(schedule)).share.tolist() == [0.25, 0.75, 0]


@pytest.mark.parametrize(
    ("now", "saw"), [(0, [2, 510, 30, 660]), (200, [1, 340, 0, 460]), (5000, [0, 0, 0, 0])]
)
def test_load_counts_working_time_from_now(now, saw):
    load = Load.of(Timeline(as_of(two_orders(), now)))
    assert [x[0] for x in (load.operations, load.work, load.changeovers, load.working_time)] == saw


@pytest.mark.parametrize(
    ("ticks", "text"),
    [(5, "0.5 min"), (600, "1 h"), (1999, "3 h 20 min"), (14399, "1 d"), (30700, "2 d 3 h")],
)
def test_lengths_in_a_dated_shop(ticks, text):
    assert Times(dated(Instance.from_jobs([[{0: 0.1}]]))).length(ticks) == text


def test_a_closing_midnight_belongs_to_the_day_before():
    times = Times(two_orders().instance)
    assert times.moment(18 * 60) == "Tue 5 Jan 00:00"
    assert times.moment(18 * 60, closing=True, year=True) == "Mon 4 Jan 2027 24:00"
