"""What `show` says of the progress that a shop's tables report."""

from collections.abc import Iterator
from decimal import Decimal

from fjsp_torch._cli.commands.rule_lines import operation_name, section
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.order_book import Report
from fjsp_torch._report.text import counted


def of_shop(instance: Instance) -> Iterator[str]:
    """Yield the reports, with running work first, because the list may be cut short."""
    if not (instance._book and (progress := instance._book.progress)):
        return
    if not progress.reports:
        yield "Progress: no work has begun"
        return
    reports = sorted(progress.reports, key=lambda report: report.is_done)
    done = sum(report.is_done for report in reports)
    title = (
        f"Progress ({counted(done, 'operation')} reported done, {len(reports) - done:,} running)"
    )
    yield from section(title, len(reports), (_line(instance, report) for report in reports))


def _line(instance: Instance, report: Report) -> str:
    """Return a line such as "WO-1 Turn: running on Lathe, 12 of 40 pieces good"."""
    assert instance._book
    pieces = instance._book.steps[report.operation].pieces
    where = f" on {' or '.join(report.machines)}" if report.machines else ""
    facts = [("done" if report.is_done else "running") + where]
    for word, time in (("from", report.start), ("until", report.end)):
        if time is not None:
            facts.append(
                f"{word} {instance._clock.text(time) if instance._clock else _plain(time)}"
            )
    if report.good is not None and pieces:
        facts.append(f"{_plain(report.good)} of {_plain(pieces)} pieces good")
    if report.scrap:
        facts.append(f"{_plain(report.scrap)} scrapped")
    return f"{operation_name(instance, report.operation)}: {', '.join(facts)}"


def _plain(number: Decimal) -> str:
    return f"{round(number, 6).normalize():f}"
