"""A job and its steps, as they are on their way from the tables into an instance."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.shop.step_settings import StepSettings
from fjsp_torch._formats.tables.shop.work import Timing
from fjsp_torch._problem.crews import Crew


class Duty(NamedTuple):
    """Who can do a step on a machine, and whether they stay after its setup."""

    crew: Crew
    stays: bool


class Recipe(NamedTuple):
    """A product's operation, as all its orders share it. The dicts are by machine."""

    operation: Operation
    settings: StepSettings
    timings: dict[str, Timing]
    duties: dict[str, Duty]  # where an operator is needed
    speeds: dict[str, dict[int, Timing]]  # by operator, where they have rows of their own


@dataclass(slots=True)
class Step:
    """One operation of one job. Times are in the shop's unit, and the dicts are by machine."""

    name: str
    recipe: Recipe
    times: dict[str, Decimal]  # with the fastest operator
    speeds: dict[str, dict[int, Decimal]] | None = None  # each operator's time, where they differ
    release: Decimal | None = None
    attended: Decimal | None = None  # None: throughout
    pieces: Decimal | None = None  # None if no quantity is stated
    load: int | None = None  # from 1, in a lot that is split
    size: Decimal | None = None  # in a load
    overlap: Decimal | None = None
    pin_machine: str | None = None
    pin_start: Decimal | None = None

    @property
    def settings(self) -> StepSettings:
        return self.recipe.settings

    def attended_on(self, machine: str) -> Decimal | None:
        """Return how long the step needs its operator on a machine, or None if throughout."""
        if self.recipe.duties[machine].stays:
            return None
        timings = [self.recipe.timings[machine], *self.recipe.speeds.get(machine, {}).values()]
        return max(timing.setup for timing in timings)

    @property
    def longest(self) -> Decimal:
        slower = (max(times.values()) for times in (self.speeds or {}).values())
        return max([*self.times.values(), *slower])


class Job(NamedTuple):
    """An order and its steps. Neighbouring steps with one recipe are the loads of a split lot."""

    order: Order
    steps: list[Step]
