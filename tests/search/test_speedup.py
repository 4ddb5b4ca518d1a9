from functools import partial

import pytest
import torch

from fjsp_torch import generate
from fjsp_torch._ops.backend import Backend
from fjsp_torch._search.speedup import Speedup, measure_speedup

one_round = partial(measure_speedup, seconds=60, most_rounds=1)


@pytest.fixture
def calls(monkeypatch):
    """The threads, torch's threads and task of each call."""
    seen, run = [], Backend.run

    def recorded(backend, task):
        seen.append((backend.threads, torch.get_num_threads(), task))
        return run(backend, task)

    monkeypatch.setattr(Backend, "run", recorded)
    return seen


@pytest.mark.parametrize(("jobs", "backend"), [(5, "cpu"), (3000, "cpu"), (2, "torch")])
def test_one_batch_is_timed_singly_at_once_and_on_one_thread(calls, jobs, backend):
    setting = {"inner": "insa", "p": 3, "backend": backend, "threads": 2}
    speedup = one_round(generate(jobs, 10), **setting)
    sizes = [(threads, len(task.assignment)) for threads, _, task in calls]
    assert sizes[-5:] == [(2, 1), (2, 1), (2, 1), (2, 3), (1, 3)]
    assert [used for _, used, _ in calls[-2:]] == [2 if backend == "torch" else 1, 1]
    assert speedup.candidates == 3
    assert speedup.s == pytest.approx(speedup.by_cores * speedup.by_batching)


def test_one_thread_gains_nothing_from_cores(calls):
    speedup = one_round(generate(3, 3), p=4, threads=1)
    assert (speedup.by_cores, speedup.by_batching) == (1, speedup.s)


@pytest.mark.parametrize(
    ("rules", "objective", "is_ruled"),
    [
        ({}, "flow_time", True),
        ({"due": (1, 2)}, "makespan", False),
        ({"due": (1, 2)}, "auto", True),
        ({"changeovers": (1, 5), "assemblies": 0.5, "branches": 0.5}, "auto", True),
    ],
)
def test_even_a_sample_has_the_runs_rules_and_objective(calls, rules, objective, is_ruled):
    shop = generate(300, 10, **rules)
    assert one_round(shop, objective=objective, inner="insa", p=2)
    kinds = {(task.shop.rules is not None, task.shop.operations) for *_, task in calls}
    assert kinds == {(is_ruled, 500 if is_ruled else 2000)}


def test_the_speedup_is_the_median_of_the_rounds_that_finished(monkeypatch):
    probe, rounds, halted = [1], [90, 10, 20, 12, 6, 9, 40, 8, 16], [500, 1, 1]
    milliseconds = probe + rounds + halted

    def timer(instance, objective, inner, backend, halt):
        def timed(count, p, threads):
            if len(milliseconds) == 1:
                halt.fill_(1)
            return milliseconds.pop(0) / 1000

        return timed

    monkeypatch.setattr("fjsp_torch._search.speedup._timer", timer)
    speedup = measure_speedup(generate(3, 3), p=4, threads=2, seconds=600)
    assert (speedup.t_s, speedup.t_p, speedup.t_b) == (0.040, 0.008, 0.016)
    assert speedup.rounds == pytest.approx((2, 5, 9))


def test_at_p_1_the_speedup_is_1():
    speedup = measure_speedup(generate(3, 3), p=1, threads=2, seconds=60)
    assert (speedup.s, speedup.by_cores, speedup.by_batching, speedup.doubt) == (1, 1, 1, None)
    assert str(speedup) == "1 at p=1, by definition"


@pytest.mark.parametrize(
    ("t_b", "rounds", "ending"),
    [
        (2, (3.9, 4, 4.2), "p=1 (3.90 to 4.20 in 3 rounds): 2.00 from cores, 2.00 from batching"),
        (2, (1, 4, 4.2), "unsteady: the rounds disagree; is the machine busy?"),
        (2.29, (3.9, 4, 4.2), "unsteady: 2 threads cannot gain that much; is the machine busy?"),
        (2, (4,), "unsteady: there was time for one round only"),
    ],
)
def test_a_speedup_states_its_spread_and_any_doubt(t_b, rounds, ending):
    assert str(Speedup(4, 1, 8, t_b, rounds, threads=2)).endswith(ending)


def test_a_speedup_that_cannot_be_afforded_is_not_made_up():
    large = generate(40, 40, operations=(40, 40))
    assert measure_speedup(large, backend="torch", seconds=0.05) is None
