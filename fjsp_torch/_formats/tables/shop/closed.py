"""Keeping work off machines that are closed for good, or whose operators have left for good.

A calendar cannot say "never again", because its last break must end. It ends years after all work
could be done, so no search has reason to wait for it. Here, a step also loses the machines that
are closed before it can start, and it is an error if it cannot finish on any.
"""

from decimal import ROUND_CEILING, Decimal

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.shop.breaks import ENDLESS, Closures
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.shop.steps import Job, Step
from fjsp_torch._formats.tables.table import Unworkable

_ZERO = Decimal(0)


def avoid_closed(
    jobs: list[Job], operators: list[str], closures: Closures, facts: Facts, scale: Scale
) -> None:
    closes, leaves = map(_endless_from, closures)
    closes |= dict.fromkeys(facts.plant.out_of_service, -ENDLESS)
    if not (closes or leaves):
        return

    def closing_time(step: Step, machine: str) -> Decimal:
        """The latest time at which the step could end on the machine."""
        last = closes.get(machine, ENDLESS)
        if not (duty := step.recipe.duties.get(machine)):
            return last
        gone = max(leaves.get(operators[n], ENDLESS) for n in duty.crew.operators)
        unattended = _ZERO if step.attended is None else step.times[machine] - step.attended
        return min(last, gone + unattended)

    at_risk: dict[str, None] = {}
    for order, steps in jobs:
        release = max(scale.time(order.release, ROUND_CEILING), _ZERO) if order.release else _ZERO
        begun = _begun(order, facts)
        for step in (step for step in steps if step.recipe.operation not in begun):
            earliest = max(release, step.release or _ZERO)
            closing = {machine: closing_time(step, machine) for machine in step.times}
            if all(earliest + time > closing[m] for m, time in step.times.items()):
                raise _no_machine_left(order, step, list(closing), facts)
            # An earlier plan may have begun the step on a machine that closes later than this.
            step.times = {m: time for m, time in step.times.items() if earliest <= closing[m]}
            if ENDLESS not in closing.values():
                at_risk[f"{order.name} {step.name}"] = None
    if at_risk:
        facts.table.place.warn(
            f"{listed(at_risk, 4)} must be done before a downtime that never ends; "
            "what does not fit before it CANNOT be done, and the plan shows it ten years on"
        )


def _endless_from(downtime: dict[str, list[tuple[Decimal, Decimal]]]) -> dict[str, Decimal]:
    """Return, for those who have a downtime that never ends, when it begins."""
    begins = {name: [a for a, b in spans if b == ENDLESS] for name, spans in downtime.items()}
    return {name: min(some) for name, some in begins.items() if some}


def _begun(order: Order, facts: Facts) -> list[Operation]:
    """Return the order's operations up to the last one that is reported as begun."""
    reported = facts.tally.steps.get(order, {}) if facts.tally else {}
    chain = facts.chains[order.routing]
    last = (
        n
        for n, each in enumerate(chain, 1)
        if any(e.has_begun for e in reported.get(each, {}).values())
    )
    return chain[: max(last, default=0)]


def _no_machine_left(order: Order, step: Step, machines: list[str], facts: Facts) -> Unworkable:
    place = facts.table.place.row(step.recipe.operation.rows[0])
    return Unworkable(
        f"{place.text}: {quoted(step.name)} of {quoted(order.name)} can run only on "
        f"{listed(machines, 4)}, which is out of service or without an operator for good; "
        "give the step another machine, or enter a downtime that ends"
    )
