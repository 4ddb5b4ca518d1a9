"""From the facts to an instance with its rules."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import chain

from fjsp_torch._formats.place import listed
from fjsp_torch._formats.tables.rows.week import WEEK, Span, Week
from fjsp_torch._formats.tables.shop.facts import Facts, scale_of
from fjsp_torch._formats.tables.shop.horizon import YEAR, horizon
from fjsp_torch._formats.tables.shop.jobs import Job, Step, make_jobs
from fjsp_torch._formats.tables.shop.scale import Scale, roundings
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem import limits
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._problem.ticks import Exact, exact_time

_FAR = 10 * YEAR  # beyond it, a date such as 9999-12-31 stands for "never"
_ZERO = Decimal(0)

_Rounded = dict[Decimal, Exact]
_Spans = list[tuple[Decimal, Decimal]]
_Weekly = dict[Week, list[Span]]  # its breaks


@dataclass(frozen=True)
class _Times:
    """Those beside the durations, from time 0 and in the shop's unit."""

    release: dict[int, Decimal]  # by job
    due: dict[int, Decimal]
    lag: dict[int, Decimal]  # by operation
    changeover: list[Decimal]  # as `Facts.changes`
    downtime: dict[str, _Spans]  # by machine

    @property
    def ends(self) -> list[Decimal]:
        return [time for spans in self.downtime.values() for span in spans for time in span]

    @property
    def settled(self) -> Decimal:
        """From when on every order is released and no machine is down."""
        return max([_ZERO, *self.release.values(), *self.ends])

    @property
    def longest_changeover(self) -> Decimal:
        return max(self.changeover, default=_ZERO)

    @property
    def every(self) -> list[Decimal]:
        by_position = (self.release.values(), self.due.values(), self.lag.values())
        return [*chain(*by_position), *self.changeover, *self.ends]


def make_shop(facts: Facts, reading: Reading) -> Instance:
    place, scale = facts.table.place, scale_of(facts, reading)
    jobs = make_jobs(facts, scale, reading)
    times = _times(jobs, facts, scale, reading)
    with place.blamed():
        weekly = _weekly_breaks(jobs, facts, times, scale)
    steps = [step for job in jobs for step in job.steps]
    durations = (time for step in steps for time in step.times.values())
    span = _span(steps, times, weekly, scale)
    rounded = roundings(chain(durations, times.every), span, scale, place, reading)

    rules = _rules_of_jobs(jobs, times, rounded)
    rules.breaks = _breaks(facts, weekly, times, rounded)
    if rules.breaks:
        rules.pauses = {i: False for i, step in enumerate(steps) if not step.habit.pauses}
    if facts.changes:  # without any, families are left out too, and the shop can stay a plain one
        _add_changeovers(rules, facts, times, rounded)
        _add_families(rules, jobs, facts)
    with place.blamed():
        shop = _plain_shop(jobs, facts.machines, rounded)
        shop = shop if rules == StatedRules() else with_rules(shop, rules)
    return replace(shop, _clock=scale.clock)


def _times(jobs: list[Job], facts: Facts, scale: Scale, reading: Reading) -> _Times:
    orders = list(enumerate(job.order for job in jobs))
    release = {j: max(scale.time(o.release, ROUND_CEILING), _ZERO) for j, o in orders if o.release}
    due = {j: scale.time(order.due, ROUND_FLOOR) for j, order in orders if order.due}
    if scale.clock and (far := [j for j, time in due.items() if time > _FAR]):
        names = listed((jobs[j].order.name for j in far), 4)
        reading.account.left_out.append(f"due dates over ten years after the start: {names}")
        due = {j: time for j, time in due.items() if time <= _FAR}
    steps = enumerate(step for job in jobs for step in job.steps)
    lag = {i: step.habit.lag for i, step in steps if step.habit.lag}
    changeover = [scale.length(change.time) for change in facts.changes]
    return _Times(release, due, lag, changeover, _downtime(facts, scale, reading))


def _downtime(facts: Facts, scale: Scale, reading: Reading) -> dict[str, _Spans]:
    spans: dict[str, _Spans] = defaultdict(list)
    for machines, first, last, place in facts.downtime:
        begin, end = scale.time(first, ROUND_FLOOR), scale.time(last, ROUND_CEILING)
        if end < begin:
            reading.give_up(place.error("the downtime ends before it begins"), "that downtime")
        begin, end = max(begin, _ZERO), min(end, Decimal(_FAR)) if scale.clock else end
        for machine in facts.machines if machines is None else machines:
            spans[machine] += [(begin, end)] if begin < end else []
    return spans


def _weekly_breaks(jobs: list[Job], facts: Facts, times: _Times, scale: Scale) -> _Weekly:
    if not (facts.weeks and scale.clock):
        return {}
    last_due = min(max(times.due.values(), default=_ZERO), Decimal(YEAR))
    settled = max(times.settled, last_due)
    until = horizon(jobs, facts.weeks, float(times.longest_changeover), float(settled))
    weeks = set(facts.weeks.values())
    count = sum(len(week.gaps) for week in weeks) * (until // WEEK)
    limits.require_at_most(count, limits.MAX_BREAKS, "breaks")
    return {week: week.breaks(scale.clock.start, until) for week in weeks}


def _span(steps: list[Step], times: _Times, weekly: _Weekly, scale: Scale) -> Decimal:
    """What the model must be able to count to: `Rules.horizon`, and the dates that it shows."""
    begin = max([times.settled, *(Decimal(breaks[-1][1]) for breaks in weekly.values())])
    work = sum(max(step.times.values()) for step in steps) + sum(times.lag.values())
    changing = len(steps) * (times.longest_changeover + bool(times.changeover))
    dates = (abs(due) for due in times.due.values() if scale.clock or due < 0)
    return max([begin + work + changing, *dates])


def _plain_shop(jobs: list[Job], machines: list[str], rounded: _Rounded) -> Instance:
    return Instance.from_jobs(
        [
            [{machine: rounded[time] for machine, time in step.times.items()} for step in job.steps]
            for job in jobs
        ],
        machines=machines,
        job_names=[job.order.name for job in jobs],
        operation_names=[[step.name for step in job.steps] for job in jobs],
    )


def _rules_of_jobs(jobs: list[Job], times: _Times, rounded: _Rounded) -> StatedRules:
    orders = [job.order for job in jobs]
    position = {order.name: j for j, order in enumerate(orders)}
    weights = {j: order.weight for j, order in enumerate(orders) if order.weight is not None}
    return StatedRules(
        release={j: rounded[time] for j, time in times.release.items()},
        due={j: rounded[time] for j, time in times.due.items()},
        weight={j: exact_time(round(weight, 4), "weight") for j, weight in weights.items()},
        parts={
            j: [position[name] for name in order.after if name in position]
            for j, order in enumerate(orders)
            if order.after
        },
        lag={i: rounded[time] for i, time in times.lag.items()},
    )


def _breaks(
    facts: Facts, weekly: _Weekly, times: _Times, rounded: _Rounded
) -> dict[int, Sequence[Sequence[Exact]]]:
    """Machines with the same week and the same downtime share one list."""
    keys = [(facts.weeks.get(m), tuple(times.downtime.get(m, ()))) for m in facts.machines]
    lists: dict[object, list[Sequence[Exact]]] = {}
    for week, downtime in set(keys):
        lists[week, downtime] = [(rounded[begin], rounded[end]) for begin, end in downtime]
        lists[week, downtime] += weekly[week] if week else []
    return {m: lists[key] for m, key in enumerate(keys) if lists[key]}


def _add_changeovers(rules: StatedRules, facts: Facts, times: _Times, rounded: _Rounded) -> None:
    position = {machine: m for m, machine in enumerate(facts.machines)}
    for (machines, before, after, _), time in zip(facts.changes, times.changeover, strict=True):
        some = [None] if machines is None else [position[m] for m in machines if m in position]
        rules.changeovers += (Changeover(m, before, after, rounded[time]) for m in some)


def _add_families(rules: StatedRules, jobs: list[Job], facts: Facts) -> None:
    stated = (
        step.habit.family or order.family or step.habit.product or order.routing
        for order, steps in jobs
        for step in steps
    )
    spelling = facts.families.get
    rules.family = {i: spelling(family) or family for i, family in enumerate(stated)}
    for m, machine in enumerate(facts.machines):
        if family := facts.plant.family.get(machine):
            rules.machine_family[m] = spelling(family) or family
