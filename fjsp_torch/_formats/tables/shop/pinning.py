"""Applying the rows of the table Pins to their steps."""

from decimal import Decimal

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.pins import Pin
from fjsp_torch._formats.tables.rows.step_names import named_step
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.shop.steps import Job, Step
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem.errors import InputError


def pin_steps(jobs: list[Job], facts: Facts, scale: Scale, reading: Reading) -> None:
    """Apply the pins. In a split lot, the machine holds for all loads, the start for the first."""
    by_name = Names({job.order.name: job for job in jobs} if facts.pins else {})
    for pin in facts.pins:
        with reading.leniently(), reading.attempting("that pin"), pin.place.blamed():
            if not (job := by_name.get(pin.order)):
                raise by_name.unknown(pin.order, "one of the orders")
            steps, start = _steps(pin, job, reading), _start(pin, scale)
            if start is not None and steps[0].pin_start not in (None, start):
                raise InputError("a row above pins this step to another start")
            for step in steps if pin.machines is not None else ():
                _pin_machine(step, pin.machines or [], facts)
            steps[0].pin_start = steps[0].pin_start if start is None else start


def _steps(pin: Pin, job: Job, reading: Reading) -> list[Step]:
    """Find the pinned step by its number or its name. A split lot gives one for each load."""
    first = job.steps[0].recipe
    if not pin.step:
        if job.steps[-1].recipe is not first:
            reading.account.assumed.append("a pin without a step is for the order's first")
        return [step for step in job.steps if step.recipe is first]
    chain = list(dict.fromkeys(step.recipe.operation for step in job.steps))
    operation, load = named_step(pin.step, chain, job.order.name)
    found = [s for s in job.steps if s.recipe.operation is operation and load in (None, s.load)]
    if not found:
        raise InputError(f"{quoted(operation.name)} has no load {load}")
    return found


def _start(pin: Pin, scale: Scale) -> Decimal | None:
    if pin.start is None:
        return None
    start = scale.exact_time(pin.start)
    if start < 0:
        raise InputError("it lies before the plan's start, which start= can move")
    if scale.is_never(start):
        raise InputError('its start stands for "never"')
    return start


def _pin_machine(step: Step, machines: list[str], facts: Facts) -> None:
    """A work centre or a list leaves the choice among its machines."""
    able = [machine for machine in machines if machine in step.times]
    if step.pin_machine and step.pin_machine not in machines:
        raise InputError("a row above pins this step to another machine")
    if len(machines) == 1 and machines[0] in facts.machines:
        step.pin_machine = machines[0]  # if it cannot run there, the run reports the miss
    elif able:
        step.times = {machine: step.times[machine] for machine in able}
    else:
        raise InputError(f"{quoted(step.name)} cannot run on {listed(machines)}")
