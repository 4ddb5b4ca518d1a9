"""A comparison in words: a column for each version, and then a verdict on each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from fjsp_torch._formats.place import listed
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.unmet import tally
from fjsp_torch._report.text import number, objective_name, printable

if TYPE_CHECKING:
    from fjsp_torch._questions.compare import Version

_MOST_MACHINES = 5  # of each version's busiest, that are shown


def comparison(versions: Sequence[Version]) -> list[str]:
    loads = dict.fromkeys(name for each in versions for name in [*each.load][:_MOST_MACHINES])
    first = versions[0].load
    loads |= dict.fromkeys(m for each in versions for m in each.load if m not in first)
    columns = [dict(_figures(version, [*loads])) for version in versions]
    titles = [title for title in columns[0] if any(column[title] for column in columns)]
    rows = [["", *(version.name for version in versions)]]
    rows += ([title, *(column[title] or "-" for column in columns)] for title in titles)
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    table = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return [*table, "", *(line for each in versions[1:] for line in _verdict(each, versions[0]))]


def _figures(version: Version, machines: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The same titles for every version, with no text where one does not apply."""
    plan = version.result.schedule
    orders, times = Orders.of(plan), Times(plan.instance)
    has_due, is_late = bool(orders.has_due.any()), bool(version.late)
    yield "late orders", f"{len(version.late):,} of {len(orders.due):,}" * has_due
    yield "late in all", (times.length(orders.late_by.sum()) if is_late else "0") * has_due
    yield "late at most", times.length(orders.late_by.max()) * is_late
    yield "unmet", tally(version.result.unmet)
    yield "plan ends", times.moment(plan.makespan_ticks, closing=True)
    yield _objective(version), _amount(version, version.result.objective_value)
    yield (
        "search's spread",
        "unknown" if version.spread is None else _amount(version, version.spread),
    )
    for machine in machines:
        yield (
            f"load of {machine}",
            f"{version.load[machine]:.0%}" if machine in version.load else "",
        )


def _verdict(version: Version, first: Version) -> Iterator[str]:
    opening, amount = (
        f"{version.name} against {first.name}:",
        _amount(version, abs(version.difference)),
    )
    change = f"{_objective(version)} is {amount} {'less' if version.difference < 0 else 'more'}"
    if not version.difference:
        yield f"{opening} no difference in {_objective(version)}."
    elif version.is_clear:
        yield f"{opening} {'better' if version.difference < 0 else 'worse'}. The {change}."
    elif None in (version.spread, first.spread):
        yield f"{opening} the {change}, but the search was too short to rule out luck."
    else:
        yield f"{opening} the {change}, which is within the search's own spread."
    if (own := tally(version.result.unmet)) != (other := tally(first.result.unmet)):
        yield f"  It misses {own or 'nothing'}, where {first.name} misses {other or 'nothing'}."
    jobs = set(version.result.schedule.instance.job_names)
    if saved := [name for name in first.late if name in jobs and name not in version.late]:
        yield f"  No longer late: {listed(saved)}"
    if lost := [name for name in version.late if name not in first.late]:
        yield f"  Newly late: {listed(lost)}"


def _objective(version: Version) -> str:
    return {"tardiness": "weighted lateness"}.get(
        version.result.objective, objective_name(version.result)
    )


def _amount(version: Version, value: float) -> str:
    shop = version.result.schedule.instance
    if not (shop._clock and value):
        return number(value)
    return Times(shop).length(max(round(value * 10**shop.decimals), 1))
