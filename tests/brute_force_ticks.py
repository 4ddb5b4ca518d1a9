"""The best plan of a tiny shop under every rule, from all that can happen at each tick.

It reads the shop's numbers and calls no code of the solver or of its feasibility check. Work may
wait for no reason, take a slow operator, change hands at a break, and be set up by someone else.
"""

import heapq
import math
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, count, pairwise, product
from typing import NamedTuple

from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules.declarations import NEVER, WHOLE
from tests.brute_force import changeover_time


class Plan(NamedTuple):
    figures: tuple[int, int, int]  # the ticks missed, the objective's cost and the makespan
    machine: list[int]
    start: list[int]
    end: list[int]
    turns: list[list[int]]  # each an operation, an operator, a start and an end


def best_plan(instance, objective="makespan", *, any_tie_order=False):
    """The plan with the least figures. `any_tie_order` is as in `brute_force.optimum`."""
    shop = _Shop(instance, objective, any_tie_order)
    first, overdue = shop.first_state(), sum(w * max(0, -due) for _, due, w in shop.charges)
    queue, tie, came_from = [(0, 0, 0, (0, overdue, 0), first, None)], count(1), {}
    while True:
        *_, figures, state, step = heapq.heappop(queue)
        if state in came_from:
            continue
        came_from[state] = step
        if None not in state.since_end:
            return shop.plan(figures, state, came_from)
        for after, added, events in shop.steps(state):
            if after not in came_from:
                missed, cost, time = total = tuple(map(sum, zip(figures, added, strict=True)))
                more_cost, more_time = shop.still_to_come(after)
                rank = missed, (cost + more_cost, time + more_time), -next(tie)
                heapq.heappush(queue, (*rank, total, after, (state, figures[2], events)))


def figures_of(schedule, objective):
    """Those of one of the solver's schedules, to compare with a `Plan`."""
    missed = sum(int(miss.ticks) for miss in schedule._misses)
    return missed, objective.cost(schedule._job_end_ticks), schedule.makespan_ticks


class _Run(NamedTuple):
    """What a machine does in one go: an operation, or a load."""

    machine: int
    operations: tuple[int, ...]
    duration: int
    attended: int
    is_manned: bool
    operators: tuple[int, ...]  # who can do it at this speed
    pauses: bool


class _Machine(NamedTuple):
    family: int
    coming: _Run | None = None  # the run that it changes over for
    changeover: int = 0  # the ticks left of that
    # If it came free at this very tick: the operation of no duration that it last took, or -1.
    just_freed: int | None = -1


class _State(NamedTuple):
    """Times stop counting once they can change nothing more, so there are finitely many states."""

    time: int
    waiting: frozenset[int]
    running: frozenset[tuple[_Run, int, int | None]]  # with the work done, and who must stay at it
    machines: tuple[_Machine, ...]
    since_share: tuple[int | None, ...]  # ticks since each operation passed its first share on
    since_end: tuple[int | None, ...]


class _Shop:
    def __init__(self, instance, objective, any_tie_order):
        self.rules = rules = rules_of(instance)
        self.any_tie_order, self.is_sum = any_tie_order, objective != "makespan"
        columns = "lag max_wait earliest family pin_start pin_machine capacity unlimited"
        for name in [*columns.split(), "machine_ready"]:
            setattr(self, name, getattr(rules, name).tolist())
        self.operations = range(instance.num_operations)
        self.stops = _stops(rules.calendars, instance.num_machines)
        self.absences = _stops(rules.operator_calendars, len(rules.operator_names))
        self.tools = [
            ({i for i, used in rules.tool_uses.tolist() if used == tool}, copies)
            for tool, copies in enumerate(rules.tool_count.tolist())
        ]

        jobs = [range(a, b) for a, b in pairwise(instance.first_operation.tolist())]
        dates = {"tardiness": rules.due, "flow_time": rules.release}.get(objective, [])
        charges = zip(jobs, map(int, dates), rules.weight.tolist(), strict=False)
        self.charges = [(job, date, weight) for job, date, weight in charges if date != NEVER]
        self.arcs = rules.precedence.within.tolist()
        self.share = [Fraction(1)] * len(self.operations)
        self.before = [[] for _ in self.operations]  # predecessors, each with the share it passes
        for a, b in self.arcs:
            self.share[a] = Fraction(int(rules.overlap[a]), WHOLE)
            self.before[b].append((a, self.share[a]))
        for part, assembly in rules.precedence.between.tolist():
            for a, b in product(jobs[part], jobs[assembly]):
                self.before[b].append((a, 1))

        waits = [wait * (wait != NEVER) for wait in self.max_wait]
        self.longest_memory = list(map(max, self.lag, waits))
        moments = [*self.earliest, *self.machine_ready, *self.pin_start, *map(int, dates)]
        moments += set().union(*self.stops, *self.absences)
        self.last_time = max(time for time in moments if time != NEVER) + 1
        self.runs = [run for m in range(instance.num_machines) for run in self._runs(instance, m)]
        self.shortest = [
            min(run.duration for run in self.runs if i in run.operations) for i in self.operations
        ]

    def _runs(self, instance, machine):
        rules, speeds = self.rules, {}  # for each operation, {operator or None: duration}
        for option in (instance.option_machine == machine).nonzero()[0]:
            crew, ticks = rules.crew[option], int(instance.option_ticks[option])
            members = range(*rules.crews.first[crew : crew + 2]) if crew >= 0 else []
            times = {
                int(rules.crews.operator[k]): ticks + int(rules.crews.extra[k]) for k in members
            }
            speeds[int(instance.option_operation[option])] = times or {None: ticks}
        room = self.capacity[machine]
        for number in range(1, len(speeds) + 1 if room else 2):
            for load in combinations(speeds, number):
                fits = not room or sum(rules.size[i] for i in load) <= room
                if fits and len({self.family[i] for i in load}) == 1:
                    yield from self._at_each_speed(machine, load, [speeds[i] for i in load])

    def _at_each_speed(self, machine, load, speeds):
        alike = defaultdict(tuple)
        for operator in sorted(set.intersection(*map(set, speeds)) - {None}):
            alike[tuple(times[operator] for times in speeds)] += (operator,)
        if not alike and all(len(set(times.values())) == 1 for times in speeds):
            alike[tuple(min(times.values()) for times in speeds)] = ()
        manned = [i for i, times in zip(load, speeds, strict=True) if None not in times]
        pauses = all(self.rules.pauses[i] for i in load)
        for times, operators in alike.items():
            attended = min(
                max(times), max((int(self.rules.attended[i]) for i in manned), default=0)
            )
            if operators or not attended:
                yield _Run(
                    machine, load, max(times), attended, load[0] in manned, operators, pauses
                )

    def first_state(self):
        machines = tuple(map(_Machine, self.rules.machine_family.tolist()))
        never = (None,) * len(self.operations)
        return _State(0, frozenset(self.operations), frozenset(), machines, never, never)

    def still_to_come(self, state):
        """No more than the cost and the time that are left. It only makes the search quicker."""
        left = [0] * len(self.operations)
        for run, done, _ in state.running:
            for i in run.operations:
                left[i] = run.duration - done
        for i in state.waiting:
            left[i] = max(0, self.earliest[i] - state.time) + self.shortest[i]
        if not self.is_sum:
            return max(left), max(left)
        cost = sum(
            weight * max(0, max(left[i] for i in job) - max(0, date - state.time))
            for job, date, weight in self.charges
        )
        return cost, max(left)

    def steps(self, state):
        """Each next state, with what it adds to the figures and the (run, operator) at work."""
        busy = {run.machine for run, _, _ in state.running if not self.unlimited[run.machine]}
        for run in self.runs:
            if run.machine not in busy and state.waiting.issuperset(run.operations):
                yield from self._take(state, run)
        yield from self._tick(state)

    def _take(self, state, run):
        """Start the run, or decide to change over for it. Either takes no time."""
        m, first = run.machine, run.operations[0]
        machine = state.machines[m]
        for other in state.machines:
            if other.coming not in (None, run) and (
                other is machine or {*other.coming.operations} & {*run.operations}
            ):
                return
        needed = changeover_time(self.rules, m, machine.family, self.family[first])
        if needed and not self.unlimited[m] and not machine.coming:
            if machine.just_freed is not None:  # to decide later would gain nothing
                machines = _with(state.machines, m, machine._replace(coming=run, changeover=needed))
                yield state._replace(machines=machines), (0, 0, 0), []
        elif not machine.changeover and self._may_start(state, run):
            missed = 0
            for i in run.operations:
                missed += self.pin_machine[i] not in (-1, m)
                missed += max(0, self.pin_start[i] - state.time) * (self.pin_start[i] != NEVER)
            yield self._started(state, run), (missed, 0, 0), [(run, "start")]

    def _may_start(self, state, run):
        m, last = run.machine, state.machines[run.machine].just_freed
        if state.time < max(self.machine_ready[m], *(self.earliest[i] for i in run.operations)):
            return False
        if last not in (None, -1):
            is_out_of_turn = not run.duration and last > run.operations[0]
            if self.capacity[m] or (is_out_of_turn and not self.any_tie_order):
                return False  # what starts together in an oven is one load
        for a, share in (arc for i in run.operations for arc in self.before[i]):
            since = state.since_share if share < 1 and run.duration else state.since_end
            may_follow_at_once = a in state.waiting and not self.lag[a] + self.shortest[a]
            if not (self._is_past_lag(since, a) or may_follow_at_once):  # `_tick` sees that it did
                return False
        holders = {i for each, *_ in (*state.running, [run]) for i in each.operations}
        return not run.duration or all(len(users & holders) <= most for users, most in self.tools)

    def _is_past_lag(self, since, operation):
        return since[operation] is not None and since[operation] >= self.lag[operation]

    def _started(self, state, run):
        m, first = run.machine, run.operations[0]
        state = state._replace(waiting=state.waiting.difference(run.operations))
        if not self.unlimited[m]:
            machine = _Machine(self.family[first], just_freed=None if run.duration else first)
            state = state._replace(machines=_with(state.machines, m, machine))
        if run.duration:
            return state._replace(running=state.running | {(run, 0, None)})
        since_share, since_end = (
            tuple(0 if i in run.operations else ticks for i, ticks in enumerate(since))
            for since in (state.since_share, state.since_end)
        )
        return state._replace(since_share=since_share, since_end=since_end)

    def _tick(self, state):
        """Let a tick pass, with each way of sharing out the operators."""
        now, since_end = state.time, state.since_end
        begun = (i for i in self.operations if i not in state.waiting)
        if any(state.since_share[a] is None for i in begun for a, _ in self.before[i]):
            return
        missed = sum(self.pin_start[i] <= now for i in state.waiting)
        for a, b in self.arcs:
            missed += (
                b in state.waiting and since_end[a] is not None and since_end[a] >= self.max_wait[a]
            )
        cost = int(not self.is_sum)
        for job, date, weight in self.charges:
            cost += weight * (now >= date and any(since_end[i] is None for i in job))

        running = list(state.running)
        changing = [machine.coming for machine in state.machines if machine.changeover]
        choices = [self._workers(state, *each) for each in running]
        choices += [self._setters(now, run) for run in changing]
        for chosen in product(*choices):
            people = [who for who in chosen if who not in ("alone", "idle")]
            setting = zip(chosen[len(running) :], choices[len(running) :], strict=True)
            # A changeover that is done sooner does no harm, so nobody stands idle beside one.
            is_lazy = any(who == "idle" and {*could} - {who, *people} for who, could in setting)
            if len(set(people)) == len(people) and not is_lazy:
                runs = [run for run, _, _ in running] + changing
                at = dict(zip(runs, chosen, strict=True))
                events = [(run, who) for run, who in at.items() if who in people]
                yield self._a_tick_later(state, at), (missed, cost, 1), events

    def _present(self, now, run):
        return [who for who in run.operators if now not in self.absences[who]]

    def _setters(self, now, run):
        if now in self.stops[run.machine] or now < self.machine_ready[run.machine]:
            return ["idle"]
        return [*self._present(now, run), "idle"] if run.is_manned else ["alone"]

    def _workers(self, state, run, done, operator):
        """Who can be at the run in this tick. It may also work "alone", or stand "idle"."""
        wait = ["idle"] if done and run.pauses else []
        if state.time in self.stops[run.machine]:
            return wait
        has_pieces = all(
            run.duration - done > math.ceil(share * run.duration)
            or self._is_past_lag(state.since_end, a)
            for i in run.operations
            for a, share in self.before[i]
        )
        if done >= run.attended:
            return ["alone"] * has_pieces
        present = self._present(state.time, run)
        return [operator] * has_pieces if operator in present else present * has_pieces + wait

    def _a_tick_later(self, state, at):
        since_share, since_end = (
            [t if t is None else min(t + 1, most) for t, most in zip(since, limit, strict=True)]
            for since, limit in (
                (state.since_share, self.lag),
                (state.since_end, self.longest_memory),
            )
        )
        machines = [
            _Machine(family, coming, left - (at.get(coming, "idle") != "idle"), None)
            for family, coming, left, _ in state.machines
        ]
        running = set()
        for run, done, _ in state.running:
            works = at[run] != "idle"
            done += works
            for i in run.operations:
                if since_share[i] is None and done >= self.share[i] * run.duration:
                    since_share[i] = 0
                if done == run.duration:
                    since_end[i] = 0
            if done < run.duration:
                running.add((run, done, at[run] if works and done < run.attended else None))
            else:
                machines[run.machine] = _Machine(machines[run.machine].family)
        time = min(state.time + 1, self.last_time)
        rest = map(tuple, (machines, since_share, since_end))
        return _State(time, state.waiting, frozenset(running), *rest)

    def plan(self, figures, state, came_from):
        """Follows the steps back from the last state."""
        runs, start, end, ticks = {}, {}, {}, defaultdict(list)
        now = figures[2]
        while came_from[state]:
            end |= {i: now for i in self.operations if state.since_end[i] is not None}
            state, now, events = came_from[state]
            for run, who in events:
                for i in run.operations:
                    if who == "start":
                        runs[i], start[i] = run, now
                    else:
                        ticks[i].insert(0, (who, now))
        turns = []
        for i in self.operations:
            if not ticks[i]:  # a turn of no time names the operator whose speed counts
                turns += [[i, who, 0, 0] for who in runs[i].operators[:1]]
            for who, time in ticks[i]:
                if turns and turns[-1][:2] == [i, who] and turns[-1][3] == time:
                    turns[-1][3] += 1
                else:
                    turns.append([i, who, time, time + 1])
        rows = ((runs[i].machine, start[i], end[i]) for i in self.operations)
        return Plan(figures, *map(list, zip(*rows, strict=True)), turns)


def _stops(calendars, resources):
    breaks = (calendars.breaks(resource).tolist() for resource in range(resources))
    return [{tick for span in spans for tick in range(*span)} for spans in breaks]


def _with(values, place, value):
    return (*values[:place], value, *values[place + 1 :])
