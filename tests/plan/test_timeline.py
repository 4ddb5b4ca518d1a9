import numpy as np
import pytest

from fjsp_torch import Instance, Schedule, read
from fjsp_torch._plan.load import Load
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from tests.plan.plans import as_of, dated, two_orders
from tests.report.shops import greedy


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
    assert [*timeline.changeover_start, *timeline.changeover_end] == changeover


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
