"""`Shops`, the dense form, and the operators on a batch of different shops."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import InputError, Instance, Shops, generate
from fjsp_torch._ops import operators
from fjsp_torch._ops.cuda.samples import sample_tasks, tasks_of_shops
from fjsp_torch._ops.shop import INVALID
from tests.shops import shops

TIMES, LENGTHS = [[3, 0, 1], [0, 2, 0], [2, 0, 0]], [2, 1]
JOBS = [[{0: 3, 2: 1}, {1: 2}], [{0: 2}]]
MIXED = [generate(3, 2, seed=1), generate(5, 4, seed=2), generate(1, 3, seed=3)]


@pytest.mark.parametrize("kind", [list, np.array, torch.tensor, np.float32, torch.BFloat16Tensor])
def test_an_instance_from_any_kind_of_table(kind):
    shop = Instance.from_dense(kind(TIMES), kind(LENGTHS))
    assert shop == Instance.from_jobs(JOBS)
    assert [part.tolist() for part in shop.to_dense()] == [TIMES, LENGTHS]


@pytest.mark.parametrize("dtype", [torch.float16, torch.float32, torch.float64])
def test_decimals_are_read_as_they_were_written(dtype):
    times = torch.tensor([[[0.1, 2.25]], [[7, 0]]], dtype=dtype, requires_grad=True)
    batch = Shops.from_dense(times, [[1], [1]])
    assert [shop.to_jobs() for shop in batch] == [[[{0: 0.1, 1: 2.25}]], [[{0: 7}]]]
    assert batch.to_dense()[0].tolist() == [[[0.1, 2.25]], [[7, 0]]]


def test_padding_is_left_out():
    assert Instance.from_dense([*TIMES, [0, 0, 0]], [2, 0, 1, 0]) == Instance.from_jobs(JOBS)
    again = Shops.from_dense(*Shops(MIXED).to_dense())
    assert [shop.to_jobs() for shop in again] == [shop.to_jobs() for shop in MIXED]


def test_shops_are_indexed_as_tensors_are():
    batch = Shops(MIXED)
    assert batch[-1] is batch[torch.tensor(2)] is MIXED[2]
    assert list(batch[1:]) == list(batch[torch.tensor([False, True, True])]) == MIXED[1:]
    assert batch[[1, 1, 0]].to_dense()[0].equal(batch.to_dense()[0][[1, 1, 0]])
    with pytest.raises(IndexError):
        batch[3]


@pytest.mark.parametrize(
    ("times", "lengths", "message"),
    [
        ([[1, -1]], [1], r"times\[0, 1\]: -1 is negative"),
        ([[1, np.inf]], [1], r"times\[0, 1\]: inf is not a number"),
        ([[1, 1e-10]], [1], "too many decimals"),
        ([[1, 1e-13]], [1], "too many decimals"),
        ([[10**9], [1]], [2], "too long"),
        ([[1e30]], [1], "is over"),
        ([[1], [0], [1]], [3], r"times\[1\]: no machine can run"),
        ([[1], [1]], [1], r"times\[1\]: job_lengths gives 1 operations, so this row is padding"),
        ([[1]], [2], "job_lengths: 2 operations in all, but times has 1 rows"),
        ([[1]], [0], "job_lengths: 0 operations"),
        ([[1]], [2, -1], r"job_lengths\[1\]: -1 is not a number of operations"),
        ([[1]], [0.5, 0.5], "is not a number of operations"),
        ([1], [1], r"expected numbers of shape \[operations, machines\]"),
        ([[1], [1, 2]], [2], "times: expected numbers"),
        (None, [1], "times: expected numbers"),
    ],
)
def test_a_bad_table_is_named(times, lengths, message):
    with pytest.raises(InputError, match=message):
        Instance.from_dense(times, lengths)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Shops([]), "at least one"),
        (lambda: Shops(MIXED[0]), "found Instance"),
        (lambda: Shops([MIXED[0], "mk01"]), r"shops\[1\]: expected an Instance"),
        (lambda: Shops([generate(2, 2, due=(1, 2))]), "has rules"),
        (lambda: Shops.from_dense([TIMES], [LENGTHS] * 2), "times has 1 shops"),
        (lambda: Shops.from_dense([TIMES] * 2, [LENGTHS, [2, 0]]), r"times\[1, 2\]"),
        (lambda: Instance.from_jobs([[{0: 0}]]).to_dense(), "a duration of 0"),
    ],
)
def test_what_cannot_be_a_batch_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@settings(max_examples=10)
@given(st.lists(shops(), min_size=2, max_size=4))
def test_each_shop_gets_what_it_would_get_alone(instances):
    alone = [sample_tasks(instance, 1, steps=30) for instance in instances]
    for call, task in tasks_of_shops(instances, steps=30).items():
        found = operators.call(task, threads=2)
        for row, tasks in enumerate(alone):
            expected, count = operators.call(tasks[call]), instances[row].num_operations
            assert found.makespan[row] == expected.makespan
            for ours, theirs in zip(found[:3], expected[:3], strict=True):
                assert torch.equal(ours[row, :count], theirs[0])
            assert not found.start[row, count:].any()


@pytest.mark.parametrize("call", ["insa", "tsab from an order", "tabu"])
def test_any_wrong_number_in_a_shop_is_refused_or_is_harmless(call):
    task = tasks_of_shops([generate(2, 2, operations=(1, 2)), generate(3, 2, operations=(2, 2))], 5)
    task, refused = task[call], 0
    expected = operators.call(task).makespan
    for name in ("first_operation", "first_option", "option_machine", "option_ticks"):
        for place in range(getattr(task.shop, name).shape[1]):
            for value in (-(2**31), 0, 5, 2**31 - 1):
                array = getattr(task.shop, name).clone()
                array[0, place] = value
                spoilt = replace(task, shop=replace(task.shop, **{name: array}))
                first, second = operators.call(spoilt, check=False).makespan
                assert second == expected[1]
                if first == INVALID:
                    refused += 1
                    with pytest.raises(InputError):
                        operators.call(spoilt)
    assert refused > 30
