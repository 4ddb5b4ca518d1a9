"""The optimum of a tiny shop whose rules let each operation start as soon as its queue allows.

It reads the shop's numbers and calls no solver code. `brute_force_ticks` knows every rule, but
needs short durations.
"""

from functools import cache
from itertools import pairwise, permutations, product

from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import NEVER


def optimum(instance, objective="makespan", *, any_tie_order=False):
    """The least (cost, makespan), in the units of `Objective.cost` and in ticks.

    Zero durations that tie on a machine stand in the order of their numbers, as in a Schedule.
    With `any_tie_order` they stand as suits them, which can save a changeover.
    """
    return optima(instance, any_tie_order=any_tie_order)[objective]


def optima(instance, *, any_tie_order=False):
    """`optimum` for each objective, by name."""
    shop = _Shop(instance, any_tie_order)
    outcomes = [shop.figures(ends) for ends in set(map(shop.ends, shop.plans())) - {None}]
    return {name: min((each[name], each["makespan"]) for each in outcomes) for name in outcomes[0]}


def changeover_time(rules, machine, before, after):
    time = 0
    for on, source, target, ticks in rules.changeovers.entries.tolist():
        matches = on in (-1, machine) and source in (-1, before) and target in (-1, after)
        if matches and before != -1 and (before != after or source == target != -1):
            time = ticks
    return time


class _Shop:
    """Time passes tick by tick."""

    def __init__(self, instance, any_tie_order):
        self.rules, self.any_tie_order = rules_of(instance), any_tie_order
        pairs = list(
            zip(instance.option_machine.tolist(), instance.option_ticks.tolist(), strict=True)
        )
        self.options = [dict(pairs[a:b]) for a, b in pairwise(instance.first_option.tolist())]
        self.jobs = [range(a, b) for a, b in pairwise(instance.first_operation.tolist())]
        self.machines = range(instance.num_machines)
        self.stopped = [
            {tick for span in self.rules.calendars.breaks(m).tolist() for tick in range(*span)}
            for m in self.machines
        ]
        arcs = self.rules.precedence.within.tolist()
        for part, assembly in self.rules.precedence.between.tolist():
            arcs += product(self.jobs[part], self.jobs[assembly])
        lag = self.rules.lag.tolist()
        self.waits = [[(a, lag[a]) for a, b in arcs if b == i] for i in range(len(lag))]
        self.earliest = self.rules.earliest.tolist()
        self.end_after = cache(self._end_after)

    def plans(self):
        """Every queue for every machine."""
        for assignment in product(*self.options):
            queues = ([i for i, on in enumerate(assignment) if on == m] for m in self.machines)
            yield from product(*map(permutations, queues))

    def ends(self, queues):
        """The earliest, or None if the queues wait for each other. A cycle of no length is fine."""
        turns = [(m, *pair) for m, queue in enumerate(queues) for pair in pairwise([None, *queue])]
        end = [0] * len(turns)
        for _ in range(len(turns) + 1):
            previous = end.copy()
            for machine, before, i in turns:
                ready = max([self.earliest[i], *(end[a] + lag for a, lag in self.waits[i])])
                free = None if before is None else end[before]
                end[i] = self.end_after(machine, before, free, i, ready)
            if end == previous:
                return tuple(end)
        return None

    def figures(self, end):
        rules, done = self.rules, [max(end[i] for i in job) for job in self.jobs]
        columns = (rules.weight.tolist(), rules.release.tolist(), rules.due.tolist(), done)
        jobs = list(zip(*columns, strict=True))
        return {
            "makespan": max(done),
            "tardiness": sum(w * max(0, at - due) for w, _, due, at in jobs if due != NEVER),
            "flow_time": sum(w * (at - release) for w, release, _, at in jobs),
        }

    def _end_after(self, machine, before, free, operation, ready):
        rules, ticks = self.rules, self.options[operation][machine]
        if before is None:
            free, family = int(rules.machine_ready[machine]), rules.machine_family[machine]
        else:
            family = rules.family[before]
            out_of_turn = before > operation and ticks == self.options[before][machine] == 0
            if out_of_turn and not self.any_tie_order:
                ready = max(ready, free + 1)
        changeover = changeover_time(rules, machine, family, rules.family[operation])
        start = max(ready, self._work(machine, free, changeover))
        while not rules.pauses[operation] and self._work(machine, start, ticks) > start + ticks:
            start += 1
        return self._work(machine, start, ticks)

    def _work(self, machine, time, ticks):
        while ticks:
            ticks -= time not in self.stopped[machine]
            time += 1
        return time
