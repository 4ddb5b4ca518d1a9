"""Whole searches, `evaluate` and the speedup on a stand-in GPU."""

import threading
import time

import pytest
import torch

from fjsp_torch import Instance, evaluate, generate, solve
from fjsp_torch._ops import cpu
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.cuda.samples import EVERY_RULE, on_device, sample_tasks
from fjsp_torch._search.driver import engine, trial
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.speedup import measure_speedup

GPU = torch.device("cuda", 0)
SHOPS = {
    "plain": generate(5, 3, operations=(3, 3), options=(1, 2), seed=3),
    "ruled": generate(4, 3, operations=(2, 3), options=(1, 2), **EVERY_RULE),
}
SEARCHES = ["paper", "meta2", "memetic"]
UNTIMED = {"time_limit": None, "iterations": 2, "threads": 1}


@pytest.fixture
def stalling(searching, monkeypatch):
    """The back ends named in this set finish nothing until they are halted; the rest are quick."""
    stalled = set()

    def stall(backend, task):
        while backend.name in stalled and task.halt is not None and not task.halt.item():
            time.sleep(0.005)

    def run(backend, task):
        stall(backend, task)
        return cpu.run(task, threads=1)

    def repeat(backend, walks, steps, iterations, p):
        stall(backend, walks.task)
        cpu.repeat(walks, steps, iterations, threads=1)

    monkeypatch.setattr(Backend, "repeat", repeat)
    monkeypatch.setattr(Backend, "run", run)
    return stalled


@pytest.mark.parametrize("shop", SHOPS)
def test_a_search_on_the_emulator_is_the_cpus_and_loads_only_what_it_needs(searching, shop):
    options = {"search": {"name": "meta2", "neighbours": 2}, "inner": "insa", **UNTIMED}
    on_gpu, on_cpu = (solve(SHOPS[shop], backend=name, **options) for name in ("cuda", "cpu"))
    assert (on_gpu.schedule, on_gpu.evaluations) == (on_cpu.schedule, on_cpu.evaluations)
    assert on_gpu.iterations == 2 and searching.loaded == [(0, shop), (0, "walks")]


@pytest.mark.parametrize("search", ["meta2", "memetic"])
def test_the_watching_thread_never_waits_behind_a_kernel(searching, stalling, search):
    """The first schedule is made on the GPU, and the next kernel runs until it is halted."""
    stalling.add("cuda")
    stop = threading.Event()
    options = {"search": search, "time_limit": None, "stop": stop}
    result = solve(SHOPS["ruled"], backend="cuda", on_progress=lambda _: stop.set(), **options)
    assert result.status == "interrupted"
    assert searching.torch.waiters and threading.current_thread() not in searching.torch.waiters


@pytest.mark.parametrize(("p", "time_limit", "batch"), [(1024, 600, 1024), (1024, None, 112)])
def test_under_a_time_limit_the_neighbours_fill_p(stalling, monkeypatch, p, time_limit, batch):
    sizes = []

    def repeat(backend, walks, steps, iterations, p):
        sizes.append(walks.neighbours.candidates)
        cpu.repeat(walks, steps, iterations, threads=1)

    monkeypatch.setattr(Backend, "repeat", repeat)
    solve(SHOPS["plain"], backend="cuda", p=p, time_limit=time_limit, iterations=1)
    assert sizes == [batch]


@pytest.mark.parametrize(("halts", "counted"), [(False, 3), (True, 0)])
def test_candidates_halted_after_their_launch_are_not_counted(searching, halts, counted):
    searching.defers = True
    shop = SHOPS["plain"]
    run = engine._prepare(shop, Options.checked(), Backend("cuda", GPU, 1), None)
    task = on_device(sample_tasks(shop, candidates=3, steps=1)["insa"], GPU)
    for _ in run.evaluate(3, lambda group: task):
        if halts:
            run.progress.halt("time_limit")
    assert run.progress.evaluations == counted


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(("slow", "fast"), [("cuda", "cpu"), ("cpu", "cuda")])
def test_auto_takes_the_faster_says_so_and_changes_no_result(
    stalling, monkeypatch, capsys, shop, search, slow, fast
):
    monkeypatch.setattr(trial, "_TRIAL_SECONDS", (0.08, 2))
    expected = solve(SHOPS[shop], search=search, backend="cpu", **UNTIMED)
    stalling.add(slow)
    found = solve(SHOPS[shop], search=search, backend="auto", **UNTIMED)
    assert (found.backend, found.schedule) == (fast, expected.schedule)
    assert found.evaluations == expected.evaluations
    winner = "cuda:0" if fast == "cuda" else "the CPU"
    assert capsys.readouterr().err.startswith(f"backend=auto takes {winner}: a short trial gave")


@pytest.mark.parametrize(("time_limit", "heats"), [(None, [0.2] * 3 + [1] * 2), (1, [0.2] * 3)])
def test_a_trial_that_cannot_tell_is_lengthened_if_time_allows(
    stalling, monkeypatch, capsys, time_limit, heats
):
    asked = []
    monkeypatch.setattr(trial, "_rate", lambda run, search, seconds: asked.append(seconds) or 0)
    assert solve(SHOPS["plain"], time_limit=time_limit, iterations=0).backend == "cpu"
    assert asked == heats and "could not tell" in capsys.readouterr().err


def test_a_named_back_end_or_a_stop_needs_no_trial(stalling, monkeypatch):
    monkeypatch.delattr(trial, "_rate")
    stop = threading.Event()
    stop.set()
    assert solve(SHOPS["plain"], backend="cuda", **UNTIMED).backend == "cuda"
    assert solve(SHOPS["plain"], stop=stop, **UNTIMED).backend == "cpu"


@pytest.mark.parametrize(("place", "launches"), [("cpu", 0), ("cuda:1", 1)])
def test_evaluate_takes_a_gpu_only_for_assignments_on_it(searching, place, launches):
    shop = Instance.from_jobs([[{0: 1, 1: 4}, {1: 2}], [{0: 3}]])
    found = evaluate(shop, torch.tensor([[0, 1, 0]], device=place)).makespan
    assert (found.tolist(), found.device) == ([4], torch.device(place))
    assert [run.device for run in searching.launches] == [1] * launches


@pytest.mark.parametrize("backend", ["auto", "torch"])
def test_evaluate_needs_no_float64_on_apples_gpus(searching, backend):
    shop = Instance.from_jobs([[{0: 1.5, 1: 4}, {1: 2}], [{0: 3}]])
    found = evaluate(shop, torch.tensor([[0, 1, 0]], device="mps"), backend=backend)
    for values in (found.makespan, found.objective_value):
        assert (values.tolist(), values.device.type) == ([4.5], "mps")
    assert found.schedule(0).makespan == 4.5


def test_a_gpus_speedup_has_no_parts(stalling):
    speedup = measure_speedup(SHOPS["plain"], backend="cuda", p=2, threads=2, seconds=60)
    assert speedup.s > 0 and (speedup.by_cores, speedup.by_batching) == (None, None)
