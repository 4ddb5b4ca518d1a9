import numpy as np
import pytest
import torch
from hypothesis import given

from fjsp_torch import InputError, InputWarning, Instance, evaluate, read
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


def test_a_missed_pin_is_told_and_left_out_of_the_value():
    first = {"options": {"A": 5, "B": 9}}
    shop = read(
        {"machines": ["A", "B"], "jobs": [[first, {"options": {"A": 2}, "pin": {"start": 6}}]]}
    )
    with pytest.warns(InputWarning, match="1 of 2 schedules miss a pin .* in rows .1."):
        found = evaluate(shop, [[0, 0], [1, 0]])
    assert found.objective_value.tolist() == found.makespan.tolist() == [8, 11]
