"""The steps of the upper level on 32 emulated lanes: the CPU's walks, queued with no wait."""

import pytest
import torch

from fjsp_torch import generate
from fjsp_torch._ops import cpu, cuda
from fjsp_torch._ops.cuda.samples import (
    EVERY_RULE,
    on_device,
    sample_tasks,
    sample_walks,
)
from fjsp_torch._ops.cuda.selfcheck import walk_differences
from fjsp_torch._ops.walks import Step

GPU = torch.device("cuda", 1)
# Some 70 operations are critical here, so each lane weighs more than one.
LONG_JOBS = generate(2, 40, operations=(70, 70), options=(2, 3), durations=(0, 9))
SMALL = generate(4, 3, operations=(3, 3), options=(2, 3))
LISTED = generate(4, 3, operations=(3, 3), options=(2, 3), operators=2, **EVERY_RULE)


@pytest.mark.parametrize(
    ("instance", "call"),
    [(LONG_JOBS, "insa from an order"), (SMALL, "tsab in a window"), (LISTED, "tsab")],
    ids=["long jobs", "window", "list"],
)
def test_walks_go_as_on_the_cpu(sanitized, instance, call):
    task = sample_tasks(instance, candidates=2, steps=2)[call]
    assert list(walk_differences(task, GPU)) == []


def test_iterations_are_queued_with_no_wait_and_at_most_p_blocks_schedule(stand_in):
    task = sample_tasks(SMALL, candidates=2, steps=1)["insa"]
    walks = sample_walks(on_device(task, GPU), cpu.run(task, 1))
    stand_in.defers = True
    stand_in.torch.events.clear()
    cuda.repeat(walks, list(Step), iterations=5, p=3)
    assert stand_in.torch.events == 20 * ["launch"]
    assert [run.blocks for run in stand_in.launches] == 5 * [2, 3, 2, 2]
