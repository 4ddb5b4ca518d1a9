"""A batch of different shops on the emulator, and its module through NVRTC."""

from dataclasses import replace

import pytest
import torch

from fjsp_torch import Shops, dispatch, evaluate, generate
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.cuda import resources
from fjsp_torch._ops.cuda.modules import entries_of
from fjsp_torch._ops.cuda.samples import tasks_of_shops
from fjsp_torch._ops.cuda.selfcheck import differences
from fjsp_torch._search.batched.search import BatchSearch

GPU = torch.device("cuda", 1)
SHOPS = [
    generate(2, 5, seed=1),
    generate(7, 3, operations=(5, 5), durations=(0, 9)),
    generate(1, 1),
]


@pytest.mark.parametrize("call", ["insa", "tsab from an order", "tabu", "dispatch"])
def test_one_block_takes_shops_of_any_size_in_turn(stand_in, one_block, call):
    task = tasks_of_shops([*SHOPS, SHOPS[0]], steps=8)[call]
    malformed = task.shop.first_operation.index_fill(0, torch.tensor([3]), 10**6)
    task = replace(task, shop=replace(task.shop, first_operation=malformed))
    assert list(differences(task, GPU)) == []


def test_shops_on_a_gpu_take_one_launch_and_give_tensors_there(searching):
    def timed_on(device):
        found = dispatch(Shops(SHOPS, device))
        return evaluate(Shops(SHOPS), found.assignment, "none", start=found.start)

    expected, timed = timed_on("cpu"), timed_on(GPU)
    assert [run.entry for run in searching.launches] == ["fjsp_shops_dispatch", "fjsp_shops_insa"]
    for name in ("assignment", "start", "end", "slack", "critical"):
        assert getattr(timed, name).device == GPU
        assert getattr(timed, name).tolist() == getattr(expected, name).tolist()


def test_the_search_of_many_shops_is_the_cpus(searching):
    def schedules(backend):
        search = BatchSearch(
            [generate(3, 3, operations=(2, 2), seed=4)],
            backend,
            backend.halt_flag(),
            None,
            1,
            seed=0,
        )
        return [result.schedule for result in search.results()]

    assert schedules(Backend("cuda", GPU, 1)) == schedules(Backend.choose("cpu", 1))
    assert [run.entry for run in searching.launches] == ["fjsp_shops_dispatch", "fjsp_shops_tabu"]


def test_the_module_compiles_with_nothing_in_local_memory(with_nvrtc):
    usage = resources.usage("shops", 80)
    found = {entry: (used.spilled_bytes, used.stack_bytes) for entry, used in usage.items()}
    assert found == {f"fjsp_{entry}": (0, 0) for entry in entries_of("shops")}
