"""Orders joined with their routings: each operation's time on each real machine."""

from decimal import ROUND_CEILING, Decimal

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.rows.step_names import load_name
from fjsp_torch._formats.tables.shop.availability import Availability
from fjsp_torch._formats.tables.shop.breaks import Closures
from fjsp_torch._formats.tables.shop.closed import avoid_closed
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.loads import Ovens
from fjsp_torch._formats.tables.shop.overlaps import add_overlaps
from fjsp_torch._formats.tables.shop.pinning import pin_steps
from fjsp_torch._formats.tables.shop.recipes import make_recipe
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.shop.staff import Staff
from fjsp_torch._formats.tables.shop.steps import Job, Recipe, Step
from fjsp_torch._formats.tables.shop.work import Timing
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem import limits


class Jobs:
    """Makes the jobs, and keeps what that shows about the ovens, operators and their shifts."""

    def __init__(self, facts: Facts, closures: Closures, scale: Scale, reading: Reading) -> None:
        self._facts, self._scale, self._reading = facts, scale, reading
        staff, machines = Staff(facts, reading), facts.plant.for_routings()
        recipes = {
            key: [make_recipe(each, machines, facts, staff, scale) for each in facts.chains[key]]
            for key in dict.fromkeys(order.routing for order in facts.orders)
        }
        staff.account()
        every = [recipe for some in recipes.values() for recipe in some]
        self.operators = staff.names if any(recipe.duties for recipe in every) else []
        self.ovens = Ovens(facts, every, reading)
        self.availability = self._availability(every)
        self._require_few_enough(recipes)
        self._count = 0
        self._overattended: dict[str, None] = {}  # the steps, by name
        self.all = [
            Job(order, [s for recipe in recipes[order.routing] for s in self._steps(order, recipe)])
            for order in facts.orders
        ]
        avoid_closed(self.all, self.operators, closures, facts, scale)
        pin_steps(self.all, facts, scale, reading)
        add_overlaps(self.all, self.ovens.capacity, facts, reading)
        if self.availability:
            self.availability.question_rosters(self.all)
        if self._overattended:
            reading.account.assumed.append(
                "where a step's machines need an operator for different times, it has one for "
                f"the longest on each: {listed(self._overattended, 4)}"
            )

    def _availability(self, recipes: list[Recipe]) -> Availability | None:
        facts = self._facts
        if not (self._scale.clock and (facts.hours or facts.operator_hours)):
            return None
        availability = Availability(facts, self.operators, self._scale, self._reading)
        for recipe in recipes:
            for machine, duty in recipe.duties.items():
                place = facts.table.place.row(recipe.timings[machine].row)
                availability.require_overlap(machine, duty.crew, place)
        return availability

    def _require_few_enough(self, recipes: dict[str, list[Recipe]]) -> None:
        orders = self._facts.orders
        with self._facts.table.place.blamed():
            counts = {key: sum(len(r.timings) for r in some) for key, some in recipes.items()}
            operations = sum(len(recipes[order.routing]) for order in orders)
            limits.require_at_most(operations, limits.MAX_OPERATIONS, "operations")
            options = sum(counts[order.routing] for order in orders)
            limits.require_at_most(options, limits.MAX_OPTIONS, "options")

    def _steps(self, order: Order, recipe: Recipe) -> list[Step]:
        """Make an order's step, or one for each load, or none if all its pieces are scrapped."""
        if order.lowered.get(recipe.operation.rows[0]) == 0:
            return []
        loads = self.ovens.loads(order, recipe)
        self._count += len(loads)
        if len(loads) == 1:
            return [self._step(order, recipe, None, *loads[0])]
        with self._facts.table.place.blamed():
            limits.require_at_most(self._count, limits.MAX_OPERATIONS, "operations")
        return [self._step(order, recipe, n, *load) for n, load in enumerate(loads, 1)]

    def _step(
        self,
        order: Order,
        recipe: Recipe,
        load: int | None,
        pieces: Decimal | None,
        size: Decimal | None,
    ) -> Step:
        work, operation = self._facts.work, recipe.operation
        name = load_name(operation, load)

        def time(timing: Timing) -> Decimal:
            return timing.of(pieces or work.quantity(order, timing.row))

        step = Step(name, recipe, {m: time(each) for m, each in recipe.timings.items()}, size=size)
        step.load, step.pieces = load, pieces or work.stated_quantity(order, operation.rows[0])
        for machine, timings in recipe.speeds.items():
            speeds = {operator: time(timing) for operator, timing in timings.items()}
            step.speeds = (step.speeds or {}) | {machine: speeds}
            step.times[machine] = min(speeds.values())
        if size:
            step.times = {m: each for m, each in step.times.items() if self.ovens.holds(m, size)}
        if (longest := step.longest) > limits.MAX_TOTAL_TICKS:
            raise self._facts.table.place.row(recipe.operation.rows[0]).error(
                f"for {quoted(order.name)} it takes {longest:,.0f}, over {limits.MAX_TOTAL_TICKS:,}"
            )
        step.release = self._release(order, recipe)
        must_fit = None if recipe.settings.pauses else self.availability
        if must_fit:
            must_fit.keep_fitting(step, order.name, step.attended_on)
        # A step has one attended time for all its machines, so the longest holds.
        needed = {step.attended_on(machine) for machine in step.times if machine in recipe.duties}
        if needed and None not in needed:
            step.attended = max(filter(None, needed), default=Decimal(0))
        if len(needed) > 1:
            self._overattended[recipe.operation.name] = None
            if must_fit:
                must_fit.keep_fitting(step, order.name, lambda _: step.attended)
        return step

    def _release(self, order: Order, recipe: Recipe) -> Decimal | None:
        if not (order.step_releases or recipe.settings.release):
            return None
        stated = filter(None, map(order.step_releases.get, rows := recipe.operation.rows))
        times = [self._scale.time(when, ROUND_CEILING) for when in stated]
        release = max(filter(None, [recipe.settings.release, *times]), default=Decimal(0))
        if self._scale.is_never(release):
            fault = 'the release of the step stands for "never"'
            self._reading.leave_out(self._facts.table.place.row(rows[0]).error(fault), "it")
            return None
        return release if release > 0 else None
