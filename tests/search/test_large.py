"""Large plain shops: their first schedules, and the search over their windows."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from fjsp_torch import Instance, generate, solve
from fjsp_torch._problem.bounds import lower_bound
from fjsp_torch._problem.prices import machine_prices
from fjsp_torch._search.core import large, periods, smoothing
from fjsp_torch._search.core.construction import balanced, global_minimum
from tests.shops import seeds, shops

both = pytest.mark.parametrize("search", ["meta2", "memetic"])


@pytest.fixture(autouse=True, scope="module")
def small_windows():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large, "_LEAST_WINDOW", 3)
        patch.setattr(large, "_WINDOW_PER_MACHINE", 1)
        patch.setattr("fjsp_torch._search.core.start._STAGES", 2)
        yield


def untimed(instance, search, iterations, **options):
    return solve(instance, search=search, time_limit=None, iterations=iterations, **options)


def packed_shop(machines, operations, horizon, seed):
    """No machine is ever idle in its best schedule, where jobs go on as soon as they can."""
    rng = np.random.default_rng(seed)
    pieces = []
    for machine in range(machines):
        cuts = [0, *np.sort(rng.choice(horizon - 1, operations - 1, replace=False) + 1), horizon]
        pieces += [(start, end, machine) for start, end in itertools.pairwise(cuts)]
    jobs, ends = [], []
    for start, end, machine in sorted(pieces):
        free = [j for j, done in enumerate(ends) if done <= start and machine not in jobs[j][-1]]
        job = max(free, key=ends.__getitem__, default=len(jobs))
        jobs[job : job + 1] = [[*(jobs[job] if free else []), {machine: int(end - start)}]]
        ends[job : job + 1] = [end]
    return Instance.from_jobs(jobs)


def test_the_relaxation_sees_what_dispatching_cannot():
    result = untimed(packed_shop(40, 30, 100_000, seed=0), "memetic", 1)
    before_any_search = [makespan for _, iteration, makespan in result.history if iteration == 0]
    assert before_any_search[0] > 130_000 and before_any_search[-1] < 110_000


def test_balanced_machines_come_nearer_the_bound_than_the_papers_step_0():
    instance = generate(300, 10, operations=(10, 10))
    even, papers = (
        np.bincount(assignment, instance.ticks_on(assignment)).max() / lower_bound(instance)
        for assignment in (balanced(instance, machine_prices(instance)), global_minimum(instance))
    )
    assert even < 1.02 < 1.04 < papers


@both
@settings(max_examples=15)
@given(shops(jobs=8, operations=6, machines=4), seeds)
def test_the_schedule_does_not_depend_on_p_or_threads(search, instance, seed):
    one, other = (
        untimed(instance, search, 3, seed=seed, p=p, threads=threads)
        for p, threads in ((128, 1), (3, 2))
    )
    assert (one.schedule, one.evaluations) == (other.schedule, other.evaluations)


def test_nor_on_the_back_end():
    instance = generate(8, 4, operations=(6, 6), seed=1)
    compiled, plain = (untimed(instance, "meta2", 3, backend=name) for name in ("cpu", "torch"))
    assert compiled.iterations == 3 and compiled.schedule == plain.schedule


@both
@pytest.mark.parametrize("options", [(1, 1), (1, 3)], ids=["classic", "flexible"])
def test_rounds_over_windows_improve_on_the_first_schedules(monkeypatch, search, options):
    monkeypatch.setattr(large, "_LEAST_WINDOW", 100)
    instance = generate(20, 20, operations=(20, 20), options=options)
    first, later = (untimed(instance, search, rounds) for rounds in (1, 15))
    assert later.makespan < 0.99 * first.makespan


@both
def test_more_lanes_than_windows_all_get_work(monkeypatch, search):
    monkeypatch.setattr(large, "_LEAST_WINDOW", 130)
    instance = generate(20, 20, operations=(20, 20), options=(1, 1))
    one, many = (
        solve(instance, search=search, time_limit=600, iterations=1, threads=n) for n in (1, 24)
    )
    assert many.evaluations - one.evaluations >= 16


@both
@pytest.mark.parametrize("options", [(1, 1), (1, 3)], ids=["classic", "flexible"])
def test_an_annealing_comes_first_where_the_bound_is_far(monkeypatch, search, options):
    monkeypatch.setattr(large, "_LEAST_WINDOW", 100)
    stages = spy_on_stages(monkeypatch)
    instance = generate(20, 20, operations=(20, 20), options=options)
    result = untimed(instance, search, 30)
    softness = [parameters["hot"] for parameters in stages]
    assert len(stages) == {"meta2": 12, "memetic": 23}[search]
    assert softness == sorted(set(softness), reverse=True)
    makespans = [makespan for _, iteration, makespan in result.history if iteration < len(stages)]
    assert makespans[-1] < 0.9 * makespans[0]

    stages.clear()
    untimed(instance, search, 30, init=result.schedule)
    assert stages == [], "a good plan is continued, not annealed anew"


def test_periods_of_a_plain_shop_fit_together(monkeypatch):
    monkeypatch.setattr(large, "_LEAST_WINDOW", 100)
    monkeypatch.setattr(periods, "most_periods", lambda shop: 2)
    stages = spy_on_stages(monkeypatch)
    instance = generate(20, 20, operations=(20, 20))
    result = solve(instance, search="memetic", time_limit=600, iterations=20, threads=2)
    makespans = [makespan for _, iteration, makespan in result.history if iteration < len(stages)]
    assert len(stages) == 15 and makespans[-1] < 0.9 * makespans[0]


def spy_on_stages(monkeypatch):
    stages = []

    def annealed(*arguments):
        stages.append(arguments[-1])
        return periods.annealed_in_periods(*arguments)

    monkeypatch.setattr(smoothing, "annealed_in_periods", annealed)
    return stages
