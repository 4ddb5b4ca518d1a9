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

_MOST_MACHINES = 5  # This many of each version's busiest machines are shown.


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
    """Yields the same titles for every version, with empty text where one does not apply."""
    plan = version.result.schedule
    orders, times = Orders.of(plan), Times(plan.instance)
    has_due, is_late = bool(orders.has_due.any()), bool(version.late)
    yield "late orders", f"{len(version.late):,} of {len(orders.due):,}" * has_due
    yield "late in all", (times.length(orders.late_by.sum()) if is_late else "0") * has_due
    yield "late at most", times.length(orders.late_by.max()) * is_late
    yield "unmet", tally(version.result.unmet)
    yield "plan ends", times.moment(plan.makespan_ticks, closing=True)
    yield _objective(version), _amount(version, version.result.objective_value)
    for machine in machines:
        share = version.load.get(machine)
        yield f"load of {machine}", "" if share is None else f"{share:.0%}"


def _verdict(version: Version, first: Version) -> Iterator[str]:
    yield f"{version.name} against {first.name}: {_judgement(version, first)}."
    if version.difference:
        jobs = set(version.result.schedule.instance.job_names)
        if saved := [name for name in first.late if name in jobs and name not in version.late]:
            yield f"  No longer late: {listed(saved)}"
        if lost := [name for name in version.late if name not in first.late]:
            yield f"  Newly late: {listed(lost)}"


def _judgement(version: Version, first: Version) -> str:
    objective, is_less = _objective(version), version.difference < 0
    amount = _amount(version, abs(version.difference))
    change = f"{objective} is {amount} {'less' if is_less else 'more'}"
    if version.missed != first.missed:
        how = "better" if version.missed < first.missed else "less well"
        figure = change if version.difference else f"{objective} is the same"
        return f"it keeps pins and longest waits {how}, which counts first. The {figure}"
    if not version.difference:
        return f"no difference in {objective}"
    if version.spread is None:
        return f"the {change}, but the search was too short to rule out luck"
    spread = f"the search's own spread of {_amount(version, version.spread)}"
    if not version.is_clear:
        return f"the {change}, which is within {spread}"
    beyond = f", beyond {spread}" * bool(version.spread)
    return f"{'better' if is_less else 'worse'}. The {change}{beyond}"


def _objective(version: Version) -> str:
    result = version.result
    return "weighted lateness" if result.objective == "tardiness" else objective_name(result)


def _amount(version: Version, value: float) -> str:
    shop = version.result.schedule.instance
    if not (shop._clock and value):
        return number(value)
    return Times(shop).length(max(round(value * 10**shop.decimals), 1))
