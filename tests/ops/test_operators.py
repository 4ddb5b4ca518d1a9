"""`torch.ops.fjsp_torch.*` behave as torch expects of an operator."""

import pytest
import torch
from torch._subclasses import FakeTensorMode

from fjsp_torch import InputError, generate
from tests.ops.tasks import ALL_STARTS, PER_CANDIDATE, make_task

every_start = pytest.mark.parametrize(("kernel", "start"), ALL_STARTS)


def call_of(kernel, start, convert=lambda tensor: tensor):
    task = make_task(generate(4, 3), kernel, start)
    given = {name: getattr(task, name) for name in PER_CANDIDATE}
    keywords = {name: convert(tensor) for name, tensor in given.items() if tensor is not None}
    arguments = (list(map(convert, task.shop.tensors)), task.shop.machines)
    return getattr(torch.ops.fjsp_torch, kernel).default, arguments, keywords | task.parameters


def layout(tensors):
    return [(tensor.shape, tensor.dtype, tensor.stride()) for tensor in tensors]


@every_start
def test_passes_opcheck(kernel, start):
    assert set(torch.library.opcheck(*call_of(kernel, start)).values()) == {"SUCCESS"}


@every_start
def test_fake_and_meta_results_are_laid_out_as_real_ones(kernel, start):
    mode = FakeTensorMode()
    layouts = []
    for convert in (torch.clone, mode.from_tensor, lambda tensor: tensor.to("meta")):
        operator, arguments, keywords = call_of(kernel, start, convert)
        layouts.append(layout(operator(*arguments, **keywords)))
    assert layouts[0] == layouts[1] == layouts[2]


@pytest.mark.parametrize("kernel", ["insa", "tsab", "tabu"])
def test_runs_inside_a_compiled_function(kernel):
    operator, arguments, keywords = call_of(kernel, "order")

    def least_makespan():
        return operator(*arguments, **keywords)[-1].min()

    assert torch.compile(least_makespan, backend="aot_eager", fullgraph=True)() == least_makespan()


def test_the_shop_is_four_tensors():
    operator, (shop, machines), keywords = call_of("insa", "scratch")
    with pytest.raises(InputError, match="shop: expected a list of 4 tensors, found 3"):
        operator(shop[:3], machines, **keywords)
