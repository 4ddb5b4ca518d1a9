"""Runs every kernel of other builds. Each must give the schedules of the active build."""

import argparse
import ctypes
import shlex
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from unittest.mock import patch

import torch

from fjsp_torch import generate
from fjsp_torch._ops import cpu
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda.samples import EVERY_RESOURCE, EVERY_RULE, sample_tasks
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import ENTRIES, Task

Run = Callable[[Task], Schedules]


def tasks() -> Iterator[Task]:
    yield from sample_tasks(generate(20, 10, durations=(0, 20)), 8, 2000).values()
    for objective in ("makespan", "tardiness", "flow_time"):
        for rules in (EVERY_RULE, EVERY_RULE | EVERY_RESOURCE):
            yield from sample_tasks(generate(10, 6, **rules), 4, 200, objective).values()


def run_here(library: ctypes.CDLL, task: Task) -> Schedules:
    with patch.object(cpu, "library", lambda: library):
        return cpu.run(task, threads=1)


def run_through(replay: list[str], task: Task) -> Schedules:
    """See replay.c."""
    batch = Batch(task)
    image, places = bytearray(ctypes.sizeof(batch)), []
    for (name, *_), tensor in zip(Batch._fields_, batch._tensors, strict=False):
        if tensor is not None:
            image += bytes(-len(image) % 8)
            setattr(batch, name, len(image))
            places.append((tensor, len(image)))
            image += tensor.numpy().tobytes()
    image[: ctypes.sizeof(batch)] = bytes(batch)
    command = [*replay, task.entry, str(len(batch._tensors))]
    image = bytearray(subprocess.check_output(command, input=image))
    for tensor, offset in places:
        found = torch.frombuffer(image, dtype=tensor.dtype, count=tensor.numel(), offset=offset)
        tensor.copy_(found.view_as(tensor))
    return batch.results


def require_equal(run: Run) -> None:
    for task in tasks():
        if not all(map(torch.equal, run(task).tensors, cpu.run(task, threads=1).tensors)):
            raise SystemExit(f"{task.entry}: the schedules differ")


def seconds(run: Run, task: Task) -> float:
    began = time.thread_time()
    run(task)
    return time.thread_time() - began


def time_ratios(run: Run) -> dict[str, float]:
    """Each kernel's processor time over the active build's, each at its best of nine turns.

    Both go through `run_here`: the shortest tasks take microseconds, and any detour would show.
    """
    active = partial(run_here, cpu.library())
    theirs, ours = dict.fromkeys(ENTRIES, 0.0), dict.fromkeys(ENTRIES, 0.0)
    for task in tasks():
        turns = [(seconds(run, task), seconds(active, task)) for _ in range(9)]
        theirs[task.entry] += min(first for first, _ in turns)
        ours[task.entry] += min(second for _, second in turns)
    return {entry: theirs[entry] / ours[entry] for entry in ENTRIES}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libraries", nargs="+")
    parser.add_argument("--through", type=shlex.split, help="the command that runs replay.c")
    arguments = parser.parse_args()
    for library in arguments.libraries:
        if arguments.through:
            require_equal(partial(run_through, [*arguments.through, library]))
            report = list(ENTRIES)
        else:
            require_equal(run := partial(run_here, ctypes.CDLL(library)))
            report = [f"{entry} (time ×{ratio:.2f})" for entry, ratio in time_ratios(run).items()]
        print(f"{library}: equal schedules from {', '.join(report)}")


if __name__ == "__main__":
    main()
