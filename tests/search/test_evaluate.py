import numpy as np
import pytest
import torch
from hypothesis import given

from fjsp_torch import InputError, Instance, evaluate, generate
from fjsp_torch._search.speedup import measure_speedup
from tests.shops import random_assignments, seeds, shops

SHOP = Instance.from_jobs([[{0: 1.5, 1: 4}, {1: 2}], [{0: 3}]])


@given(shops(), seeds)
def test_each_assignment_gets_its_own_schedule(instance, seed):
    assignments = random_assignments(instance, 5, seed)
    built, searched = (evaluate(instance, assignments, inner, p=2) for inner in ("insa", "tsab"))
    assert (searched.makespan <= built.makespan).all()
    for i in range(len(searched)):
        assert np.array_equal(searched.schedule(i).assignment, assignments[i])
        assert searched.schedule(i).makespan == searched.makespan[i]


@pytest.mark.parametrize("backend", ["cpu", "torch"])
@pytest.mark.parametrize("kind", [list, np.array, torch.tensor])
def test_makespans_are_in_the_users_units(kind, backend):
    found = evaluate(SHOP, kind([[0, 1, 0], [1, 1, 0]]), backend=backend)
    assert found.makespan.tolist() == [4.5, 6]


def test_an_empty_batch_is_no_error():
    assert evaluate(SHOP, torch.zeros(0, 3, dtype=torch.int64)).makespan.shape == (0,)


@pytest.mark.parametrize("backend", ["cpu", "torch"])
@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        ([[0, 1, 0], [0, 0, 0]], r"assignment\[1, 1\]: 0 is not an eligible machine"),
        ([0, 1, 0], r"expected shape \[any, 3\]"),
        ([[0.0, 1.0, 0.0]], "expected integers"),
        ([[0, 2**32 + 1, 0]], "does not fit"),
        ([[0, 1], [0]], "assignments: expected"),
    ],
)
def test_bad_assignments_are_named(assignments, message, backend):
    with pytest.raises(InputError, match=message):
        evaluate(SHOP, assignments, p=1, backend=backend)


@pytest.mark.parametrize("jobs", [5, 3000])
def test_the_speedup_is_of_one_batch_timed_both_ways(jobs):
    speedup = measure_speedup(generate(jobs, 10), inner="insa", p=3, seconds=5)
    assert speedup.candidates == 3
    assert speedup.s == speedup.t_s / speedup.t_p > 0


def test_the_speedup_is_the_median_of_the_rounds_that_finished(monkeypatch):
    probe, rounds, halted = [1], [90, 10, 12, 6, 40, 8], [500, 1]
    milliseconds = probe + rounds + halted

    def timer(instance, inner, backend, halt):
        def timed(count, p):
            if len(milliseconds) == 1:
                halt.fill_(1)
            return milliseconds.pop(0) / 1000

        return timed

    monkeypatch.setattr("fjsp_torch._search.speedup._timer", timer)
    speedup = measure_speedup(generate(3, 3), p=4, seconds=600)
    assert (speedup.t_s, speedup.t_p) == (0.040, 0.008)


def test_a_speedup_that_cannot_be_afforded_is_not_made_up():
    assert (
        measure_speedup(generate(40, 40, operations=(40, 40)), backend="torch", seconds=0.05)
        is None
    )
