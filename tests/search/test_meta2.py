"""The batch of walks: how wide it is, and that its moves do what they are for."""

import pytest

from fjsp_torch import Instance, Schedule, generate, read, solve
from fjsp_torch._ops.backend import Backend
from fjsp_torch._search.core.population import Population

SHOP = generate(10, 6, operations=(6, 6), seed=2)


@pytest.fixture
def calls(monkeypatch):
    """The walks, the neighbours and the iterations of each call of the back end."""
    seen, repeat = [], Backend.repeat

    def counted(backend, walks, steps, iterations, p):
        seen.append((walks.walks, walks.neighbours.candidates, iterations))
        repeat(backend, walks, steps, iterations, p)

    monkeypatch.setattr(Backend, "repeat", counted)
    return seen


def test_many_iterations_run_in_one_call_and_the_limit_on_them_is_exact(calls):
    result = solve(read("demo"), time_limit=None, iterations=160)
    assert calls == [(56, 112, 150), (56, 112, 10)] and result.iterations == 160
    assert result.evaluations == pytest.approx(160 * 112, abs=150)


def test_a_larger_budget_gets_more_walks_up_to_a_limit(calls):
    for seconds in (5, 40, 10**6):
        solve(read("demo"), time_limit=seconds, threads=1, iterations=1)
    assert [walks for walks, _, _ in calls] == [56, 112, 256]


def test_no_number_of_neighbours_makes_a_batch_too_large(calls, monkeypatch):
    monkeypatch.setattr("fjsp_torch._search.meta2.walks._MOST_CELLS", 168 * SHOP.num_operations)
    search = {"name": "meta2", "neighbours": 10**6}
    solve(SHOP, search=search, inner="insa", time_limit=None, iterations=1)
    assert calls == [(56, 168, 1)]


@pytest.mark.parametrize("search", ["meta2", "memetic"])
def test_no_survivors_are_chosen_once_the_budget_is_gone(monkeypatch, search):
    monkeypatch.delattr(Population, "select")
    assert solve(read("demo"), search=search, time_limit=None, iterations=1).iterations == 1


def test_the_first_releases_parameters_still_search():
    search = {"name": "meta2", "tenure": 2, "neighbours": 96, "patience": 200, "thrift": 0.7}
    result = solve(SHOP, search=search, time_limit=None, iterations=5)
    assert result.makespan < result.history[0][2]


def test_full_machines_are_balanced_in_one_step(monkeypatch):
    """Loads of 9 and 7: every transfer makes them worse, and one exchange makes them equal."""
    monkeypatch.setattr("fjsp_torch._search.meta2.search._RANDOM_START_OPERATIONS", 3)  # no luck
    instance = Instance.from_jobs([[{0: time, 1: time}] for time in (5, 4, 4, 3)])
    uneven = Schedule(instance, [0, 0, 1, 1], [0, 5, 0, 4])
    result = solve(instance, init=uneven, time_limit=None, iterations=1)
    assert result.history[-1][1:] == (1, 8)


@pytest.mark.parametrize(("name", "optimum"), [("mk02", 26), ("mk04", 60), ("ft10", 930)])
def test_known_optima_are_reached_on_a_fixed_budget(public_instances, name, optimum):
    iterations = 25 if name == "ft10" else 500  # with nothing to reassign, each is a restart
    assert solve(read(name), time_limit=None, iterations=iterations).makespan == optimum
