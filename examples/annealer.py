"""Simulated annealing over the choice of machines, in many chains at once.

python -m fjsp_torch search._target_=examples.annealer.anneal search.temperature=0.02
"""

import torch

from fjsp_torch import SearchContext


def anneal(context: SearchContext, temperature: float = 0.01, chains: int = 32) -> None:
    """`temperature` is a share of the objective's value, and falls to 0 as the budget is spent."""
    random = torch.Generator().manual_seed(context.seed)
    # An option is a pair of an operation and a machine that can run it.
    operation = torch.tensor(context.instance.option_operation)
    machine = torch.tensor(context.instance.option_machine)

    assignment = torch.tensor(context.best.assignment).repeat(chains, 1)
    start = torch.tensor(context.best.start_ticks).repeat(chains, 1)
    found = context.evaluate(assignment, "none", start=start)
    start, critical, value = found.start, found.critical, found.objective_value

    for spent in context.iterations():
        # Each chain moves one operation, mostly a critical one, and `evaluate` improves the orders.
        option = torch.multinomial(critical[:, operation] + 0.01, 1, generator=random)
        moved = assignment.scatter(1, operation[option], machine[option])
        found = context.evaluate(moved, start=start)

        luck = torch.empty(chains).exponential_(generator=random)
        accepted = found.objective_value <= value * (1 + temperature * (1 - spent) * luck)
        value = torch.where(accepted, found.objective_value, value)
        assignment = torch.where(accepted[:, None], moved, assignment)
        start = torch.where(accepted[:, None], found.start, start)
        critical = torch.where(accepted[:, None], found.critical, critical)
