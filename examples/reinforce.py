"""Trains a small dispatching policy by REINFORCE, on fresh random shops at every step.

    python examples/reinforce.py --seconds 60

The policy picks a job and a machine, again and again, until every operation has had its turn.
`fjsp_torch.evaluate` times those choices, and the makespan is the only feedback.
"""

import argparse
import itertools
import time

import torch
from torch import Tensor, nn
from torch.distributions import Categorical

import fjsp_torch

JOBS, LENGTH, MACHINES = 10, 5, 5  # Each job has LENGTH operations.
SHOPS, DRAWS = 8, 8  # A step of training takes SHOPS shops, and draws DRAWS schedules for each.


def random_shops(count: int) -> fjsp_torch.Shops:
    """One to all of the machines can run an operation, each in a time from 1 to 99."""
    shape = count, JOBS * LENGTH, MACHINES
    eligible = torch.rand(shape).argsort(2) < torch.randint(1, MACHINES + 1, (*shape[:2], 1))
    times = torch.randint(1, 100, shape) * eligible
    return fjsp_torch.Shops.from_dense(times, torch.full((count, JOBS), LENGTH))


def new_policy() -> nn.Module:
    """The network maps six features of a job on a machine to a score."""
    return nn.Sequential(nn.Linear(6, 16), nn.ReLU(), nn.Linear(16, 1))


def roll_out(
    policy: nn.Module, shops: fjsp_torch.Shops, greedy: bool = False
) -> tuple[fjsp_torch.Evaluation, Tensor]:
    """Gives a schedule for each shop, and the log-probability of the choices that made it."""
    times = shops.to_dense()[0].view(-1, JOBS, LENGTH, MACHINES) / 50
    shortest = times.masked_fill(times == 0, torch.inf).amin(3)
    work_left = shortest.flip(2).cumsum(2).flip(2)
    row, jobs = torch.arange(len(shops)), torch.arange(JOBS)
    done = torch.zeros(len(shops), JOBS, dtype=torch.long)  # each job's placed operations
    job_free, machine_free = torch.zeros(len(shops), JOBS, 1), torch.zeros(len(shops), 1, MACHINES)
    assignment, turns = torch.zeros(2, len(shops), JOBS * LENGTH, dtype=torch.long)
    log_probability = torch.zeros(len(shops))

    for turn in range(JOBS * LENGTH):
        next_up = row[:, None], jobs, done.clamp(max=LENGTH - 1)
        duration = times[next_up]  # [shops, jobs, machines], as each feature is
        is_barred = (duration == 0) | (done == LENGTH)[..., None]
        start = torch.maximum(job_free, machine_free)
        delay = start - start.masked_fill(is_barred, torch.inf).amin((1, 2), keepdim=True)
        idle, waste = start - machine_free, duration - shortest[next_up][..., None]
        of_job = work_left[next_up][..., None], done[..., None] / LENGTH
        features = torch.stack(torch.broadcast_tensors(duration, delay, idle, waste, *of_job), 3)
        scores = 10 * policy(features).squeeze(3).masked_fill(is_barred, -torch.inf)

        choices = Categorical(logits=scores.flatten(1), validate_args=False)
        choice = choices.mode if greedy else choices.sample()
        log_probability = log_probability + choices.log_prob(choice)
        job, machine = choice // MACHINES, choice % MACHINES
        operation = job * LENGTH + done[row, job]
        assignment[row, operation], turns[row, operation] = machine, turn
        end = (start + duration)[row, job, machine]
        job_free[row, job, 0] = machine_free[row, 0, machine] = end
        done[row, job] += 1

    return fjsp_torch.evaluate(shops, assignment, inner="none", start=turns), log_probability


def train(policy: nn.Module, seconds: float, steps: int | None = None) -> None:
    optimiser = torch.optim.Adam(policy.parameters(), lr=0.02)
    deadline = time.monotonic() + seconds
    for step in itertools.count():
        if step == steps or time.monotonic() > deadline:
            break
        shops = random_shops(SHOPS)[torch.arange(SHOPS).repeat(DRAWS)]
        found, log_probability = roll_out(policy, shops)
        makespan = found.makespan.view(DRAWS, SHOPS).float()
        regret = makespan / makespan.mean(0) - 1  # against the other draws for the same shop
        optimiser.zero_grad()
        (regret.flatten() * log_probability).mean().backward()
        optimiser.step()


@torch.no_grad()
def mean_makespans(policy: nn.Module, shops: fjsp_torch.Shops) -> dict[str, float]:
    """Compares each rule, the policy's likeliest choices, and a tabu search from those."""
    found = {rule: fjsp_torch.dispatch(shops, rule) for rule in ("spt", "mwkr", "mor", "fifo")}
    found["policy"] = ours = roll_out(policy, shops, greedy=True)[0]
    found["policy + tabu"] = fjsp_torch.evaluate(shops, ours.assignment, "tabu", start=ours.start)
    return {name: each.makespan.float().mean().item() for name, each in found.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="the time to train for")
    torch.manual_seed(0)
    torch.set_num_threads(1)  # The network is too small to gain from more.
    policy = new_policy()
    train(policy, parser.parse_args().seconds)
    print("The mean makespan of 1,000 fresh shops:")
    for name, makespan in mean_makespans(policy, random_shops(1000)).items():
        print(f"{name:14}{makespan:6.1f}")
