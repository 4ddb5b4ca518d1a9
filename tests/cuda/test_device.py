"""On a real GPU: the last one, so that a machine with several tries one that is not current."""

import time
from dataclasses import replace

import pytest
import torch

import fjsp_torch
from fjsp_torch._ops import cpu, cuda, operators
from fjsp_torch._ops.cuda.samples import EVERY_RULE, on_device, sample_tasks
from fjsp_torch._ops.shop import HALTED
from fjsp_torch.bench import _gpu

SHOP = fjsp_torch.generate(20, 10)
RULED = fjsp_torch.generate(8, 4, **EVERY_RULE)


def test_every_operator_gives_the_cpus_answers(real_gpu):
    assert cuda.checked_device(str(real_gpu)) == real_gpu
    assert _gpu._agrees_with_cpu(real_gpu)


def test_an_operator_follows_the_work_before_it_on_its_stream(real_gpu):
    task = sample_tasks(SHOP, candidates=64, steps=50)["tsab"]
    there = on_device(task, real_gpu)
    late = torch.full_like(there.assignment, -1)
    torch.cuda.synchronize(real_gpu)
    with torch.cuda.stream(torch.cuda.Stream(real_gpu)):
        torch.cuda._sleep(10**8)
        late.copy_(there.assignment)
        start = operators.call(replace(there, assignment=late), check=False).start.cpu()
    assert torch.equal(start, cpu.run(task, 1).start)


def test_a_launch_does_not_wait_and_the_host_can_halt_it(real_gpu):
    task = on_device(sample_tasks(SHOP, candidates=4, steps=10**7)["tabu"], real_gpu)
    cuda.checked_device(str(real_gpu))
    found = operators.call(task, check=False)
    stream = torch.cuda.current_stream(real_gpu)
    assert not stream.query()
    time.sleep(0.2)
    task.halt.fill_(1)
    for _ in range(200):
        if not stream.query():
            time.sleep(0.05)
    assert stream.query() and (found.makespan < HALTED).all()


@pytest.mark.parametrize("shop", [SHOP, RULED], ids=["plain", "ruled"])
@pytest.mark.parametrize("search", ["paper", "meta2", "memetic"])
def test_a_search_finds_the_same_schedule_as_on_the_cpu(real_gpu, search, shop):
    options = {"search": search, "time_limit": None, "iterations": 3}
    on_gpu = fjsp_torch.solve(shop, backend=str(real_gpu), **options)
    assert on_gpu.schedule == fjsp_torch.solve(shop, backend="cpu", **options).schedule
