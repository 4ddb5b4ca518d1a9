"""An odd call gives an error or the right answer. test_sanitizers.py runs this file again."""

from dataclasses import replace

import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from fjsp_torch import InputError, Instance
from fjsp_torch._ops import operators
from fjsp_torch._ops.checks import check_values
from fjsp_torch._ops.shop import INVALID
from tests.ops.tasks import PER_CANDIDATE, assert_same, cases, make_task, rows_of, run

SHOP = ("first_operation", "first_option", "option_machine", "option_ticks")
INSTANCE = Instance.from_jobs([[{0: 3, 2: 1}, {1: 2}], [{0: 2}, {1: 4, 2: 2}, {2: 1}]], machines=4)
LEAST, MOST = -(2**31), 2**31 - 1


@pytest.fixture(params=["insa cpu", "tsab cpu", "tabu cpu", "insa torch", "tsab torch"])
def call(request):
    """A good task with every tensor that its kernel takes, and a back end."""
    kernel, backend = request.param.split()
    task = make_task(INSTANCE, kernel, "order" if kernel == "tabu" else "moved")
    return replace(task, halt=torch.zeros(1, dtype=torch.int32)), backend


def tensors_of(task):
    given = {name: getattr(task, name) for name in (*PER_CANDIDATE, "halt")}
    given |= {name: getattr(task.shop, name) for name in SHOP}
    return {name: tensor for name, tensor in given.items() if tensor is not None}


def with_tensor(task, name, tensor):
    if name in SHOP:
        return replace(task, shop=replace(task.shop, **{name: tensor}))
    return replace(task, **{name: tensor})


def with_value(task, name, place, value):
    tensor = tensors_of(task)[name].clone()
    tensor[place] = torch.tensor(value)
    return with_tensor(task, name, tensor)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        pytest.param(torch.Tensor.long, "expected torch.int32", id="int64"),
        pytest.param(torch.Tensor.float, "expected torch.int32", id="float"),
        pytest.param(lambda t: t[None], "expected shape", id="extra dimension"),
        pytest.param(lambda t: t[0], "expected shape", id="missing dimension"),
        pytest.param(lambda t: t[..., :-1], "expected shape|must rise", id="short"),
        pytest.param(lambda t: t[..., :0], "expected", id="empty"),
        pytest.param(lambda t: torch.cat([t, t], -1), "expected shape|must rise", id="long"),
        pytest.param(lambda t: t.to("meta"), "expected a tensor on", id="device"),
    ],
)
def test_a_wrong_kind_of_tensor_is_refused(call, spoil, message):
    task, backend = call
    for name, tensor in tensors_of(task).items():
        with pytest.raises(InputError, match=message):
            run(with_tensor(task, name, spoil(tensor)), backend)


@pytest.mark.parametrize(
    ("name", "place", "values", "message"),
    [
        ("assignment", (2, 1), [0, 3, 4, -1, LEAST, MOST], r"\[2, 1\]: .* not an eligible machine"),
        ("order", (1, 4), [-1, 5, LEAST, MOST], "every operation once"),
        ("order", 3, [[0, 0, 2, 3, 4]], "every operation once"),
        ("order", 3, [[1, 0, 2, 3, 4], [0, 1, 2, 4, 3]], "after its job predecessor"),
        ("first_operation", 0, [1, -1], "must rise"),
        ("first_operation", 1, [0, 5, 6, LEAST, MOST], "must rise"),
        ("first_operation", 2, [4, 6, MOST], "must rise"),
        ("first_option", 2, [2, 4, LEAST, MOST], "must rise"),
        ("first_option", 5, [8, MOST], "must rise"),
        ("option_machine", 1, [-1, 4, LEAST, MOST], "is not one of 4 machines"),
        ("option_machine", 1, [0], "must rise within each operation"),
        ("option_ticks", 3, [-1, LEAST], "is negative"),
        ("option_ticks", 3, [10**9 - 9, MOST], "more than the limit"),
    ],
)
def test_a_wrong_value_is_named(call, name, place, values, message):
    task, backend = call
    for value in values:
        with pytest.raises(InputError, match=message):
            run(with_value(task, name, place, value), backend)


@pytest.mark.parametrize("backend", ["cpu", "torch"])
@pytest.mark.parametrize("kernel", ["insa", "tsab"])
def test_moved_must_be_an_operation_in_an_order(kernel, backend):
    task = make_task(INSTANCE, kernel, "moved")
    for value in (-2, 5, LEAST, MOST):
        with pytest.raises(InputError, match=r"moved\[1\]: .* neither an operation nor -1"):
            run(with_value(task, "moved", 1, value), backend)
    with pytest.raises(InputError, match="no order"):
        run(replace(task, order=None), backend)


@pytest.mark.parametrize("machines", [-1, 0, 2, 2**40])
def test_a_wrong_number_of_machines_is_refused(call, machines):
    task, backend = call
    with pytest.raises(InputError, match="machines"):
        run(replace(task, shop=replace(task.shop, machines=machines)), backend)


@pytest.mark.parametrize(
    ("kernel", "name"),
    [("tsab", name) for name in ("steps", "tenure", "patience", "memory", "decay", "period")]
    + [("tabu", name) for name in ("steps", "tenure", "target")],
)
def test_a_parameter_out_of_range_is_refused(kernel, name):
    for value in [-1, 2**31] + [0] * (name in ("tenure", "patience")):
        with pytest.raises(InputError, match=f"{name}: expected"):
            run(make_task(INSTANCE, kernel, **{name: value}))


@pytest.mark.parametrize("kernel", ["insa", "tsab", "tabu"])
@given(st.data())
def test_kernels_flag_just_what_the_checks_refuse(kernel, data):
    _, task = data.draw(cases(kernel, "order" if kernel == "tabu" else "moved"))
    name, tensor = data.draw(st.sampled_from(list(tensors_of(task).items())))
    place = tuple(data.draw(st.integers(0, size - 1)) for size in tensor.shape)
    value = data.draw(st.integers(-2, 50) | st.sampled_from([LEAST, MOST]))
    task = with_value(task, name, place, value)
    if (operators.call(task, threads=2, check=False).makespan == INVALID).any():
        with pytest.raises(InputError):
            check_values(task)
    else:
        check_values(task)


@pytest.mark.parametrize("kernel", ["insa", "tsab", "tabu"])
def test_unchecked_a_bad_candidate_is_flagged_and_spoils_no_other(kernel):
    task = make_task(INSTANCE, kernel)
    for name in ("assignment", "order"):
        found = operators.call(with_value(task, name, (0, 3), 77), threads=1, check=False)
        assert found.makespan[0] == INVALID
        assert_same([tensor[1:] for tensor in found.tensors], run(rows_of(task, slice(1, None))))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "scatter",
    [
        pytest.param(lambda t: torch.stack([t + 1, t], -1)[..., 1], id="strided"),
        pytest.param(lambda t: t.t().contiguous().t(), id="transposed"),
    ],
)
def test_tensors_need_not_be_contiguous(call, scatter):
    task, backend = call
    scattered = task
    for name, tensor in tensors_of(task).items():
        scattered = with_tensor(scattered, name, scatter(tensor))
    assert not scattered.assignment.is_contiguous()
    assert_same(run(scattered, backend), run(task))


def test_one_row_may_be_expanded_to_the_batch(call):
    task, backend = call
    shared = task.order[:1].expand_as(task.order)
    expected = run(replace(task, order=shared.contiguous()))
    assert_same(run(replace(task, order=shared), backend), expected)


def test_an_empty_batch_gives_empty_results(call):
    task, backend = call
    assert_same(run(rows_of(task, slice(0)), backend), [tensor[:0] for tensor in run(task).tensors])


def test_the_inputs_are_left_as_they_were(call):
    task, backend = call
    before = [tensor.clone() for tensor in tensors_of(task).values()]
    run(task, backend)
    assert_same(tensors_of(task).values(), before)


def odd_tensors(good):
    freed = good.clone()
    freed.untyped_storage().resize_(0)
    yield from (freed, good.to_sparse(), torch.nested.as_nested_tensor([good], layout=torch.jagged))
    yield from (good.bool(), good.to("meta"), good.sum(), good[:0], good[None], good.flip(0))
    yield from (good._neg_view(), torch._efficientzerotensor(good.shape, dtype=good.dtype))
    yield from (torch.full_like(good, value) for value in (LEAST, -1, 0, MOST))
    yield good.flatten()[0].expand(good.shape)


@pytest.mark.parametrize("name", ["insa", "tsab", "tabu"])
def test_no_argument_of_an_operator_can_crash_the_process(name):
    """Each in turn gets every odd value. An error or an answer will do, but None is an error."""
    task = make_task(INSTANCE, name, "order" if name == "tabu" else "moved")
    operator = getattr(torch.ops.fjsp_torch, name).default
    given = {"shop": task.shop.tensors, "machines": 4, "halt": torch.zeros(1, dtype=torch.int32)}
    given = vars(task) | task.parameters | given
    good = {
        each.name: given.get(each.name, each.default_value) for each in operator._schema.arguments
    }
    expected = operator(**good)

    def is_refused(key, value):
        try:
            return len(operator(**good | {key: value})) != len(expected)
        except (InputError, RuntimeError, TypeError):
            return True

    for argument in operator._schema.arguments:
        key = argument.name
        if not str(argument.type).startswith(("Optional", "bool")):
            assert is_refused(key, None), key
        for value in ("x", 1.5, [], -1, 0, -(2**63), 2**63 - 1, 2**70):
            is_refused(key, value)
        for value in odd_tensors(good[key]) if torch.is_tensor(good[key]) else ():
            is_refused(key, value)
    for i, tensor in enumerate(good["shop"]):
        for value in (None, *odd_tensors(tensor)):
            shop = [*good["shop"][:i], value, *good["shop"][i + 1 :]]
            assert is_refused("shop", shop) or value is not None
    assert_same(operator(**good), expected)


def test_there_is_no_operator_that_takes_its_arguments_on_trust():
    ours = {name for name in torch._C._dispatch_get_all_op_names() if "fjsp_torch::" in name}
    assert ours == {f"fjsp_torch::{name}" for name in ("insa", "tsab", "tabu")}
