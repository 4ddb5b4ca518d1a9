"""The breaks of machines and operators: the gaps between their shifts, and their downtime."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

from fjsp_torch._formats.tables.rows.hours import Hours
from fjsp_torch._formats.tables.rows.week import WEEK, Span
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem import limits
from fjsp_torch._problem.ticks import Exact

_Spans = dict[str, list[tuple[Decimal, Decimal]]]
Gaps = dict[Hours, list[Span]]

ENDLESS = Decimal("Infinity")  # the end of downtime that lasts for good
_ZERO = Decimal(0)


class Closures(NamedTuple):
    """The downtime of machines and operators by name, from time 0 and in the shop's unit."""

    machines: _Spans
    operators: _Spans

    @property
    def ends(self) -> list[Decimal]:
        return [time for some in self for spans in some.values() for span in spans for time in span]

    def ending_by(self, last: Decimal) -> "Closures":
        """Let the downtime that lasts for good end at `last`, as every break must end."""
        machines, operators = (
            {name: [(a, min(b, last)) for a, b in spans] for name, spans in some.items()}
            for some in self
        )
        return Closures(machines, operators)

    def ahead(self) -> "Closures":
        """Cut off everything before time 0."""
        machines, operators = (
            {name: [(max(a, _ZERO), b) for a, b in spans if b > 0] for name, spans in some.items()}
            for some in self
        )
        return Closures(machines, operators)


def closures_of(facts: Facts, scale: Scale, reading: Reading) -> Closures:
    closures = Closures(defaultdict(list), defaultdict(list))
    for machines, operators, first, last, place in facts.downtime:
        begin, end = scale.time(first, ROUND_FLOOR), scale.time(last, ROUND_CEILING)
        if end < begin:
            with reading.leniently(machines == []):
                reading.give_up(place.error("the downtime ends before it begins"), "that downtime")
        begin, end = (ENDLESS if scale.is_never(time) else time for time in (begin, end))
        owners = facts.machines if machines is None else machines, operators
        for spans, names in zip(closures, owners, strict=True):
            for name in names if begin < end else ():
                spans[name].append((begin, end))
    if scale.clock or facts.tally:  # Work that has begun on a broken machine is interrupted.
        for name in facts.plant.out_of_service.intersection(facts.machines):
            closures.machines[name].append((_ZERO, ENDLESS))
    return closures


def gaps_of(every: Iterable[Hours], start: datetime, until: int) -> Gaps:
    distinct = set(every)
    count = sum(len(hours.week.gaps) for hours in distinct if hours.week) * (until // WEEK)
    limits.require_at_most(count, limits.MAX_BREAKS, "breaks")
    return {hours: hours.breaks(start, until) for hours in distinct}


def breaks_of(
    names: list[str],
    hours: dict[str, Hours],
    closed: _Spans,
    gaps: Gaps,
    rounded: dict[Decimal, Exact],
) -> dict[int, Sequence[Sequence[Exact]]]:
    """Return each resource's breaks by its position. Equal hours and downtime share one list."""
    keys = [(hours.get(name), tuple(closed.get(name, ()))) for name in names]
    lists: dict[object, list[Sequence[Exact]]] = {}
    for own, downtime in set(keys):
        lists[own, downtime] = [(rounded[begin], rounded[end]) for begin, end in downtime]
        lists[own, downtime] += gaps[own] if own else []
    return {n: lists[key] for n, key in enumerate(keys) if lists[key]}
