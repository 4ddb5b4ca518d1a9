"""What a lot takes up in an oven, and its split into loads when it is too large for one."""

from decimal import ROUND_FLOOR, Decimal

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.steps import Recipe
from fjsp_torch._formats.tables.table import Reading, Unworkable
from fjsp_torch._problem import limits

_NOISE = Decimal("1e-9")  # three thirds fill a load
_MOST_LOTS = 20  # a larger capacity is likely to count pieces or kilograms
_MOST_DECIMALS = 6


class Ovens:
    def __init__(self, facts: Facts, recipes: list[Recipe], reading: Reading) -> None:
        """Find the ovens. A machine that takes only one lot at a time is an ordinary machine."""
        self._facts, self._reading = facts, reading
        stated = {m: facts.plant.capacity[m] for m in facts.machines if m in facts.plant.capacity}
        sized = {m for recipe in recipes if recipe.settings.load_size for m in recipe.timings}
        self.capacity = {m: each for m, each in stated.items() if each != 1 or m in sized}
        digits = max(self.capacity.values(), default=Decimal(1)).adjusted() + 1
        self._precision = Decimal(10) ** -max(min(_MOST_DECIMALS, 9 - digits), 0)
        self.capacity = {m: self._rounded(each) for m, each in self.capacity.items()}
        self._account(recipes, sized)

    def loads(self, order: Order, recipe: Recipe) -> list[tuple[Decimal | None, Decimal | None]]:
        """Split a lot into loads, and return the pieces and the size of each.

        The pieces are None for the whole lot, and the size is None if it counts as 1. Full loads
        come first, so that the remainder can share a load with other lots.
        """
        piece, row = recipe.settings.load_size, recipe.operation.rows[0]
        if not piece or self.capacity.keys().isdisjoint(recipe.timings):
            return [(None, None)]
        quantity = self._facts.work.quantity(order, row)
        if not self.capacity.keys() >= recipe.timings.keys():  # some machine takes any lot
            return [(None, self._rounded(min(quantity * piece, self._beyond_all)))]
        broken = self._facts.plant.out_of_service
        largest = max(recipe.timings, key=lambda oven: (oven not in broken, self.capacity[oven]))
        capacity, place = self.capacity[largest], self._facts.table.place.row(row)
        if self._rounded(quantity * piece) <= capacity:
            return [(None, self._rounded(quantity * piece))]
        if not (most := (capacity / piece + _NOISE).to_integral_value(ROUND_FLOOR)):
            raise Unworkable(
                f"{place.text}: one piece takes up {piece:f} in {quoted(recipe.operation.name)}, "
                f"but {quoted(largest)} takes only {capacity.normalize():f}"
            )
        with place.blamed():
            limits.require_at_most(int(quantity / most), limits.MAX_OPERATIONS, "loads")
        self._reading.account.assumed.append("a lot that is too large for one load is split")
        full, rest = divmod(quantity, most)
        pieces = [most] * int(full) + [rest] * bool(rest)
        return [(some, min(self._rounded(some * piece), capacity)) for some in pieces]

    def holds(self, machine: str, size: Decimal) -> bool:
        return self.capacity.get(machine, size) >= size

    @property
    def _beyond_all(self) -> Decimal:
        return max(self.capacity.values()) + self._precision

    def _rounded(self, size: Decimal) -> Decimal:
        steps = ((size + _NOISE) / self._precision).to_integral_value(ROUND_FLOOR)
        return max(steps, Decimal(1)) * self._precision

    def _account(self, recipes: list[Recipe], sized: set[str]) -> None:
        table, reading = self._facts.table, self._reading
        if sized and sized.isdisjoint(self.capacity):
            fault = table.place.error('no machine of such a step has a "Load capacity"')
            reading.leave_out(fault, f"the column {quoted(table.heading('load_size'))}")
        by_lot = {m for recipe in recipes if not recipe.settings.load_size for m in recipe.timings}
        if not (ovens := [m for m in self.capacity if m in by_lot]):
            return
        assumption = f'without a "Load size", a whole lot counts 1 in {listed(ovens, 4)}'
        if any(m in sized or self.capacity[m] > _MOST_LOTS for m in ovens):
            reading.assume(table.place, assumption, "give each step there what a piece takes up")
        else:
            reading.account.assumed.append(assumption)
