"""Checks a plan of which a part has already been carried out."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from fjsp_torch._formats.schedules.audit import Audit, Violation, audit, audit_rows
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._problem.instance import Instance
from fjsp_torch._replan.matched import Matched
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.present import Present, as_read, when


def checked(instance: Instance, stated: StatedSchedule, now: Decimal | None = None) -> Audit:
    """If there is a `now` or a report of progress, only the work that has not begun is checked."""
    instance = as_read(instance)
    if (now := when(instance, stated, now)) is None:
        return audit(instance, stated)
    matched = Matched.of(instance, stated, now)
    present = Present.of(OldPlan.of(instance, stated, now, matched), is_complete=False)
    columns = (matched.job.tolist(), matched.operation.tolist(), present.old.machine.tolist())
    found = audit_rows(present.shop, stated, *columns, ignored=matched.parts)
    return replace(found, violations=[*_planned_again(present), *found.violations])


def _planned_again(present: Present) -> Iterator[Violation]:
    """Yields the rows that start after `now`, although the shop's tables report them as begun."""
    old, past = present.old, present.shop._past
    assert past
    # The plan's own rows report progress, so it makes no claim to be current.
    if old.stated.reports:
        return
    is_to_come = old.marked(~old.has_begun & (old.start > past.now))[past.operations]
    for i, end in zip(past.operations[is_to_come], past.end[is_to_come], strict=True):
        state = "running" if end > past.now else "done"
        text = f"{old.instance._label(i)} is planned after now, but is reported to be {state}"
        yield Violation(text, old.stated.rows[old.row[i]])
