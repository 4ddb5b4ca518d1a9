"""CP-SAT's variables, each with its range and its value in the hinted schedule."""

from typing import Any, NamedTuple

from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._search.exact.cpsat.library import require_ortools

Term = tuple[Any, int]  # a variable and its weight


def weighted_sum(terms: list[Term]) -> Any:
    variables, weights = ([term[side] for term in terms] for side in (0, 1))
    return require_ortools().LinearExpr.weighted_sum(variables, weights)


def spans_of(calendars: Calendars, resource: int, low: int, high: int) -> list[tuple[int, int]]:
    """The resource's working spans, cut off at `low` and `high`."""
    first, last = calendars.first_span[calendars.of_resource[resource] :][:2]
    near = slice(
        first + calendars.closes[first:last].searchsorted(low, "right"),
        first + calendars.opens[first:last].searchsorted(high),
    )
    opens, closes = calendars.opens[near].clip(low), calendars.closes[near].clip(max=high)
    return list(zip(opens.tolist(), closes.tolist(), strict=True))


class Time(NamedTuple):
    variable: Any
    low: int
    high: int
    hinted: int


class Variables:
    """Every variable gets its hint: CP-SAT takes a complete one as its first solution."""

    def __init__(self, cp: Any, calendars: Calendars, is_hinted: bool) -> None:
        self._calendars, self.has_breaks = calendars, calendars.last_break_end > 0
        self.cp, self._is_hinted = cp, is_hinted
        self._hints: dict[int, int] = {}
        self._worked: dict[tuple[int, int], Any] = {}

    def integer(self, low: int, high: int, hinted: int) -> Any:
        variable = self.cp.new_int_var(int(low), int(high), "")
        if self._is_hinted:
            self.cp.add_hint(variable, int(hinted))
        self._hints[variable.index] = int(hinted)
        return variable

    def hinted(self, variable: Any) -> int:
        return self._hints[variable.index]

    def flag(self, hinted: bool) -> Any:
        return self.integer(0, 1, hinted)

    def time(self, low: int, high: int, hinted: int) -> Time:
        return Time(self.integer(low, high, hinted), int(low), int(high), int(hinted))

    def shifted(self, time: Time, ticks: int) -> Time:
        if not ticks:
            return time
        later = self.time(time.low + ticks, time.high + ticks, time.hinted + ticks)
        self.cp.add(later.variable == time.variable + ticks)
        return later

    def at_least(self, terms: list[tuple[Any, int]], high: int) -> Any:
        """A variable of at least 0 and at least each expression, which comes with its hint."""
        most = self.integer(0, max(high, 0), max(0, *(hinted for _, hinted in terms)))
        for expression, _ in terms:
            self.cp.add(expression <= most)
        return most

    def worked(self, machine: int, time: Time) -> Any:
        """The machine's working time from 0 to `time`."""
        if not self.has_breaks:
            return time.variable
        calendar = self._calendars.of_resource[machine]
        key = (calendar, time.variable.index)
        if key not in self._worked:
            self._worked[key] = self._less_breaks(calendar, time)
        return self._worked[key]

    def _less_breaks(self, calendar: int, time: Time) -> Any:
        """Gives the working time as a maximum over the working spans.

        Each span gives the clock less the breaks before that span, capped at the work done when it
        closes. So bounds propagate both ways, with no choice to branch on.
        """
        calendars = self._calendars
        spans = slice(*calendars.first_span[calendar : calendar + 2])
        opens, closes = calendars.opens[spans], calendars.closes[spans]
        if len(opens) == 1 and opens[0] == 0:
            return time.variable
        idle = opens - calendars.worked_before[spans]
        through = closes - idle
        near = (closes > time.low) & (opens < time.high)
        low, high, hinted = ((at - idle).clip(0, through).max() for at in time[1:])
        by_span = [
            self._capped(time, *span)
            for span in zip(idle[near].tolist(), through[near].tolist(), strict=True)
        ]
        worked = self.integer(low, high, hinted)
        self.cp.add_max_equality(worked, [int(low), *by_span])
        return worked

    def _capped(self, time: Time, less: int, cap: int) -> Any:
        capped = self.integer(*(min(at - less, cap) for at in time[1:]))
        self.cp.add_min_equality(capped, [time.variable - less, cap])
        return capped
