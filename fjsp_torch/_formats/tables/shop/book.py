"""The order book of a shop: its lots and steps as the user wrote them."""

from datetime import datetime, time, timedelta

from fjsp_torch._formats.tables.rows.moments import Moment
from fjsp_torch._formats.tables.shop.breaks import Closures
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.progress.reports import operation_reports
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.shop.steps import Job, Step
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._problem.order_book import Lot, LotStep, OrderBook, When


def order_book(
    jobs: list[Job], closures: Closures, facts: Facts, scale: Scale, reading: Reading
) -> OrderBook:
    is_numbered = "step" in facts.table.columns
    return OrderBook(
        lots=tuple(_lot(job, facts, scale) for job in jobs),
        steps=tuple(_step(step, is_numbered) for job in jobs for step in job.steps),
        machines=facts.plant.units,
        operators=facts.people.units,
        downtime={name: tuple(spans) for name, spans in closures.machines.items()},
        absences={name: tuple(spans) for name, spans in closures.operators.items()},
        shifts={name: hours.breaks for name, hours in facts.hours.items()},
        operator_shifts={name: hours.breaks for name, hours in facts.operator_hours.items()},
        progress=operation_reports(jobs, facts.tally, scale, reading) if facts.tally else None,
    )


def _lot(job: Job, facts: Facts, scale: Scale) -> Lot:
    order, first = job.order, job.steps[0]
    return Lot(
        order=order.stated_name or order.name,
        product=order.product or first.settings.product,
        quantity=facts.work.ordered(order, first.recipe.operation.rows[0]),
        details=order.details,
        release=_when(order.release, scale, is_end=False),
        due=_when(order.due, scale, is_end=True),
    )


def _step(step: Step, is_numbered: bool) -> LotStep:
    operation, timings = step.recipe.operation, step.recipe.timings.items()
    setups = {machine: timing.setup for machine, timing in timings if timing.setup}
    piece_times = {machine: timing.each for machine, timing in timings if timing.each}
    number = operation.step if is_numbered else None
    return LotStep(number, operation.name, step.load, step.pieces, setups, piece_times)


def _when(moment: Moment | None, scale: Scale, *, is_end: bool) -> When | None:
    """Convert a point in time. Midnight becomes the date of the day that it begins or ends."""
    if isinstance(moment, Amount):
        return scale.length(moment)
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.date() - timedelta(days=is_end)
    return moment
