"""Every search honours every rule and objective, and claims only what is true."""

import json
import runpy

import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import InputError, Schedule, evaluate, generate, read, solve, write
from fjsp_torch._problem.objective import Objective
from fjsp_torch._search.core.population import Population
from fjsp_torch._search.memetic.annealing import Annealing
from fjsp_torch._search.memetic.effort import Effort
from tests.brute_force import optimum
from tests.ops.test_ruled_kernels import EVERY_RULE
from tests.ruled_shops import RESOURCE_KINDS, resource_shop, ruled_shops, tiny_ruled_shops
from tests.shops import random_assignments

SEARCHES = ["paper", "meta2", "memetic"]
PLANT = generate(12, 4, breaks=(5, 20), **EVERY_RULE)
UNTIMED = {"time_limit": None, "iterations": 4}
OBJECTIVES = ["tardiness", "makespan", "flow_time"]


@pytest.mark.parametrize("search", SEARCHES)
@settings(max_examples=25)
@given(tiny_ruled_shops(), st.sampled_from(OBJECTIVES))
def test_bounds_and_proofs_against_brute_force(search, instance, objective):
    result = solve(instance, search=search, objective=objective, **UNTIMED)
    least, its_makespan = optimum(instance, objective)
    cost = Objective.of(instance, objective).cost(result.schedule._job_end_ticks)
    assert result.objective_bound <= least <= cost == result.objective_value
    assert result.lower_bound <= its_makespan
    if result.status == "optimal":
        assert (cost, result.makespan) == (least, its_makespan)


def test_memetic_finds_the_optimum_of_nearly_every_tiny_shop():
    """It is a heuristic, so it may miss a few."""
    limits, missed = {"time_limit": None, "iterations": 10, "threads": 1}, []
    for seed in range(45):
        shop = resource_shop(seed, 3, 3, 3, without=RESOURCE_KINDS, most=5)
        objective = OBJECTIVES[seed % 3]
        result = solve(shop, search="memetic", objective=objective, **limits)
        found, best = (result.objective_value, result.makespan), optimum(shop, objective)
        assert found >= best
        missed += [seed] * (found > best)
    assert len(missed) <= 3


@pytest.mark.parametrize("search", SEARCHES)
def test_the_contracts_checker_agrees(public_rules, tmp_path, search):
    plant = runpy.run_path(public_rules / "plant.py")["plant"](12, 1)
    write(solve(read(plant), search=search, **UNTIMED), tmp_path / "result.json")
    result = json.loads((tmp_path / "result.json").read_text())
    assert runpy.run_path(public_rules / "check_rules.py")["faults"](plant, result) == []


def test_the_default_search_and_objective_follow_the_shop():
    def chosen(instance, **options):
        result = solve(instance, iterations=0, **options)
        return result.search, result.objective

    assert chosen(PLANT) == ("memetic", "tardiness")
    assert chosen(PLANT, search="meta2", objective="makespan") == ("meta2", "makespan")
    assert chosen(generate(3, 2, lags=(1, 2))) == ("memetic", "makespan")
    assert chosen(generate(3, 2), objective="flow_time") == ("memetic", "flow_time")


@pytest.mark.parametrize("search", SEARCHES)
def test_history_follows_the_objective_and_keeps_the_makespan(search):
    result = solve(PLANT, search=search, time_limit=None, iterations=10)
    values = [value for _, _, value in result._objective_history]
    assert values == sorted(values, reverse=True) and values[0] > values[-1] == result.tardiness
    assert result.history[-1][2] == result.makespan != result.tardiness


@pytest.mark.parametrize("search", SEARCHES)
def test_a_seed_gives_one_schedule_whatever_the_threads(search):
    one, two = (
        solve(PLANT, search=search, threads=n, p=p, **UNTIMED) for n, p in ((1, 5), (2, 64))
    )
    assert one.schedule == two.schedule


def test_with_no_order_late_the_makespan_still_falls():
    instance = generate(12, 4, due=(50, 60), changeovers=(1, 9))
    first, later = (solve(instance, time_limit=None, iterations=n) for n in (0, 5))
    assert first.tardiness == later.tardiness == 0 and later.makespan < 0.95 * first.makespan


@pytest.mark.parametrize("search", SEARCHES)
@settings(max_examples=15)
@given(ruled_shops(), st.sampled_from(OBJECTIVES))
def test_init_stays_unless_it_is_beaten(search, instance, objective):
    first = solve(instance, objective=objective, **UNTIMED)
    again = solve(
        instance, search=search, objective=objective, init=first.schedule, seed=1, **UNTIMED
    )
    is_better = (again.objective_value, again.makespan) < (first.objective_value, first.makespan)
    assert is_better or again.schedule == first.schedule


def test_a_budget_too_small_for_a_population_goes_to_one_annealing(monkeypatch):
    monkeypatch.setattr(Effort, "fixed", lambda operations: Effort(4, 500, scale=0.01))
    monkeypatch.delattr(Annealing, "breed")
    monkeypatch.delattr(Population, "breed")
    dispatched, annealed = (solve(PLANT, time_limit=None, iterations=n) for n in (0, 4))
    assert annealed.iterations == 4 and annealed.tardiness < 0.9 * dispatched.tardiness


@pytest.mark.parametrize("search", SEARCHES)
def test_no_time_at_all_still_gives_a_schedule(search):
    assert isinstance(solve(PLANT, search=search, time_limit=0).schedule, Schedule)


@pytest.mark.parametrize("inner", ["insa", "tsab"])
def test_evaluate(inner):
    assignments = torch.tensor(random_assignments(PLANT, 3))
    found = evaluate(PLANT, assignments, inner)
    schedules = [found.schedule(i) for i in range(3)]
    assert found.objective_value.tolist() == [schedule.tardiness for schedule in schedules]
    assert found.makespan.tolist() == [schedule.makespan for schedule in schedules]
    assert [schedule.assignment.tolist() for schedule in schedules] == assignments.tolist()
    by_flow = evaluate(PLANT, assignments, inner, objective="flow_time")
    assert by_flow.objective_value[0] == by_flow.schedule(0).flow_time


def test_the_torch_back_end_names_the_one_to_use():
    with pytest.raises(InputError, match=r"backend=torch .* use backend=cpu"):
        solve(PLANT, search="meta2", backend="torch", **UNTIMED)
    with pytest.raises(InputError, match=r"backend=torch .* use backend=cpu"):
        evaluate(PLANT, random_assignments(PLANT, 1), backend="torch")


def test_an_unknown_objective():
    with pytest.raises(InputError, match="objective: expected one of auto, makespan, tardiness"):
        solve(PLANT, objective="lateness")
