"""The brute force is the other tests' reference, so it is checked too."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import Instance, Schedule
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._problem.turns import Turns
from tests.brute_force import optimum
from tests.brute_force_ticks import best_plan, figures_of
from tests.ruled_shops import RESOURCE_KINDS, tiny_resource_shops

objectives = st.sampled_from(["makespan", "tardiness", "flow_time"])


@given(tiny_resource_shops(), objectives)
def test_its_plan_is_feasible_and_has_the_figures_that_it_gives(shop, name):
    plan = best_plan(shop, name)
    turns = Turns(*np.array(plan.turns, np.int64).reshape(-1, 4).T)
    schedule = Schedule(shop, plan.machine, plan.start, turns)
    assert schedule.end_ticks.tolist() == plan.end
    assert figures_of(schedule, Objective.of(shop, name)) == plan.figures


@settings(max_examples=30)
@given(tiny_resource_shops(without=RESOURCE_KINDS), objectives, st.booleans())
def test_it_agrees_with_trying_every_queue_where_that_is_enough(shop, name, any_tie_order):
    expected = optimum(shop, name, any_tie_order=any_tie_order)
    assert best_plan(shop, name, any_tie_order=any_tie_order).figures == (0, *expected)


TWO = {"operators": ["Early", "Late"], "machine_crew": {0: Crew([0, 1])}}
SHIFTS = {0: [[2, 20]], 1: [[0, 2]]}
NEW_FAMILY = {"machine_family": {0: "z"}, "changeovers": [Changeover(None, None, None, 2)]}


@pytest.mark.parametrize(
    ("jobs", "stated", "missed", "makespan"),
    [
        pytest.param([[{0: 4}]], TWO | {"operator_breaks": SHIFTS}, 0, 4, id="a handover"),
        pytest.param(
            [[{0: 4}]],
            TWO | {"operator_breaks": SHIFTS, "option_crew": {(0, 0): Crew([0, 1], [4, 5])}},
            *(0, 7),
            id="no handover between speeds",
        ),
        pytest.param(
            [[{0: 3}], [{1: 3}]],
            TWO
            | NEW_FAMILY
            | {"machine_crew": {0: Crew([0, 1]), 1: Crew([0])}}
            | {"operator_breaks": {0: [[5, 20]], 1: [[0, 2]]}},
            *(0, 5),
            id="a changeover by another operator",
        ),
        pytest.param(
            [[{0: 4}], [{1: 1}]],
            TWO | {"machine_crew": {0: Crew([0]), 1: Crew([0])}, "pin_start": {0: 0, 1: 1}},
            *(2, 5),
            id="no leaving before a break",
        ),
        pytest.param(
            [[{0: 9}], [{0: 6}], [{0: 6}]],
            {
                "capacity": {0: 10},
                "size": {0: 6, 1: 4, 2: 5},
                "family": dict.fromkeys(range(3), "a"),
            },
            *(0, 15),
            id="loads",
        ),
        pytest.param([[{0: 5}]] * 3, {"unlimited": {0: True}}, 0, 5, id="an unlimited machine"),
        pytest.param([[{0: 10}, {1: 5}]], {"overlap": {0: Decimal("0.2")}}, 0, 11, id="overlap"),
        pytest.param(
            [[{0: 2}, {1: 2}]],
            {"max_wait": {0: 1}, "breaks": {1: [[0, 10]]}},
            *(0, 12),
            id="a late start for a longest wait",
        ),
        pytest.param([[{0: 5}], [{0: 4}]], {"pin_start": {0: 3}}, 0, 12, id="a pin"),
    ],
)
def test_it_finds_what_the_rules_allow(jobs, stated, missed, makespan):
    shop = with_rules(Instance.from_jobs(jobs), StatedRules(**stated))
    assert best_plan(shop).figures == (missed, makespan, makespan)
