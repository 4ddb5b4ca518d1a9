import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import InputWarning, Instance, generate, solve
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._search.exact import search as exact
from tests.brute_force import optimum
from tests.ruled_shops import tiny_ruled_shops

UNTIMED = {"search": "exact", "time_limit": None, "iterations": 1, "threads": 1}


@settings(max_examples=40)
@given(tiny_ruled_shops(), st.sampled_from(["makespan", "tardiness", "flow_time"]))
def test_finds_the_optimum_and_calls_it_so_only_if_no_schedule_is_better(shop, name):
    result, objective = solve(shop, objective=name, **UNTIMED), Objective.of(shop, name)
    ours, anyones = (optimum(shop, name, any_tie_order=free) for free in (False, True))
    found = (objective.cost(result.schedule._job_end_ticks), result.schedule.makespan_ticks)
    assert found == ours
    assert result.status == ("optimal" if ours == anyones else "exhausted")
    assert result.objective_bound == objective.value(anyones[0])
    assert result.lower_bound <= optimum(shop, any_tie_order=True)[0]


def test_the_least_makespan_at_the_least_tardiness_is_no_bound_on_the_makespan():
    plain = Instance.from_jobs([[{0: 1}, {1: 9}], [{0: 5}], [{0: 3}]])
    result = solve(with_rules(plain, StatedRules(due={1: 5})), **UNTIMED)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", 15, 10)


def test_long_queues_with_changeovers_go_to_the_memetic_search(monkeypatch):
    monkeypatch.delattr(exact, "run_cpsat")
    shop = generate(120, 1, operations=(2, 2), changeovers=(1, 9))
    with pytest.warns(InputWarning, match="57,600 variables .* memetic search gets all the time"):
        result = solve(shop, **UNTIMED)
    assert result.schedule == solve(shop, **UNTIMED | {"search": "memetic"}).schedule


def with_many_breaks(**rules):
    stated = StatedRules(
        breaks={0: [(time, time + 1) for time in range(1, 60_000, 2)]},
        changeovers=[Changeover(None, None, None, 1)],
        **rules,
    )
    return with_rules(Instance.from_jobs([[{0: 2}]] * 3), stated)


def test_so_do_thousands_of_breaks_that_only_the_warm_up_shows_to_matter(monkeypatch):
    monkeypatch.delattr(exact, "run_cpsat")
    shop = with_many_breaks(due={0: 0, 1: 0, 2: 0}, weight={0: 10_000, 1: 10_000})
    with pytest.warns(InputWarning, match="over its limit"):
        assert solve(shop, **UNTIMED).tardiness == 10_000 * (3 + 9) + 15


def test_a_job_without_a_due_date_does_not_bring_the_whole_calendar_into_the_model():
    result = solve(with_many_breaks(due={0: 0, 1: 0}), **UNTIMED)
    assert (result.status, result.tardiness, result.makespan) == ("optimal", 3 + 9, 15)


@pytest.mark.parametrize(("time_limit", "status"), [(None, "exhausted"), (600, "iterations")])
def test_time_that_a_loose_model_leaves_goes_back_to_the_memetic_search(time_limit, status):
    """The model's changeovers take no operator, so its optimum is only a bound."""
    stated = StatedRules(
        operators=["Setter"],
        machine_crew=dict.fromkeys([0, 1], Crew([0])),
        machine_family=dict.fromkeys([0, 1], "z"),
        changeovers=[Changeover(None, None, None, 3)],
    )
    shop = with_rules(Instance.from_jobs([[{0: 2}], [{1: 2}]]), stated)
    result = solve(shop, **UNTIMED | {"time_limit": time_limit})
    assert (result.status, result.makespan, result.lower_bound) == (status, 10, 7)


def test_a_plan_that_must_miss_a_pin_is_not_called_optimal_and_has_a_true_bound():
    plain = Instance.from_jobs([[{0: 9}], [{0: 2}]])
    with pytest.warns(InputWarning):
        result = solve(with_rules(plain, StatedRules(pin_start={0: 0, 1: 1})), **UNTIMED)
    assert (result.status, result.makespan, result.lower_bound) == ("exhausted", 11, 11)
    assert result.schedule.start_ticks.tolist() == [2, 0]


def test_very_many_pairs_of_options_and_operators_go_to_the_memetic_search(monkeypatch):
    monkeypatch.delattr(exact, "run_cpsat")
    crews = {0: Crew(range(600)), 1: Crew(range(1, 601))}
    stated = StatedRules(operators=list(map(str, range(601))), machine_crew=crews)
    shop = with_rules(Instance.from_jobs([[{0: 2}, {1: 3}]] * 50), stated)
    with pytest.warns(InputWarning, match="60,000 variables"):
        assert solve(shop, **UNTIMED).makespan == 152
