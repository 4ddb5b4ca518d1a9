"""The kernels for rules on the emulator: one lane works, the others leave, and the CPU agrees."""

from dataclasses import replace

import pytest
import torch
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fjsp_torch import Schedule, generate
from fjsp_torch._ops import cpu, cuda
from fjsp_torch._ops.cuda.samples import EVERY_RESOURCE, EVERY_RULE, on_device, sample_tasks
from fjsp_torch._ops.cuda.selfcheck import differences
from fjsp_torch._ops.shop import HALTED, INVALID, NO_COST
from tests.ruled_shops import ruled_shops

GPU = torch.device("cuda", 1)
SHOP = generate(7, 4, operations=(5, 5), durations=(0, 9), seed=2, **EVERY_RULE)
LISTED = generate(7, 4, operations=(5, 5), durations=(0, 9), seed=2, **EVERY_RULE, **EVERY_RESOURCE)
CALLS = list(sample_tasks(SHOP, candidates=1, steps=1))
KERNELS = ["insa", "tsab", "dispatch", "anneal"]


@pytest.mark.parametrize("call", CALLS)
def test_blocks_side_by_side(sanitized, call):
    """The odd count of operations would put the second block's scratch off a Long's boundary."""
    assert not list(differences(sample_tasks(SHOP, candidates=3, steps=60)[call], GPU))
    assert [run.shared_bytes > 0 for run in sanitized.launches] == [True, False]


@pytest.mark.parametrize("call", [*KERNELS, "tsab from an order"])
def test_the_list_kernels(sanitized, call):
    task = sample_tasks(LISTED, candidates=3, steps=40)[call]
    assert task.entry.startswith("list_") and not list(differences(task, GPU))


@pytest.mark.parametrize(
    "rules", [{"operators": 3}, {"max_waits": (0, 3)}], ids=["justified", "rebuilt"]
)
def test_the_moves_for_a_list_without_breaks(sanitized, rules):
    task = sample_tasks(generate(6, 4, operations=(4, 4), **rules), candidates=2, steps=300)[
        "anneal"
    ]
    assert task.entry == "list_anneal" and not list(differences(task, GPU))


def test_lanes_as_threads_of_the_system(sanitized):
    sanitized.emulator = replace(sanitized.emulator, lanes="threads")
    assert not list(differences(sample_tasks(SHOP, candidates=2, steps=10)["anneal"], GPU))


@settings(max_examples=12)
@given(instance=ruled_shops(), objective=st.sampled_from(["flow_time", "auto"]))
def test_awkward_shops(stand_in, one_block, instance, objective):
    tasks = sample_tasks(instance, 2, steps=20, objective=objective)
    assume(tasks["insa"].shop.rules is not None)
    for call, task in tasks.items():
        if not call.startswith("insa"):  # TSAB begins with it
            assert not list(differences(task, GPU))


def test_a_cost_beyond_32_bits(stand_in):
    costly = generate(5, 2, operations=(2, 2), durations=(10**7, 10**7), weights=(999, 999))
    task = sample_tasks(costly, candidates=2, steps=5, objective="flow_time")["anneal"]
    assert (cpu.run(task, 1).cost > 2**32).all() and not list(differences(task, GPU))


@pytest.mark.parametrize("call", ["insa from an order", "tsab from an order", "anneal"])
def test_invalid_candidates_leave_the_others_alone(stand_in, one_block, call):
    task = sample_tasks(SHOP, candidates=5, steps=3)[call]
    task.assignment[0, 33] = 2**31 - 1
    task.order[1, 34] = -(2**31)
    task.order[3, 20] = task.order[3, 0]
    assert (cpu.run(task, 1).makespan == INVALID).tolist() == [True, True, False, True, False]
    assert not list(differences(task, GPU))


@pytest.mark.parametrize("call", KERNELS)
def test_a_malformed_shop(stand_in, call):
    task = sample_tasks(SHOP, candidates=2, steps=3)[call]
    task.shop.option_machine[-2] = 10**9
    assert cpu.run(task, 1).makespan.tolist() == [INVALID] * 2
    assert not list(differences(task, GPU))


@pytest.mark.parametrize("call", KERNELS)
def test_halted_from_the_start(stand_in, call):
    task = sample_tasks(SHOP, candidates=2, steps=3)[call]
    task = replace(task, halt=torch.ones(1, dtype=torch.int32))
    assert cpu.run(task, 1).cost.tolist() == [NO_COST] * 2
    assert not list(differences(task, GPU))


@pytest.mark.parametrize("call", ["tsab from an order", "anneal"])
def test_halted_on_the_way(stand_in, one_block, call):
    """The endless search keeps a schedule, and the next candidate is not begun."""
    large = generate(12, 4, operations=(6, 6), changeovers=(1, 9))
    task = sample_tasks(large, candidates=2, steps=2**31 - 1)[call]
    task = replace(task, parameters=task.parameters | {"period": 0})
    stand_in.emulator = replace(stand_in.emulator, halt_after=50)
    assignment, start, _, makespan, _ = (part.cpu() for part in cuda.run(on_device(task, GPU))[:5])
    kept = Schedule(large, assignment[0].numpy(), start[0].numpy())
    assert makespan.tolist() == [kept.makespan, HALTED]
