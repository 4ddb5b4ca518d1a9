"""Runs every kernel of other builds. Each must give the schedules of the active build."""

import argparse
import ctypes
import shlex
import subprocess
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from unittest.mock import patch

import torch

from fjsp_torch import generate
from fjsp_torch._ops import cpu
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda.samples import EVERY_RULE, sample_tasks
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import ENTRIES, Task

Run = Callable[[Task], Schedules]


def tasks() -> Iterator[Task]:
    yield from sample_tasks(generate(20, 10, durations=(0, 20)), 8, 2000).values()
    for objective in ("makespan", "tardiness", "flow_time"):
        yield from sample_tasks(generate(10, 6, **EVERY_RULE), 4, 200, objective).values()


def run_here(library: ctypes.CDLL, task: Task) -> Schedules:
    with patch.object(cpu, "library", return_value=library):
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
        if not all(map(torch.equal, run(task), cpu.run(task, threads=1))):
            raise SystemExit(f"{task.entry}: the schedules differ")


def seconds(run: Run) -> dict[str, float]:
    """Each kernel's processor time, at its best of five."""
    total = dict.fromkeys(ENTRIES, 0.0)
    for task in tasks():
        times = timeit.repeat(partial(run, task), timer=time.process_time, number=1, repeat=5)
        total[task.entry] += min(times)
    return total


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
            theirs, ours = seconds(run), seconds(partial(cpu.run, threads=1))
            report = [f"{entry} (time ×{theirs[entry] / ours[entry]:.2f})" for entry in ENTRIES]
        print(f"{library}: equal schedules from {', '.join(report)}")


if __name__ == "__main__":
    main()
