"""The rules of the steps, stated by the operations' positions in the whole shop."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.jobs import Jobs
from fjsp_torch._formats.tables.shop.steps import Job, Step
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.stated import StatedRules
from fjsp_torch._problem.ticks import Exact, exact_time

_NOBODY = Crew(())

Rounded = dict[Decimal, Exact]


def times_of_steps(steps: list[Step]) -> dict[str, dict[int, Decimal]]:
    """Collect the steps' times other than durations, under their names in the rules."""
    times: dict[str, dict[int, Decimal]] = {
        name: {} for name in ("lag", "max_wait", "earliest", "pin_start", "attended")
    }
    for i, step in enumerate(steps):
        settings = step.settings
        stated = (
            settings.lag or None,
            settings.max_wait,
            step.release,
            step.pin_start,
            step.attended,
        )
        for column, time in zip(times.values(), stated, strict=True):
            if time is not None:
                column[i] = time
    return times


def durations_of(steps: list[Step]) -> Iterator[Decimal]:
    for step in steps:
        yield from step.times.values()
        for times in step.speeds.values() if step.speeds else ():
            yield from times.values()


def add_processes(rules: StatedRules, jobs: Jobs, steps: list[Step], facts: Facts) -> None:
    """Add loads, unlimited machines, overlaps, tools and pinned machines to the rules."""
    position = {machine: m for m, machine in enumerate(facts.machines)}
    rules.capacity = {position[m]: exact_time(size) for m, size in jobs.ovens.capacity.items()}
    rules.unlimited = {position[m]: True for m in facts.plant.unlimited if m in position}
    rules.size = {i: exact_time(step.size) for i, step in enumerate(steps) if step.size}
    rules.overlap = {i: step.overlap for i, step in enumerate(steps) if step.overlap}
    rules.pin_machine = {i: position[s.pin_machine] for i, s in enumerate(steps) if s.pin_machine}
    needs = {i: step.settings.tools for i, step in enumerate(steps) if step.settings.tools}
    rules.tools = sorted(set().union(*needs.values()))
    number = {tool: n for n, tool in enumerate(rules.tools)}
    rules.tool_count = {n: facts.tools.count[tool] for tool, n in number.items()}
    rules.needs = {i: [number[tool] for tool in tools] for i, tools in needs.items()}
    if rules.size:
        rules.after = _around_loads(jobs.all)


def add_crews(rules: StatedRules, steps: list[Step], machines: list[str], rounded: Rounded) -> None:
    """Add the crews. A machine gets that of its first option, and other options override it."""
    position = {machine: m for m, machine in enumerate(machines)}
    for i, step in enumerate(steps):
        for machine in step.times:
            duty, m = step.recipe.duties.get(machine), position[machine]
            crew = duty.crew if duty else _NOBODY
            if step.speeds and (speeds := step.speeds.get(machine)):
                rules.option_crew[i, m] = Crew(list(speeds), [rounded[t] for t in speeds.values()])
            elif rules.machine_crew.setdefault(m, crew) is not crew:
                rules.option_crew[i, m] = crew


def _around_loads(jobs: list[Job]) -> dict[int, list[int]]:
    """Return the predecessors around split lots, whose loads may run in any order.

    Each load follows the step before, and the next step follows all the loads.
    """
    after: dict[int, list[int]] = {}
    first = 0
    for job in jobs:
        earlier: list[int] = []
        for _, loads in groupby(job.steps, lambda step: id(step.recipe)):
            these = list(range(first, first + len(list(loads))))
            if max(len(earlier), len(these)) > 1:
                after |= dict.fromkeys(these, earlier)
            earlier, first = these, these[-1] + 1
    return after
