"""First assignments and a first schedule, each in O(n log n)."""

import heapq

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule

_BALANCING_ROUNDS, _BALANCING_WORK = 40, 20_000_000  # options priced over all rounds
_BALANCING_RATE, _BALANCING_DECAY = 0.3, 0.93
_LEAST_PRICE = 0.2  # of the highest: even an idle machine's time delays the job that takes it


def global_minimum(instance: Instance) -> Ints:
    """[operations], the paper's step 0 (Pezzella, Morganti and Ciaschetti, 2008).

    Repeatedly take the smallest entry in the table of times among unassigned operations, and add
    its time to that machine's column. The lowest operation, then the lowest machine, wins ties.
    """
    by_column = np.lexsort((instance.option_ticks, instance.option_machine))
    ticks = instance.option_ticks[by_column].tolist()
    operations = instance.option_operation[by_column].tolist()
    bounds = np.cumsum([0, *np.bincount(instance.option_machine)]).tolist()

    # A column's entries all rise together, so only its smallest has to be in the heap.
    columns = [(m, bounds[m]) for m in range(len(bounds) - 1) if bounds[m] < bounds[m + 1]]
    heap = sorted((ticks[entry], operations[entry], machine, entry) for machine, entry in columns)
    assignment = [-1] * instance.num_operations
    while heap:
        load, operation, machine, entry = heapq.heappop(heap)
        if assignment[operation] < 0:
            assignment[operation] = machine
        else:
            load -= ticks[entry]
        for later in range(entry + 1, bounds[machine + 1]):
            if assignment[operations[later]] < 0:
                heapq.heappush(heap, (load + ticks[later], operations[later], machine, later))
                break
    return np.array(assignment)


def balanced(instance: Instance, prices: Ints) -> Ints:
    """[operations]: each takes its cheapest option, at prices that even out the machines' loads.

    A fixed ripple on the costs parts options that tie, so that loads follow prices smoothly.
    """
    first = instance.first_option[:-1]
    machine, ticks = instance.option_machine, instance.option_ticks
    rippled = (ticks + 1e-3) * np.random.default_rng(0).uniform(1, 1.05, len(ticks))
    price = np.maximum(prices / prices.max(), _LEAST_PRICE)
    least, best = np.inf, first
    for turn in range(min(_BALANCING_ROUNDS, 1 + _BALANCING_WORK // len(ticks))):
        cost = price[machine] * rippled
        cheapest = cost == np.minimum.reduceat(cost, first)[instance.option_operation]
        option = np.maximum.reduceat(cheapest * np.arange(len(cost)), first)
        load = np.bincount(machine[option], ticks[option], len(price))
        if load.max() < least:
            least, best = load.max(), option
        price *= np.exp(_BALANCING_RATE * _BALANCING_DECAY**turn * load / max(load.max(), 1))
        price = np.maximum(price / price.max(), _LEAST_PRICE)
    return machine[best]


def most_work_remaining(instance: Instance, assignment: Ints) -> Ints:
    """[operations], an urgency for `dispatch`: the work after each in its job."""
    done = instance.ticks_on(assignment).cumsum()
    return done[instance.first_operation[instance.job + 1] - 1] - done


def dispatch(instance: Instance, assignment: Ints, urgency: Ints) -> Schedule:
    """Whenever a machine is free, start the most urgent operation that waits for it."""
    ticks = instance.ticks_on(assignment)
    last_of_job = instance.first_operation[instance.job + 1] - 1
    priority = (-urgency).tolist()
    machine_of, duration, last = assignment.tolist(), ticks.tolist(), last_of_job.tolist()

    start = [0] * instance.num_operations
    queues: list[list[tuple[int, int]]] = [[] for _ in range(instance.num_machines)]
    busy = [False] * instance.num_machines
    running: list[tuple[int, int]] = []  # (end, operation)

    def release(operation: int) -> None:
        heapq.heappush(queues[machine_of[operation]], (priority[operation], operation))

    def feed(machine: int, now: int) -> None:
        if queues[machine] and not busy[machine]:
            _, operation = heapq.heappop(queues[machine])
            start[operation], busy[machine] = now, True
            heapq.heappush(running, (now + duration[operation], operation))

    for operation in instance.first_operation[:-1].tolist():
        release(operation)
    for machine in range(instance.num_machines):
        feed(machine, 0)
    while running:
        now, operation = heapq.heappop(running)
        busy[machine_of[operation]] = False
        if operation != last[operation]:
            release(operation + 1)
            feed(machine_of[operation + 1], now)
        feed(machine_of[operation], now)
    return Schedule(instance, assignment, np.array(start))
