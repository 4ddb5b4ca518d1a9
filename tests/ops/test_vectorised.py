"""The torch back end gives exactly what the compiled kernels give."""

from dataclasses import replace

import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st
from torch.overrides import TorchFunctionMode

from fjsp_torch import InputError, generate
from tests.ops.tasks import STARTS, assert_same, cases, make_task, rows_of, run, shops_at_the_limit

every_start = pytest.mark.parametrize(("kernel", "start"), STARTS)


@pytest.fixture(autouse=True)
def one_thread():
    """Small tensors gain nothing from torch's threads, and lose much on a busy machine."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    yield
    torch.set_num_threads(threads)


class Watch(TorchFunctionMode):
    """Counts the tensors made, and the elements of the largest."""

    made = largest = 0

    def __torch_function__(self, function, types, args=(), kwargs=None):
        result = function(*args, **(kwargs or {}))
        if isinstance(result, torch.Tensor):
            self.made, self.largest = self.made + 1, max(self.largest, result.numel())
        return result


@every_start
@given(st.data())
def test_agrees_on_any_shop(kernel, start, data):
    _, task = data.draw(cases(kernel, start))
    assert_same(run(task, "torch"), run(task))


@every_start
@settings(max_examples=15)
@given(st.data())
def test_agrees_when_durations_add_up_to_the_limit(kernel, start, data):
    _, task = data.draw(cases(kernel, start, shops_at_the_limit()))
    assert_same(run(task, "torch"), run(task))


# Only a search's best schedule shows, so a wrong step needs long searches, and many, to tell.
@pytest.mark.parametrize("durations", [(1, 99), (0, 4)], ids=str)
@pytest.mark.parametrize(
    "parameters",
    [
        pytest.param({"tenure": 40, "patience": 60}, id="ageing"),
        pytest.param({"patience": 11, "decay": 3, "memory": 3}, id="back jumps"),
        pytest.param({"patience": 3, "decay": 5, "memory": 2, "tenure": 4}, id="short memory"),
        pytest.param({"tenure": 2, "period": 7}, id="cycles"),
        pytest.param({"tenure": 1, "period": 2, "patience": 30, "decay": 9}, id="short cycles"),
    ],
)
def test_agrees_over_long_searches(parameters, durations):
    instance = generate(7, 7, operations=(6, 7), durations=durations)
    task = make_task(instance, "tsab", batch=48, steps=250, **parameters)
    assert_same(run(task, "torch"), run(task))


def test_agrees_with_the_default_parameters():
    task = make_task(generate(7, 7, operations=(6, 7), durations=(1, 99)), "tsab", batch=8)
    task = replace(task, parameters={"steps": 1000})
    assert_same(run(task, "torch"), run(task))


@every_start
def test_takes_no_more_calls_for_a_larger_batch(kernel, start):
    task = make_task(generate(5, 4), kernel, start)
    with Watch() as few:
        run(rows_of(task, [0]), "torch")
    with Watch() as many:
        run(rows_of(task, [0] * 64), "torch")
    assert 0 < many.made <= few.made


@pytest.mark.parametrize(
    ("jobs", "machines", "operations"), [(200, 1, 2), (1, 400, 400), (20, 20, 20)]
)
def test_no_tensor_grows_with_operations_squared(jobs, machines, operations):
    instance = generate(jobs, machines, operations=(operations, operations), durations=(0, 9))
    task = make_task(instance, "tsab", "scratch", batch=1, steps=3)
    with Watch() as watch:
        run(task, "torch")
    assert watch.largest <= 20 * instance.num_operations


@every_start
def test_makes_every_tensor_on_the_shops_device(kernel, start):
    task = make_task(generate(5, 4, durations=(0, 3)), kernel, start, patience=2)
    task = task if kernel == "tsab" else replace(task, parameters={})
    with torch.device("meta"):  # where a tensor made with no device would go
        found = run(task, "torch")
    assert_same(found, run(task))


def test_refuses_the_reassigning_search():
    with pytest.raises(InputError, match="use cpu or cuda"):
        run(make_task(generate(2, 2), "tabu"), "torch")
