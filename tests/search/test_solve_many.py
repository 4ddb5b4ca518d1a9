import _thread
import signal
import threading
from importlib.util import find_spec

import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import InputError, Shops, generate, solve, solve_many
from fjsp_torch._search.batched.populations import Populations
from tests.shops import shops

SHOPS = [generate(3 + seed, 3, operations=(3, 4), options=(2, 3), seed=seed) for seed in range(6)]
RULED = generate(4, 3, due=(1, 2))


def test_small_shops_reach_the_proved_optimum(need):
    need(find_spec("ortools"), "install the exact extra")
    found = solve_many(Shops.from_dense(*Shops(SHOPS[:3]).to_dense()), threads=2)
    for shop, result in zip(SHOPS[:3], found, strict=True):
        proved = solve(shop, search="exact", threads=1, time_limit=None, iterations=1)
        assert result.lower_bound <= result.makespan == result.history[-1][2] == proved.makespan
        assert (result.schedule.instance, result.search) == (shop, "batched")


@settings(max_examples=5)
@given(st.lists(shops(), min_size=1, max_size=3))
def test_a_result_depends_on_neither_the_other_shops_nor_the_threads(drawn):
    instances = [*drawn, *SHOPS[2:5]]
    together = solve_many(instances, iterations=3, threads=1, seed=5)
    for shop, result in zip(instances, together, strict=True):
        [alone] = solve_many([shop], iterations=3, threads=2, seed=5)
        assert (result.schedule, result.evaluations) == (alone.schedule, alone.evaluations)


def test_a_limit_is_used_up_by_further_populations():
    [usual], [longer] = (solve_many(SHOPS[-1:], iterations=limit) for limit in (None, 50))
    assert (usual.status, longer.status, longer.iterations) == ("exhausted", "iterations", 50)
    assert usual.iterations < 50 and longer.makespan <= usual.makespan
    assert solve_many(SHOPS[-1:], time_limit=0)[0].status == "time_limit"


def test_other_shops_and_named_searches_go_to_solve():
    options = {"iterations": 1, "time_limit": None, "seed": 3, "threads": 1}
    small, ruled = solve_many([SHOPS[0], RULED], **options)
    assert small.search == "batched" and ruled.schedule == solve(RULED, **options).schedule
    assert solve_many(SHOPS[:1], search="paper", **options)[0].search == "paper"
    assert solve_many(SHOPS[:1], objective="flow_time", **options)[0].objective == "flow_time"


def test_once_stopped_every_shop_has_a_schedule():
    stop = threading.Event()
    stop.set()
    found = solve_many([*SHOPS, RULED], iterations=10**9, stop=stop)
    assert [result.schedule.instance for result in found] == [*SHOPS, RULED]
    assert {result.status for result in found} - {"optimal"} == {"interrupted"}


def test_ctrl_c_ends_all_the_work(monkeypatch):
    def interrupted(*arguments):
        monkeypatch.undo()
        _thread.interrupt_main()
        return Populations.founders(*arguments)

    monkeypatch.setattr(Populations, "founders", interrupted)
    before = threading.active_count(), torch.get_num_threads()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    try:
        with pytest.raises(KeyboardInterrupt):
            solve_many(SHOPS, iterations=10**9, threads=1)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert (threading.active_count(), torch.get_num_threads()) == before


def test_the_bar_counts_shops_on_standard_error(capsys):
    solve_many(SHOPS, iterations=0)
    assert capsys.readouterr() == ("", "")
    solve_many(SHOPS, iterations=0, progress_bar=True)
    assert "6/6" in capsys.readouterr().err


def test_bad_input_is_named_before_any_work():
    assert solve_many([]) == []
    with pytest.raises(InputError, match=r"shops\[1\]: expected an Instance"):
        solve_many([SHOPS[0], "mk01"])
    with pytest.raises(InputError, match="time_limit"):
        solve_many(SHOPS, time_limit=-1)
