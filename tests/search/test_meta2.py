"""The batch of walks: how wide it is, and that its moves do what they are for."""

import pytest

from fjsp_torch import Instance, Schedule, generate, read, solve
from fjsp_torch._ops.backend import Backend
from fjsp_torch._search.core.population import Population

SHOP = generate(10, 6, operations=(6, 6), seed=2)


@pytest.fixture
def batches(monkeypatch):
    """The size of each batch of neighbours."""
    sizes, run = [], Backend.run

    def counted(backend, task):
        if task.moved is not None:
            sizes.append(len(task.moved))
        return run(backend, task)

    monkeypatch.setattr(Backend, "run", counted)
    return sizes


@pytest.mark.parametrize(
    ("p", "time_limit", "iteration"),
    [(1024, 600, [1024]), (128, 600, [128]), (50, 600, [50, 50, 28]), (1024, None, [128])],
)
def test_under_a_time_limit_the_batches_fill_p(batches, p, time_limit, iteration):
    assert solve(read("demo"), p=p, time_limit=time_limit, iterations=3).iterations == 3
    assert batches == 3 * iteration


def test_no_p_and_no_number_of_neighbours_makes_a_batch_too_large(batches, monkeypatch):
    solve(SHOP, inner="insa", p=10**9, time_limit=600, iterations=1)
    monkeypatch.setattr("fjsp_torch._search.meta2.walks._MOST_CELLS", 1200)
    search = {"name": "meta2", "neighbours": 10**6}
    solve(SHOP, search=search, inner="insa", time_limit=None, iterations=1)
    assert batches == [4096, 1200 // SHOP.num_operations]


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
    monkeypatch.setattr("fjsp_torch._search.meta2.search._FULL_WIDTH_OPERATIONS", 3)  # no luck
    instance = Instance.from_jobs([[{0: time, 1: time}] for time in (5, 4, 4, 3)])
    uneven = Schedule(instance, [0, 0, 1, 1], [0, 5, 0, 4])
    result = solve(instance, init=uneven, time_limit=None, iterations=1)
    assert result.history[-1][1:] == (1, 8)


@pytest.mark.parametrize(("name", "optimum"), [("mk02", 26), ("mk04", 60), ("ft10", 930)])
def test_known_optima_are_reached_on_a_fixed_budget(public_instances, name, optimum):
    iterations = 25 if name == "ft10" else 250  # with nothing to reassign, each is a restart
    assert solve(read(name), time_limit=None, iterations=iterations).makespan == optimum
