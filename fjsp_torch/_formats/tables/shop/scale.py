"""The shop's one unit of time, its clock, and how finely it counts."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fjsp_torch._formats.place import Place, option
from fjsp_torch._formats.tables import units
from fjsp_torch._formats.tables.rows.moments import Moment
from fjsp_torch._formats.tables.rows.week import YEAR
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._problem import limits
from fjsp_torch._problem.clock import Clock
from fjsp_torch._problem.ticks import Exact, decimals_of

_USUAL_DECIMALS = 3  # for times that do not end, such as a third
_NOISE = Decimal("1e-11")
_NEVER = datetime(2099, 1, 1)


@dataclass(frozen=True)
class Scale:
    unit: str | None  # None if nothing states one
    unstated: str | None  # the unit of the times that state none
    clock: Clock | None = None

    def is_never(self, time: Decimal) -> bool:
        """Whether a time is a date such as 2099-12-31 or 9999-12-31, which stand for "never"."""
        return self.clock is not None and time >= self.never

    @cached_property
    def never(self) -> int:
        """The first minute of a dated shop that stands for "never"."""
        assert self.clock
        return max(int(self.clock.minutes(_NEVER)), 10 * YEAR)

    def length(self, amount: Amount) -> Decimal:
        if amount.unit == self.unit:
            return amount.number
        return units.converted(Amount(amount.number, amount.unit or self.unstated), self.unit)

    def time(self, moment: Moment, rounding: str) -> Decimal:
        """Convert to the time since time 0.

        A date is rounded to a whole minute as `rounding` says.
        """
        exact = self.exact_time(moment)
        return exact if isinstance(moment, Amount) else exact.to_integral_value(rounding)

    def exact_time(self, moment: Moment) -> Decimal:
        if isinstance(moment, Amount):
            return self.length(moment)
        assert self.clock
        return self.clock.minutes(moment)


class Units(NamedTuple):
    """The units that occur in the tables. None stands for times that state no unit."""

    durations: set[str | None]
    work: set[str | None]  # the durations, setups and times per piece
    every: set[str | None]


def choose_scale(
    found: Units, releases: list[datetime], is_dated: bool, place: Place, reading: Reading
) -> Scale:
    """Choose the unit. It is minutes, unless an undated shop gives all work in one other unit."""
    unstated = reading.options.unit or _unstated_unit(found, is_dated, place, reading)
    if is_dated or (reading.start and unstated):
        return Scale("minutes", unstated, Clock(_start(releases, place, reading)))
    if reading.start:
        advice = f"name it, as in {option('unit', 'minutes')}"
        place.warn(f"start has no effect, as no time has a unit; {advice}")
    of_work = {unit or unstated for unit in found.work}
    if len(of_work) > 1:
        reading.account.assumed.append("the times have different units, so the plan is in minutes")
        return Scale("minutes", unstated)
    return Scale(next(iter(of_work), unstated), unstated)


def _unstated_unit(found: Units, is_dated: bool, place: Place, reading: Reading) -> str | None:
    """Guess the unit of times without one: that of the durations, of other times, or minutes."""
    nearest = found.durations - {None} or found.every - {None}
    if not nearest and not is_dated:
        return None
    unit = nearest.pop() if len(nearest) == 1 else "minutes"
    assumption = f"times without a unit are in {unit}"
    if None in found.every and found.durations == {unit}:
        reading.account.assumed.append(assumption)
    elif None in found.every:
        reading.assume(place, assumption, f"if not, name theirs, as in {option('unit', 'hours')}")
    return unit


def _start(releases: list[datetime], place: Place, reading: Reading) -> datetime:
    if reading.start:
        start, reason = reading.start, "as given"
    elif releases:
        start, reason = min(releases), "the earliest release; start= sets another"
        following = min((release for release in releases if release > start), default=start)
        if following - start > timedelta(minutes=YEAR):
            place.warn(
                f"the plan starts with a release of {start:%Y-%m-%d}, over a year before the next; "
                "if that order is merely overdue, set the plan's start with start="
            )
    else:
        start, reason = datetime.combine(date.today(), time()), "today; start= sets another"
    start = start.replace(second=0, microsecond=0)
    reading.account.assumed.append(f"the plan starts on {start:%a %Y-%m-%d %H:%M} ({reason})")
    return start


def roundings(
    times: Iterable[Decimal], span: Decimal, scale: Scale, place: Place, reading: Reading
) -> dict[Decimal, Exact]:
    """Round each time to as many decimals as fit the solver, in a plan as long as `span`."""
    distinct = set(times)
    exact = {number: _exact(number, limits.MAX_DECIMALS) for number in distinct}
    decimals = max(map(decimals_of, exact.values()), default=0)
    ending = all(abs(number - value) <= _NOISE for number, value in exact.items())
    if scale.clock or not ending:
        smallest = min(filter(None, map(abs, distinct)), default=Decimal(1))
        decimals = min(decimals, max(_USUAL_DECIMALS, 2 - smallest.adjusted()))
    while decimals and span * 10**decimals > limits.MAX_TOTAL_TICKS:
        decimals -= 1
    rounded = {number: _exact(number, decimals) for number in distinct}
    if changed := [number for number in distinct if abs(rounded[number] - number) > _NOISE]:
        worst = max(changed, key=lambda number: (abs(rounded[number] - number), number))
        example = f"{float(worst):.10g} to {rounded[worst]}"
        note = f"times are rounded to {decimals} decimals, as {example}"
        if scale.clock and decimals:  # a few seconds at most
            reading.account.assumed.append(f"{note} minutes")
        else:
            reading.assume(place, note, "a smaller unit may keep them exact")
    return rounded


def _exact(number: Decimal, decimals: int) -> Exact:
    if number == (whole := int(number)) or number > limits.MAX_TOTAL_TICKS:
        return whole
    rounded = round(number, decimals)
    return int(rounded) if rounded == int(rounded) else rounded.normalize()
