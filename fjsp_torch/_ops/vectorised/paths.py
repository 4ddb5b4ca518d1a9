"""Longest paths through job chains and machine queues, whole chains at a time."""

import torch
from torch import Tensor

_CUT = -(2**32)  # A missing arc has this length, so that no path gains by it.


class Halted(Exception):
    """The caller has set the task's halt flag."""


def longest_paths(
    at_least: Tensor,  # [batch, operations], between the duration and the answer
    duration: Tensor,  # [batch, operations]
    job_arc: Tensor,  # [1, operations], whether each follows the one before it in a job
    line: Tensor,  # [batch, places], operations
    machine_arc: Tensor,  # [batch, places], whether each follows the one before it on a machine
    halt: Tensor | None,
) -> Tensor:
    """Gives the longest path that ends with each operation, as [batch, operations].

    Along one chain, length[i] = max(length[i], length[i - 1] + duration[i]). Less the chain's
    work so far, that is a running maximum. Jobs and machines take turns until neither adds
    anything, which needs a round for each machine block of the path with the most.
    """
    job_work = duration.where(job_arc, _CUT).cumsum(1)
    machine_work = duration.gather(1, line).where(machine_arc, _CUT).cumsum(1)
    to_machines = job_work.gather(1, line) - machine_work
    along_jobs = at_least - job_work
    # Every step of every algorithm comes through here, so the flag is read nowhere else.
    while halt is None or not halt.item():
        along_jobs = along_jobs.cummax(1).values
        along_machines = along_jobs.gather(1, line) + to_machines
        delayed = along_machines.cummax(1).values
        if torch.equal(delayed, along_machines):
            return along_jobs + job_work
        along_jobs.scatter_(1, line, delayed - to_machines)
    raise Halted


def follow(link: Tensor, first: Tensor) -> Tensor:
    """Gives first, link[first], link[link[first]] and so on, as [batch, steps].

    Each round doubles the steps. Every walk must lead to the last column of `link`, which links to
    itself and pads the answer.
    """
    walk = first
    while (walk[:, -1] != link.shape[1] - 1).any():
        walk = torch.cat([walk, link.gather(1, walk)], dim=1)
        link = link.gather(1, link)
    return walk
