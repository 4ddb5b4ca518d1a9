"""Orders joined with their routings: each operation's time on each real machine."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.habits import Habit
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem import limits


@dataclass(slots=True)
class Step:
    name: str
    times: dict[str, Decimal]  # by machine, in the shop's unit
    habit: Habit


class Job(NamedTuple):
    order: Order
    steps: list[Step]


class _Recipe(NamedTuple):
    """What a product's operation is for all of its orders."""

    operation: Operation
    parts: dict[str, tuple[int, Decimal, Decimal]]  # by machine: the row, the lot's time, a piece's
    habit: Habit


def make_jobs(facts: Facts, scale: Scale, reading: Reading) -> list[Job]:
    machines = facts.plant.for_routings()
    recipes = {
        key: [_recipe(operation, machines, facts, scale) for operation in facts.chains[key]]
        for key in dict.fromkeys(order.routing for order in facts.orders)
    }
    with facts.table.place.blamed():
        counts = {key: sum(len(each.parts) for each in some) for key, some in recipes.items()}
        operations = sum(len(recipes[order.routing]) for order in facts.orders)
        limits.require_at_most(operations, limits.MAX_OPERATIONS, "operations")
        options = sum(counts[order.routing] for order in facts.orders)
        limits.require_at_most(options, limits.MAX_OPTIONS, "options")
    return [
        Job(order, [_step(order, recipe, facts, reading) for recipe in recipes[order.routing]])
        for order in facts.orders
    ]


def _recipe(
    operation: Operation, machines: Names[list[str]], facts: Facts, scale: Scale
) -> _Recipe:
    """A machine's own row outranks that of its work centre."""
    groups = [
        ([name] if (group := machines.get(name)) is None else group, option)
        for name, option in operation.options.items()
    ]
    parts = {}
    for group, option in sorted(groups, key=lambda pair: -len(pair[0])):
        parts.update(dict.fromkeys(group, (option.row, *facts.work.parts(option, scale))))
    if not parts:
        raise facts.table.place.row(operation.rows[0]).error(
            f"no machine can run {quoted(operation.name)}: "
            f"the count of {listed(operation.options)} is 0"
        )
    return _Recipe(operation, parts, facts.habits.of(operation, scale))


def _step(order: Order, recipe: _Recipe, facts: Facts, reading: Reading) -> Step:
    quantity = facts.work.quantity
    times = {
        machine: lot + each * quantity(order, row) if each else lot
        for machine, (row, lot, each) in recipe.parts.items()
    }
    step = Step(recipe.operation.name, times, recipe.habit)
    if (longest := max(times.values())) > limits.MAX_TOTAL_TICKS:
        raise facts.table.place.row(recipe.operation.rows[0]).error(
            f"for {quoted(order.name)} it takes {longest:,.0f}, over {limits.MAX_TOTAL_TICKS:,}"
        )
    if not recipe.habit.pauses and facts.weeks:
        _keep_fitting(step, order, recipe.operation, facts, reading)
    return step


def _keep_fitting(
    step: Step, order: Order, operation: Operation, facts: Facts, reading: Reading
) -> None:
    """What may not pause cannot run on a machine whose shifts are all shorter."""
    room = {m: max(week.stretches) for m in step.times if (week := facts.weeks.get(m))}
    unfit = [m for m, minutes in room.items() if round(step.times[m], 6) > minutes]
    if len(unfit) == len(step.times):
        best = min(unfit, key=lambda machine: step.times[machine] - room[machine])
        raise facts.table.place.row(operation.rows[0]).error(
            f"{quoted(step.name)} of {quoted(order.name)} may not pause and takes "
            f"{float(step.times[best]):g} minutes, but {quoted(best)} works at most {room[best]} "
            "at a stretch; let it pause, split the order, or lengthen a shift"
        )
    for machine in unfit:
        del step.times[machine]
    if unfit:
        reading.account.assumed.append("what may not pause avoids machines with too short shifts")
