"""What every search promises."""

import threading

import pytest
import torch
from hypothesis import given, settings

from fjsp_torch import InputError, InputWarning, Instance, Schedule, generate, read, solve
from tests.shops import brute_force, seeds, shops, tiny_shops

SEARCHES = ["paper", "meta2", "memetic"]
# Small budgets, so that a few iterations reach restarts and replacement.
BRISK = {
    "paper": {"name": "paper", "tenure": 3},
    "meta2": {"name": "meta2", "patience": 2, "neighbours": 6},
    "memetic": {"name": "memetic", "population": 5},
}
DEMO = read("demo")  # its lower bound is below its optimum, so no search ends early


def untimed(instance, search, iterations=6, **options):
    search = BRISK.get(search, search) if isinstance(search, str) else search
    return solve(instance, search=search, time_limit=None, iterations=iterations, **options)


@pytest.mark.parametrize("search", SEARCHES)
@given(tiny_shops(), seeds)
def test_bound_and_makespan_enclose_the_optimum(search, instance, seed):
    result = untimed(instance, search, seed=seed)
    assert result.lower_bound <= brute_force(instance) <= result.makespan
    assert (result.status == "optimal") == (result.lower_bound == result.makespan)


@settings(max_examples=25)
@given(tiny_shops())
def test_memetic_finds_and_exact_proves_the_optimum(instance):
    optimum = brute_force(instance)
    assert untimed(instance, "memetic", iterations=20).makespan == optimum
    proof = untimed(instance, "exact", iterations=1)
    assert (proof.makespan, proof.lower_bound, proof.status) == (optimum, optimum, "optimal")


@pytest.mark.parametrize("search", SEARCHES)
@given(shops(jobs=8, operations=6, machines=5), seeds)
def test_the_schedule_does_not_depend_on_p_or_threads(search, instance, seed):
    one, other = (
        untimed(instance, search, seed=seed, p=p, threads=threads)
        for p, threads in ((128, 1), (3, 2))
    )
    assert one.schedule == other.schedule
    assert (one.iterations, one.evaluations) == (other.iterations, other.evaluations)


@pytest.mark.parametrize("inner", ["insa", {"name": "tsab", "steps": 3}], ids=["insa", "tsab"])
@pytest.mark.parametrize("search", ["paper", "meta2"])
def test_the_schedule_does_not_depend_on_the_back_end(search, inner):
    instance = generate(5, 4, operations=(4, 4), durations=(0, 9), seed=1)
    compiled, plain = (untimed(instance, search, inner=inner, backend=b) for b in ("cpu", "torch"))
    assert (compiled.backend, plain.backend, plain.iterations) == ("cpu", "torch", 6)
    assert compiled.schedule == plain.schedule


def test_memetic_says_that_it_cannot_use_the_torch_back_end():
    with pytest.warns(InputWarning, match="using backend=cpu"):
        result = untimed(DEMO, "memetic", backend="torch")
    assert (result.backend, result.schedule) == ("cpu", untimed(DEMO, "memetic").schedule)


@pytest.mark.parametrize("search", ["meta2", "memetic"])
def test_seeds_differ(search):
    assert untimed(DEMO, search, 20, seed=0).schedule != untimed(DEMO, search, 20, seed=1).schedule


@pytest.mark.parametrize("search", SEARCHES)
def test_history_falls_to_the_makespan(search):
    result = untimed(DEMO, search, iterations=10)
    makespans = [makespan for _, _, makespan in result.history]
    assert (result.status, result.iterations) == ("iterations", 10)
    assert len(makespans) > 1
    assert makespans == sorted(set(makespans), reverse=True)
    assert makespans[-1] == result.makespan


@pytest.mark.parametrize("search", [*SEARCHES, "exact"])
@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_there_is_an_answer_however_short_the_time(search, time_limit):
    instance = generate(100, 100, operations=(60, 60))
    result = solve(instance, search=search, inner="tsab_full", time_limit=time_limit)
    assert result.status == "time_limit"
    assert result.makespan > result.lower_bound > 0


@pytest.mark.parametrize("search", [*SEARCHES, "exact"])
def test_init_is_never_made_worse(search):
    good = untimed(DEMO, "memetic", iterations=30).schedule
    result = solve(DEMO, search=search, time_limit=0.05, init=good)
    assert result.makespan <= result.history[0][2] == good.makespan


@pytest.mark.parametrize("search", SEARCHES)
def test_stop_ends_an_unlimited_search(search):
    stop, seen = threading.Event(), []

    def on_progress(result):
        seen.append(result)
        stop.set()

    result = solve(DEMO, search=search, time_limit=None, on_progress=on_progress, stop=stop)
    assert (seen[0].status, result.status) == ("running", "interrupted")
    assert result.makespan <= seen[0].makespan


def test_an_interrupt_in_the_callers_thread_leaves_nothing_behind():
    def interrupt(_):
        raise KeyboardInterrupt

    before = threading.active_count(), torch.get_num_threads()
    with pytest.raises(KeyboardInterrupt):
        solve(DEMO, inner="tsab_full", time_limit=None, on_progress=interrupt)
    assert (threading.active_count(), torch.get_num_threads()) == before


@pytest.mark.parametrize("search", [*SEARCHES, "exact"])
def test_a_search_stops_at_the_first_schedule_that_meets_the_target(search):
    target = untimed(DEMO, search, iterations=0).history[0][2] - 5
    result = solve(DEMO, search=search, time_limit=None, target=target, threads=1)
    assert result.status == "target"
    assert result.history[-2][2] > target >= result.makespan


def test_a_plan_with_a_miss_meets_no_target():
    shop = read(
        {"jobs": [{"release": 3, "operations": [{"options": {"A": 1}, "pin": {"start": 0}}]}]}
    )
    with pytest.warns(InputWarning, match="misses"):
        assert untimed(shop, "memetic", iterations=1, target=100).status != "target"


def test_the_target_of_a_replan_is_on_the_whole_shop():
    first = untimed(DEMO, "meta2", iterations=0).schedule
    options = {"objective": "flow_time", "init": first, "now": 50, "stability": 0, "threads": 1}
    result = solve(DEMO, time_limit=None, target=first.flow_time - 1, **options)
    assert result.status == "target" and result.objective_value < first.flow_time


def test_a_least_flow_time_is_optimal_only_with_the_least_makespan():
    """Every order of the jobs has the same flow time, since only the first has any weight."""
    jobs = [{"weight": weight, "operations": [{"A": 2, "B": 2}]} for weight in (1, 0, 0, 0)]
    shop = read({"jobs": jobs})
    all_on_one = Schedule(shop, [0, 0, 0, 0], [0, 2, 4, 6])
    result = untimed(shop, None, objective="flow_time", init=all_on_one)
    assert (result.objective_value, result.makespan, result.status) == (2, 4, "optimal")


def test_a_classic_job_shop_is_still_searched():
    instance = generate(10, 8, operations=(8, 8), options=(1, 1), seed=3)
    assert untimed(instance, "paper").status == "exhausted"
    result = untimed(instance, "meta2")
    assert result.makespan < result.history[0][2]


@pytest.mark.parametrize("search", SEARCHES)
def test_iterations_go_on_when_every_move_is_tabu(search):
    instance = generate(6, 6, operations=(6, 6), options=(1, 2), seed=7)
    assert untimed(instance, {"name": search, "tenure": 1000}, 60).iterations == 60


@pytest.mark.parametrize("search", SEARCHES)
def test_the_largest_durations_do_not_overflow(search):
    scale = 10**9 // sum(max(options.values()) for job in DEMO.to_jobs() for options in job)
    jobs = [[{m: t * scale for m, t in each.items()} for each in job] for job in DEMO.to_jobs()]
    result = untimed(Instance.from_jobs(jobs), search)
    assert result.makespan % scale == 0
    assert result.lower_bound < result.makespan < result.history[0][2]


def test_decimal_times_come_back_in_the_users_units():
    result = solve(Instance.from_jobs([[{"saw": 0.1}, {"saw": 0.7, "mill": 0.2}]]))
    assert (result.makespan, result.lower_bound, result.status) == (0.3, 0.3, "optimal")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "memtic"}, "search: expected one of paper, meta2, memetic, exact"),
        ({"search": {"name": "meta2", "tenur": 3}}, "search.tenur: meta2 has no .* tenure"),
        ({"search": {"name": "meta2", "tenure": 1.5}}, "search.tenure: expected a whole number"),
        ({"search": {"name": "memetic", "thrift": "x"}}, "search.thrift: expected a number"),
        ({"inner": {"name": "tsab", "tenure": 0}}, "inner.tenure: .* from 1 to 1000, found 0"),
        ({"p": 0}, "p: expected a whole number"),
        ({"threads": True}, "threads: expected a whole number"),
        ({"time_limit": float("nan")}, "time_limit: expected a number"),
        ({"iterations": -1}, "iterations: expected a whole number"),
        ({"target": "low"}, "target: expected a number"),
        ({"seed": -1}, "seed: expected a whole number"),
        ({"backend": "gpu"}, "backend: expected auto"),
        ({"init": 7}, "init: expected a Schedule"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(DEMO, **options)


def test_init_must_be_of_the_same_instance():
    with pytest.raises(InputError, match="init: expected a Schedule of"):
        solve(DEMO, init=untimed(generate(10, 6), "meta2", 0).schedule)
