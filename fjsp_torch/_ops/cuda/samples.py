"""Every way to call the kernels, as tasks on the CPU with seeded random candidates."""

from dataclasses import replace
from typing import Any

import torch
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence

from fjsp_torch._kernels.batch import INPUTS, SHOP
from fjsp_torch._ops.shop import INSIDE, Schedules, Shop
from fjsp_torch._ops.shops import Shops
from fjsp_torch._ops.task import SHOPS_KERNELS, Task
from fjsp_torch._ops.walks import WalkBatch, WalkSettings
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective

# These keywords of `generate` give a shop every rule that needs no list.
EVERY_RULE: dict[str, Any] = {
    **{"releases": (0, 9), "due": (1, 2), "weights": (1, 3), "lags": (0, 2)},
    **{"changeovers": (0, 5), "breaks": (1, 9), "no_pause": 0.3},
    **{"branches": 0.3, "assemblies": 0.3},
}
# With these as well, a shop takes the list kernels.
EVERY_RESOURCE: dict[str, Any] = {
    **{"operators": 3, "skills": (0, 3), "shifts": (5, 20), "speeds": (1, 1.5), "unattended": 0.3},
    **{"tools": 2, "ovens": 1, "unlimited": 1, "overlaps": 0.2, "max_waits": (10, 60), "pins": 0.1},
}


def sample_tasks(
    instance: Instance, candidates: int, steps: int, objective: str = "auto"
) -> dict[str, Task]:
    shop = Shop.of(instance, objective=Objective.of(instance, objective))
    generator = torch.Generator().manual_seed(0)

    def below(bound: Tensor | int, *shape: int) -> Tensor:
        drawn = torch.randint(2**31, (candidates, *shape), generator=generator, device="cpu")
        return (drawn % bound).int()

    option = shop.first_option[:-1] + below(shop.first_option.diff(), shop.operations)
    insa = Task("insa", shop, shop.option_machine[option])
    # Sorted by running sums, each job's operations come in order, among those of the other jobs.
    sums = below(100, shop.operations).cumsum(1)
    order = (sums - sums[:, shop.first_operation[shop.job]]).argsort(stable=True).int()
    inherited = replace(insa, order=order, moved=below(shop.operations + 1) - 1)
    # Little patience, so that even a short search jumps back.
    tsab = {"steps": steps, "tenure": 4, "patience": 2 + steps // 8}
    tsab |= {"memory": 3, "decay": 1, "period": 6}
    tasks = {
        "insa": insa,
        "insa from an order": inherited,
        "tsab": replace(insa, kernel="tsab", parameters=tsab),
        "tsab from an order": replace(inherited, kernel="tsab", parameters=tsab),
    }
    priced = replace(insa, penalty=5 * shop.option_ticks)
    seeded = replace(priced, order=order, seed=below(2**31))
    side = (3 * order.argsort() // shop.operations).int() - below(3, 1)
    if shop.rules is None:
        tabu = {"steps": steps, "tenure": 3, "target": 0}
        tasks["tabu"] = replace(seeded, kernel="tabu", parameters=tabu)
        cold = min(256 + 32 * int(shop.option_ticks.max()), 2**28)
        smooth = {"steps": 1 + steps // 4, "hot": 4 * cold, "cold": cold, "margin": 256}
        tasks["smooth"] = replace(seeded, kernel="smooth", parameters=smooth)
        window = below(1)
        framed = replace(
            shop, boundaries=_one_window(shop, below(50, 2 * (shop.operations + shop.machines))[:1])
        )
        moved = below(shop.operations, 3)
        return tasks | {
            "tsab in a window": replace(
                tasks["tsab from an order"], shop=framed, window=window, moved=moved
            ),
            "tabu in a window": replace(tasks["tabu"], shop=framed, window=window),
            "smooth a period": replace(tasks["smooth"], side=side),
            "dispatch": replace(insa, kernel="dispatch", policy=below(9, shop.operations)),
        }
    anneal = {"steps": steps, "hot": 1024, "cold": 64, "thrift": 4}
    return tasks | {
        "dispatch": replace(priced, kernel="dispatch", policy=below(50, 2 * shop.operations + 2)),
        "anneal": replace(seeded, kernel="anneal", parameters=anneal),
        "anneal a period": replace(seeded, kernel="anneal", parameters=anneal, side=side),
    }


def tasks_of_shops(instances: list[Instance], steps: int) -> dict[str, Task]:
    """Sample tasks for a batch of plain shops, each with the candidate that it would get alone."""
    shops = Shops(instances)._on(torch.device("cpu"))
    alone = [sample_tasks(instance, 1, steps) for instance in instances]

    def together(tasks: list[Task]) -> Task:
        given = {name: [getattr(task, name) for task in tasks] for name in INPUTS}
        inputs: dict[str, Any] = {
            name: pad_sequence([row.flatten() for row in rows], batch_first=True)
            for name, rows in given.items()
            if rows[0] is not None
        }
        if "seed" in inputs:
            inputs["seed"] = inputs["seed"].flatten()
        return replace(tasks[0], shop=shops, **inputs)

    calls = (
        call
        for call, task in alone[0].items()
        if task.window is None and task.kernel in SHOPS_KERNELS
    )
    return {call: together([tasks[call] for tasks in alone]) for call in calls}


def sample_walks(task: Task, first: Schedules) -> WalkBatch:
    """Walks on the task's device, which start from its results and are scheduled by its kernel."""
    first = first.map(lambda part: part.to(task.shop.device))
    settings = WalkSettings(width=2, parts=2, tenure=1, seed=0)
    return WalkBatch(task, first, 5 * task.shop.option_ticks, settings)


def _one_window(shop: Shop, ends: Tensor) -> Tensor:
    """Boundaries for the whole shop, with `ends` as the heads and tails outside."""
    goes_on = (shop.job.diff() == 0).nonzero()[:, 0]
    return ends.index_fill(1, torch.cat([goes_on + 1, shop.operations + goes_on]), INSIDE)


def on_device(task: Task, device: torch.device) -> Task:
    """The task on a GPU. It always has a halt flag, as the tasks of a search do."""
    shop = task.shop
    tensors = {name: getattr(shop, name) for name in SHOP}
    shop = replace(shop, **{n: part.to(device) for n, part in tensors.items() if part is not None})
    inputs = {name: getattr(task, name) for name in INPUTS if name != "halt"}
    inputs = {name: given.to(device) for name, given in inputs.items() if given is not None}
    halt = torch.zeros(1, dtype=torch.int32, device="cpu") if task.halt is None else task.halt
    return replace(task, shop=shop, halt=halt.pin_memory(), **inputs)
