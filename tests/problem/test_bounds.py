from decimal import Decimal

import pytest
from hypothesis import given, settings

from fjsp_torch import Instance, generate
from fjsp_torch._formats import catalogue
from fjsp_torch._formats.reading import read
from fjsp_torch._problem.bounds import cost_bound, lower_bound
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.least import least_times
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.prices import TOP_PRICE, machine_prices
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from tests.brute_force import optima
from tests.brute_force_ticks import best_plan
from tests.ruled_shops import tiny_resource_shops, tiny_ruled_shops
from tests.shops import brute_force, shops, tiny_shops


@settings(max_examples=300)
@given(tiny_shops() | shops(jobs=5, operations=1, machines=3) | shops(4, 2, 2))
def test_is_never_above_the_optimum(instance):
    assert lower_bound(instance) <= brute_force(instance)


@settings(max_examples=200)
@given(tiny_ruled_shops())
def test_no_bound_is_above_the_optimum_under_any_rules(instance):
    for name, (cost, _) in optima(instance, any_tie_order=True).items():
        assert cost_bound(instance, Objective.of(instance, name)) <= cost


@settings(max_examples=40)
@given(tiny_resource_shops(without=["pins", "longest waits"]))
def test_nor_with_people_tools_and_processes(instance):
    """The bounds leave out pins and longest waits, which could only raise the optimum."""
    for name in ("makespan", "tardiness", "flow_time"):
        _, cost, _ = best_plan(instance, name, any_tie_order=True).figures
        assert cost_bound(instance, Objective.of(instance, name)) <= cost


@settings(max_examples=20)
@given(shops(3, 2, 2))
def test_the_two_brute_forces_agree_on_plain_shops(instance):
    assert optima(instance)["makespan"][0] == brute_force(instance)


@pytest.mark.parametrize(
    ("jobs", "optimum"),
    [
        pytest.param([[{0: 4, 1: 6}, {1: 5}], [{2: 1}]], 9, id="job length"),
        pytest.param(
            [[{1: 2}, {0: 5}, {1: 1}], [{2: 3}, {0: 5}, {2: 1}]], 13, id="load, head and tail"
        ),
        pytest.param(
            [[{0: 1}], [{1: 9}, {0: 5}], [{2: 9}, {0: 5}]], 19, id="load of the late operations"
        ),
        pytest.param([[{0: 3, 1: 3}]] * 4 + [[{2: 1}]], 6, id="load of a machine group"),
        pytest.param(
            [[{0: 1, 1: 1}], [{1: 1, 2: 1}], [{0: 1, 2: 1}], [{0: 1, 1: 1}]], 2, id="total load"
        ),
        pytest.param([[{0: 0}, {1: 0}]], 0, id="no work"),
    ],
)
def test_is_tight_where_one_argument_decides(jobs, optimum):
    instance = Instance.from_jobs(jobs)
    assert lower_bound(instance) == brute_force(instance) == optimum


ANY_CHANGE = [Changeover(None, None, None, 5)]


@pytest.mark.parametrize(
    ("jobs", "stated", "objective", "optimum"),
    [
        pytest.param(
            [[{0: 2}, {1: 3}], [{2: 4}]],
            StatedRules(release={0: 1}, lag={0: 2, 1: 1, 2: 9}, parts={1: [0]}),
            *("makespan", 13),
            id="a path with a release and lags",
        ),
        pytest.param(
            [[{0: 4}, {1: 3, 2: 9}]],
            StatedRules(breaks={0: [[2, 5]], 1: [[6, 10]]}),
            *("makespan", 13),
            id="a path through breaks",
        ),
        pytest.param(
            [[{0: 3, 1: 3}]] * 4,
            StatedRules(breaks={0: [[3, 20]], 1: [[4, 6]]}),
            *("makespan", 11),
            id="a group's working time",
        ),
        pytest.param(
            [[{0: 1}]] * 3, StatedRules(changeovers=ANY_CHANGE), "makespan", 13, id="changeovers"
        ),
        pytest.param(
            [[{0: 1}]],
            StatedRules(changeovers=ANY_CHANGE, machine_family={0: "z"}, machine_ready={0: 2}),
            *("makespan", 8),
            id="a machine's first state",
        ),
        pytest.param(
            [[{0: 4}], [{0: 2}], [{0: 3}]], StatedRules(), "flow_time", 16, id="shortest first"
        ),
        pytest.param(
            [[{0: 4}], [{0: 4}], [{1: 3}], [{1: 3}]],
            StatedRules(due={0: 4, 1: 5, 2: -1, 3: 3}, weight={0: 2, 1: 2}),
            *("tardiness", 13),
            id="two queues",
        ),
    ],
)
def test_is_tight_where_one_rule_decides(jobs, stated, objective, optimum):
    instance = with_rules(Instance.from_jobs(jobs), stated)
    bound = cost_bound(instance, Objective.of(instance, objective))
    assert bound == optima(instance)[objective][0] == optimum


APART = [[{m: 3}] for m in range(4)]
POOL = {"operators": ["A", "B"], "machine_crew": dict.fromkeys(range(4), Crew([0, 1]))}
ONE = {"operators": ["A"], "machine_crew": dict.fromkeys(range(4), Crew([0]))}
SPEEDS = {"option_crew": {(i, i): Crew([0, 1], [2, 6]) for i in range(4)}}
JIG = {"tools": ["Jig"], "needs": {i: [0] for i in range(4)}}
OVEN = {"capacity": {0: 10}, "family": dict.fromkeys(range(3), "a")}


@pytest.mark.parametrize(
    ("jobs", "stated", "objective", "optimum"),
    [
        pytest.param(APART, POOL, "makespan", 6, id="a pool of operators"),
        pytest.param(
            APART,
            POOL | {"release": {1: 3, 2: 3, 3: 3}, "operator_breaks": {0: [[4, 7]]}},
            *("makespan", 9),
            id="their working time",
        ),
        pytest.param(
            APART, ONE | {"attended": dict.fromkeys(range(4), 1)}, "makespan", 6, id="attendance"
        ),
        pytest.param(
            APART,
            POOL | {"machine_crew": {0: Crew([0]), 1: Crew([0]), 2: Crew([0]), 3: Crew([0, 1])}},
            *("makespan", 9),
            id="a rare skill",
        ),
        pytest.param([[{m: 2}] for m in range(4)], POOL | SPEEDS, "makespan", 6, id="own speeds"),
        pytest.param(APART, ONE, "flow_time", 30, id="a queue for an operator"),
        pytest.param(APART, JIG | {"tool_count": {0: 2}}, "makespan", 6, id="two of a tool"),
        pytest.param(APART, JIG, "flow_time", 30, id="a queue for a tool"),
        pytest.param(
            [[{0: 9}], [{0: 6}], [{0: 6}]],
            OVEN | {"size": {0: 6, 1: 4, 2: 5}},
            *("makespan", 15),
            id="an oven's capacity",
        ),
        pytest.param(
            [[{0: 3}]] * 3, OVEN | {"family": {0: "a", 1: "a"}}, "makespan", 6, id="its families"
        ),
        pytest.param([[{0: 3}]] * 3, {"unlimited": {0: True}}, "flow_time", 9, id="no queue"),
        pytest.param(
            [[{0: 10}, {1: 5}]], {"overlap": {0: Decimal("0.2")}}, "flow_time", 11, id="last share"
        ),
        pytest.param(
            [[{0: 5}, {1: 10}]], {"overlap": {0: Decimal("0.2")}}, "makespan", 11, id="first share"
        ),
    ],
)
def test_is_tight_where_one_resource_or_process_decides(jobs, stated, objective, optimum):
    instance = with_rules(Instance.from_jobs(jobs), StatedRules(**stated))
    bound = cost_bound(instance, Objective.of(instance, objective))
    assert bound == best_plan(instance, objective).figures[1] == optimum


def test_an_oven_is_priced_by_its_loads_and_an_unlimited_machine_is_free():
    plain = Instance.from_jobs([[{0: 20}, {1: 10}, {2: 50}]] * 4)
    stated = StatedRules(capacity={0: 4}, unlimited={2: True})
    oven, machine, unlimited = machine_prices(with_rules(plain, stated))
    assert unlimited == 0 < oven < machine == TOP_PRICE


def test_counts_in_ticks():
    instance = Instance.from_jobs([[{0: 0.25}], [{0: 1.5}]])
    assert (lower_bound(instance), brute_force(instance)) == (175, 1.75)


def test_least_times_stay_within_each_job():
    instance = Instance.from_jobs([[{0: 4, 1: 2}, {1: 5}, {0: 1}], [{0: 7}, {1: 3}]])
    shortest, head, tail = (times.tolist() for times in least_times(instance))
    assert (shortest, head, tail) == ([2, 5, 1, 7, 3], [0, 2, 7, 0, 7], [6, 1, 0, 3, 0])


def test_is_never_above_the_best_known_makespan(public_instances):
    present = [e for e in catalogue.entries() if (public_instances / f"{e.name}.txt").is_file()]
    assert present
    assert [e.name for e in present if lower_bound(read(e.name)) > e.best_known] == []


def test_least_times_are_worked_out_once_for_each_instance():
    first, equal = generate(3, 3, seed=0), generate(3, 3, seed=0)
    assert least_times(first) is least_times(first) is not least_times(equal)
