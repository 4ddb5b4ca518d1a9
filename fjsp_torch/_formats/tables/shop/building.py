"""Building the instance and its rules from the facts that the tables state."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import chain

from fjsp_torch._formats.place import listed
from fjsp_torch._formats.tables.rows.week import YEAR
from fjsp_torch._formats.tables.shop.book import order_book
from fjsp_torch._formats.tables.shop.breaks import (
    ENDLESS,
    Closures,
    Gaps,
    breaks_of,
    closures_of,
    gaps_of,
)
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.horizon import horizon
from fjsp_torch._formats.tables.shop.jobs import Jobs
from fjsp_torch._formats.tables.shop.scale import Scale, roundings
from fjsp_torch._formats.tables.shop.step_rules import (
    Rounded,
    add_crews,
    add_processes,
    durations_of,
    times_of_steps,
)
from fjsp_torch._formats.tables.shop.steps import Job, Step
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._problem.ticks import exact_time

_ZERO = Decimal(0)


@dataclass(frozen=True)
class _Times:
    """All times other than the durations, counted from time 0 and in the shop's unit."""

    columns: dict[str, dict[int, Decimal]]  # by job or operation, under the rules' names for them
    changeover: list[Decimal]  # as `Facts.changes`
    closures: Closures

    @property
    def settled(self) -> Decimal:
        """The time after which all work is released, and no pin or finite downtime lies ahead."""
        starts = (self.columns[name].values() for name in ("release", "earliest", "pin_start"))
        return max([_ZERO, *chain(*starts), *filter(Decimal.is_finite, self.closures.ends)])

    @property
    def longest_changeover(self) -> Decimal:
        return max(self.changeover, default=_ZERO)

    @property
    def every(self) -> list[Decimal]:
        by_position = (column.values() for column in self.columns.values())
        return [*chain(*by_position), *self.changeover, *self.closures.ends]


def make_shop(facts: Facts, scale: Scale, reading: Reading) -> Instance:
    place = facts.table.place
    closures = closures_of(facts, scale, reading)
    jobs = Jobs(facts, closures, scale, reading)
    steps = [step for job in jobs.all for step in job.steps]
    times = _times(jobs.all, steps, closures.ahead(), facts, scale, reading)
    if ENDLESS in closures.ends:
        closures = closures.ending_by(_beyond_the_plan(steps, times))
        times = replace(times, closures=closures.ahead())
        reading.account.assumed.append("downtime that never ends is shown as ten years or more")
    with place.blamed():
        gaps = _gaps(jobs, facts, times, scale)
    span = _span(steps, times, gaps, scale)
    rounded = roundings(chain(durations_of(steps), times.every), span, scale, place, reading)

    rules = _rules_of_jobs(jobs.all, times, rounded)
    add_processes(rules, jobs, steps, facts)
    rules.breaks = breaks_of(facts.machines, facts.hours, times.closures.machines, gaps, rounded)
    if jobs.operators:
        rules.operators, leave = jobs.operators, times.closures.operators
        rules.operator_breaks = breaks_of(
            jobs.operators, facts.operator_hours, leave, gaps, rounded
        )
        add_crews(rules, steps, facts.machines, rounded)
    if rules.breaks or rules.operator_breaks:
        rules.pauses = {i: False for i, step in enumerate(steps) if not step.settings.pauses}
    _add_changeovers(rules, facts, times, rounded)
    if facts.changes or rules.capacity:  # Otherwise families would be needless rules.
        _add_families(rules, jobs.all, facts)
    with place.blamed():
        shop = _plain_shop(jobs.all, facts.machines, rounded)
        shop = shop if rules == StatedRules() else with_rules(shop, rules)
    return replace(
        shop, _clock=scale.clock, _book=order_book(jobs.all, closures, facts, scale, reading)
    )


def _times(
    jobs: list[Job],
    steps: list[Step],
    closures: Closures,
    facts: Facts,
    scale: Scale,
    reading: Reading,
) -> _Times:
    orders = list(enumerate(job.order for job in jobs))
    release = {j: max(scale.time(o.release, ROUND_CEILING), _ZERO) for j, o in orders if o.release}
    due = {j: scale.time(order.due, ROUND_FLOOR) for j, order in orders if order.due}
    if far := [j for j, time in due.items() if scale.is_never(time)]:
        names = listed((jobs[j].order.name for j in far), 4)
        reading.account.left_out.append(f'due dates that stand for "never": {names}')
        due = {j: time for j, time in due.items() if not scale.is_never(time)}
    columns = {"release": release, "due": due, **times_of_steps(steps)}
    changeover = [scale.length(change.time) for change in facts.changes]
    return _Times(columns, changeover, closures)


def _beyond_the_plan(steps: list[Step], times: _Times) -> Decimal:
    """Return a minute that no sensible plan reaches: ten years after all work could be done."""
    work = sum(step.longest for step in steps) + sum(times.columns["lag"].values())
    return (times.settled + work + 10 * YEAR).to_integral_value(ROUND_CEILING)


def _gaps(jobs: Jobs, facts: Facts, times: _Times, scale: Scale) -> Gaps:
    if not (jobs.availability and scale.clock):
        return {}
    last_due = min(max(times.columns["due"].values(), default=_ZERO), Decimal(YEAR))
    settled = float(max(times.settled, last_due, Decimal(jobs.availability.last_dated)))
    until = horizon(jobs.all, facts, jobs.availability, float(times.longest_changeover), settled)
    every = [*facts.hours.values(), *facts.operator_hours.values()]
    return gaps_of(every, scale.clock.start, until)


def _span(steps: list[Step], times: _Times, gaps: Gaps, scale: Scale) -> Decimal:
    """Return the largest time that the model must hold: `Rules.horizon`, or a later due date."""
    begin = max([times.settled, *(Decimal(breaks[-1][1]) for breaks in gaps.values() if breaks)])
    work = sum(step.longest for step in steps) + sum(times.columns["lag"].values())
    changing = len(steps) * (times.longest_changeover + bool(times.changeover))
    dates = (abs(due) for due in times.columns["due"].values() if scale.clock or due < 0)
    return max([begin + work + changing, *dates])


def _plain_shop(jobs: list[Job], machines: list[str], rounded: Rounded) -> Instance:
    return Instance.from_jobs(
        [
            [{machine: rounded[time] for machine, time in step.times.items()} for step in job.steps]
            for job in jobs
        ],
        machines=machines,
        job_names=[job.order.name for job in jobs],
        operation_names=[[step.name for step in job.steps] for job in jobs],
    )


def _rules_of_jobs(jobs: list[Job], times: _Times, rounded: Rounded) -> StatedRules:
    orders = [job.order for job in jobs]
    position = {order.name: j for j, order in enumerate(orders)}
    weights = {j: order.weight for j, order in enumerate(orders) if order.weight is not None}
    return StatedRules(
        **{
            name: {n: rounded[t] for n, t in column.items()}
            for name, column in times.columns.items()
        },
        weight={j: exact_time(round(weight, 4), "weight") for j, weight in weights.items()},
        parts={
            j: [position[name] for name in order.after if name in position]
            for j, order in enumerate(orders)
            if order.after
        },
    )


def _add_changeovers(rules: StatedRules, facts: Facts, times: _Times, rounded: Rounded) -> None:
    """Add the changeovers. Those of a work centre do not apply to its unlimited machines."""
    unlimited = facts.plant.unlimited
    position = {machine: m for m, machine in enumerate(facts.machines) if machine not in unlimited}
    for (machines, before, after, _), time in zip(facts.changes, times.changeover, strict=True):
        some = [None] if machines is None else [position[m] for m in machines if m in position]
        rules.changeovers += (Changeover(m, before, after, rounded[time]) for m in some)


def _add_families(rules: StatedRules, jobs: list[Job], facts: Facts) -> None:
    stated = (
        step.settings.family or order.family or step.settings.product or order.routing
        for order, steps in jobs
        for step in steps
    )
    spelling = facts.families.get
    rules.family = {i: spelling(family) or family for i, family in enumerate(stated)}
    for m, machine in enumerate(facts.machines):
        if family := facts.plant.family.get(machine):
            rules.machine_family[m] = spelling(family) or family
