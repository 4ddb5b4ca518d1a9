"""Islands whose workers are objects in this process. tests/cli/test_ray.py has them on Ray."""

import pickle
import threading
from collections import Counter
from concurrent.futures import Future
from contextlib import contextmanager

import pytest

from fjsp_torch import InputError, InputWarning, generate, solve, solve_many
from fjsp_torch._search.core import periods
from fjsp_torch._search.islands import cluster, on_ray, running
from fjsp_torch._search.islands.island import Island
from fjsp_torch._search.islands.pool import WorkerLost
from fjsp_torch._search.memetic import annealing
from fjsp_torch.bench._islands import LocalPool

SHOP = generate(10, 8, operations=(8, 8), options=(1, 2), seed=7)
DUE = generate(10, 5, due=(1.0, 1.4), changeovers=(0, 5), breaks=(5, 20), seed=1)
STAFFED = generate(8, 5, operators=3, tools=1, seed=1)
LARGE = generate(100, 80, operations=(25, 25), options=(1, 2))
ON_SHIFTS = generate(20, 8, due=(1.2, 2), operators=6, shifts=(20, 60), seed=3)
BRIEF = {"name": "memetic", "steps": 30}
UNTIMED = {"time_limit": None, "iterations": 3, "threads": 1, "backend": "cpu"}


class MortalPool(LocalPool):
    """It counts and pickles the calls. `doomed` workers die at their second piece of work."""

    def __init__(self, count, calls, doomed):
        super().__init__(count)
        self.calls, self.doomed = calls, doomed

    def call(self, number, method, *arguments):
        self.calls[method, number] += 1
        if number in self.doomed and self.calls[method, number] > 1:
            (dead := Future()).set_exception(WorkerLost())
            return dead
        return super().call(number, method, *pickle.loads(pickle.dumps(arguments)))


@pytest.fixture(autouse=True)
def workers(monkeypatch):
    class Workers:
        calls, doomed = Counter(), set()

    @contextmanager
    def pool(islands, threads, backend):
        with MortalPool(islands, Workers.calls, Workers.doomed) as made:
            yield made

    monkeypatch.setattr(running, "ray_pool", pool)
    return Workers


@pytest.fixture
def received(monkeypatch):
    """The number of schedules that have reached each island."""
    counts, receive = Counter(), Island.receive

    def counting(island):
        batches = receive(island)
        counts.update(island for batch in batches for _ in batch.makespan)
        return batches

    monkeypatch.setattr(Island, "receive", counting)
    return counts


@pytest.mark.parametrize(
    ("shop", "search", "iterations"),
    [
        (SHOP, {"name": "meta2", "patience": 1}, 3),
        (SHOP, BRIEF, 3),
        (DUE, BRIEF, 3),
        (STAFFED, BRIEF, 3),
    ],
)
def test_islands_trade_members_and_repeat_their_result(received, shop, search, iterations):
    setting = UNTIMED | {"search": search, "iterations": iterations, "islands": 3}
    one, two = (solve(shop, **setting) for _ in range(2))
    assert len(received) == 2 * 3
    assert (one.schedule, one.evaluations) == (two.schedule, two.evaluations)
    assert (one.status, one.iterations) == ("iterations", iterations)
    assert one.objective_value < solve(shop, iterations=0).objective_value


def test_islands_that_each_anneal_one_schedule_trade_it(monkeypatch, received):
    monkeypatch.setattr(annealing, "_MOST_CROSSED_OPERATIONS", 0)
    solve(DUE, search=BRIEF, islands=2, **UNTIMED)
    assert list(received.values()) == [3, 3]


def test_under_a_time_limit_islands_trade_and_report_until_they_are_stopped(received):
    stop, seen = threading.Event(), []

    def watch(result):
        seen.append(result)
        if len(received) == 2 and result.iterations:
            stop.set()

    result = solve(SHOP, search=BRIEF, islands=2, time_limit=200, on_progress=watch, stop=stop)
    assert result.status == "interrupted" and result.makespan <= seen[-1].makespan


def test_the_time_limit_the_target_and_init_hold():
    assert solve(SHOP, islands=2, time_limit=0.05).status == "time_limit"
    good = solve(SHOP, search="memetic", **UNTIMED)
    target = good.makespan + 3
    reached = solve(SHOP, search="memetic", islands=2, target=target, time_limit=None)
    assert reached.status == "target" and reached.makespan <= target
    kept = solve(SHOP, search=BRIEF | {"steps": 1}, islands=2, init=good, **UNTIMED)
    assert kept.makespan <= good.makespan


@pytest.mark.parametrize("doomed", [{1}, {0, 1}])
def test_a_dead_island_costs_only_its_own_work(workers, doomed):
    workers.doomed |= doomed
    with pytest.warns(InputWarning, match="has died") as warned:
        result = solve(SHOP, search=BRIEF, islands=2, **UNTIMED)
    assert (len(warned), result.status, result.iterations) == (len(doomed), "iterations", 3)


@pytest.mark.filterwarnings("ignore:island . has died")
@pytest.mark.parametrize(
    ("shop", "search", "doomed"),
    [
        (LARGE, BRIEF, set()),
        (LARGE, BRIEF, {0}),
        (LARGE, BRIEF, {0, 1, 2}),
        (SHOP, "paper", {1}),
        (ON_SHIFTS, "memetic", {1}),
    ],
)
def test_shared_work_gives_the_result_of_one_process_whoever_dies(workers, shop, search, doomed):
    workers.doomed |= doomed
    setting = UNTIMED | {"search": search, "iterations": 2}
    shared, alone = solve(shop, islands=3, **setting), solve(shop, **setting)
    assert (shared.schedule, shared.evaluations) == (alone.schedule, alone.evaluations)
    assert workers.calls["do", 0] >= 2 and workers.calls["do", 1] >= 2


def test_the_walks_in_windows_are_shared_out_and_repeat(workers):
    setting = UNTIMED | {"search": "meta2", "iterations": 1, "islands": 2}
    assert solve(LARGE, **setting).schedule == solve(LARGE, **setting).schedule
    assert workers.calls["do", 1] == 2


def test_periods_are_shared_out(monkeypatch, workers):
    monkeypatch.setattr(annealing, "_MOST_CROSSED_OPERATIONS", 0)
    for module in (periods, running):
        monkeypatch.setattr(module, "most_periods", lambda shop: 2)
    setting = UNTIMED | {"search": BRIEF}
    assert solve(DUE, islands=2, **setting).schedule == solve(DUE, **setting).schedule
    assert workers.calls["do", 1] > 3


def test_a_replan_keeps_its_past_on_islands(workers):
    old = solve(DUE, search=BRIEF, **UNTIMED | {"iterations": 0})
    setting = UNTIMED | {"init": old, "now": old.makespan // 3, "iterations": 2}
    assert solve(DUE, islands=2, **setting).schedule == solve(DUE, **setting).schedule
    assert workers.calls["do", 1]


def test_an_error_on_an_island_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(Island, "send", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve(SHOP, search=BRIEF, islands=2, **UNTIMED)


@pytest.mark.parametrize("search", ["dispatch", lambda context: None])
def test_other_searches_say_that_they_stay_in_one_process(workers, search):
    with pytest.warns(InputWarning, match="cannot use islands"):
        solve(SHOP, search=search, islands=2, **UNTIMED)
    assert not workers.calls


@pytest.mark.parametrize("options", [{"islands": 0}, {"islands": 2, "backend": "cuda:1"}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="island"):
        solve(SHOP, **options)


def test_many_short_searches_refuse_islands():
    with pytest.raises(InputError, match="islands: solve_many"):
        solve_many([SHOP], islands=2)


@pytest.mark.parametrize(
    ("nodes", "islands", "threads", "expected"),
    [([8, 8], 2, None, (8, 8)), ([8, 8], 3, None, (4, 4)), ([0, 16, 2], 3, 2, (2, 2))],
)
def test_cores_are_shared_equally(monkeypatch, nodes, islands, threads, expected):
    monkeypatch.setattr(cluster, "amounts", lambda resource: nodes)
    assert on_ray._cores_and_threads(islands, threads) == expected


def test_too_few_cores_are_shared_with_a_warning_or_else_refused(monkeypatch):
    monkeypatch.setattr(cluster, "amounts", lambda resource: [2])
    with pytest.warns(InputWarning, match="each island is slower"):
        assert on_ray._cores_and_threads(5, None) == (0.333, 1)
    with pytest.raises(InputError, match="at most 8"):
        on_ray._cores_and_threads(9, None)
