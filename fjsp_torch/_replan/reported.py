"""Collects the reports of progress from the shop's tables and from the old plan's own rows."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.matching import UNKNOWN, resources
from fjsp_torch._formats.schedules.stated import StatedReport
from fjsp_torch._problem.carried import Interrupted
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.handovers import Turn
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.order_book import Progress, Report
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.pieces import made_in, pieces_of
from fjsp_torch._replan.spans import length

_ZERO = Decimal(0)


def progress_of(instance: Instance) -> Progress | None:
    return instance._book.progress if instance._book else None


def tables_tell_all(instance: Instance, is_complete: bool) -> bool:
    """Whether the shop's own tables say what has begun, whatever an old plan says."""
    progress = progress_of(instance)
    return bool(is_complete and progress and progress.is_whole)


@dataclass
class Reported:
    """The mappings and sets hold operations."""

    reports: dict[int, Report] = field(default_factory=dict)
    waiting: set[int] = field(default_factory=set)  # expressly said not to have begun
    interrupted: dict[int, Interrupted] = field(default_factory=dict)
    scrap: dict[int, Decimal] = field(default_factory=dict)  # beyond what the tables know
    set_up: set[int] = field(default_factory=set)  # interrupted since the old plan was made
    is_complete: bool = False  # whether unreported work has not begun since the old plan was made
    tells_all: bool = False  # whether the reports replace even the old plan's own past

    @classmethod
    def of(cls, old: OldPlan, is_complete: bool) -> Reported:
        """A report on a row overrules the tables, and both overrule what the old plan stores."""
        found = cls(tells_all=tables_tell_all(old.instance, is_complete))
        found.is_complete = found.tells_all or (is_complete and bool(old.stated.reports))
        found._add_carried(old)
        if progress := progress_of(old.instance):
            found.reports = {report.operation: report for report in progress.reports}
            found.waiting = set(progress.waiting)
            found.scrap = {i: n for i, n in found.scrap.items() if i not in found.reports}
        # A report may leave out where its work stopped, and how far it had come.
        if found.tells_all:
            found.interrupted = {i: at for i, at in found.interrupted.items() if i in found.reports}
            found.scrap = {}
        for row in dict.fromkeys(old.matched.parts.values()):
            found._add_parts(old, row)
        for row, on_row in old.stated.reports.items():
            if old.operation[row] != UNKNOWN:
                found._add_row(old, row, on_row)
        if not found.is_complete:
            found._add_stranded(old)
        return found

    def _add_stranded(self, old: OldPlan) -> None:
        """Reports the work that runs on a machine that is down for good, so that it can move."""
        now = old.now or 0
        is_known = (old.operation != UNKNOWN) & (old.machine != UNKNOWN)
        for row in (is_known & old.has_begun & (old.end > now)).nonzero()[0].tolist():
            i = int(old.operation[row])
            if i not in self.waiting and old.hours.is_down_for_good(int(old.machine[row]), now):
                self.reports.setdefault(i, Report(i, False, old.stated.place_of(row).text))

    def _add_carried(self, old: OldPlan) -> None:
        for row, planned in old.stated.stating("scrap").items():
            if (i := int(old.operation[row])) != UNKNOWN:
                self.scrap[i] = planned.number("scrap").copy_abs()
        for row, planned in old.stated.stating("made").items():
            is_over = old.had_begun[row] and old.end[row] <= (old.made_at or 0)
            if (i := int(old.operation[row])) != UNKNOWN and not is_over:
                (machine,) = resources(old.instance.machine_names, [planned.text("made_on")])
                name = "" if machine == UNKNOWN else old.instance.machine_names[machine]
                self.interrupted[i] = Interrupted(planned.number("made").copy_abs(), name)

    def _add_parts(self, old: OldPlan, row: int) -> None:
        """An operation's earlier rows say how much of it is made, and `row` is its remainder."""
        stated, i = old.stated, int(old.operation[row])
        parts = [part for part, later in old.matched.parts.items() if later == row]
        parts = [part for part in parts if old.has_begun[part] or part in stated.reports]
        if i == UNKNOWN:
            return
        if not parts:
            label = old.instance._label(i)
            stated.place_of(row).warn(f"{label} stands in an earlier row too; this one counts")
            return
        on_rows = [stated.reports[part] for part in parts if part in stated.reports]
        scrap = sum((each.scrap or _ZERO for each in on_rows), _ZERO)
        machine = int(old.machine[max(parts, key=old.start.__getitem__)])
        if any(each.good is not None for each in on_rows) and pieces_of(old.instance, i):
            made = sum((each.good or _ZERO for each in on_rows), scrap)
        else:
            made = _made_by_times(old, row, parts)
        if scrap:
            self.scrap[i] = scrap
        name = "" if machine == UNKNOWN else old.instance.machine_names[machine]
        self.interrupted[i] = Interrupted(made, name)
        self.set_up.add(i)
        self.reports.pop(i, None)

    def _add_row(self, old: OldPlan, row: int, on_row: StatedReport) -> None:
        i, place = int(old.operation[row]), old.stated.place_of(row)
        pieces, good, in_tables = pieces_of(old.instance, i), on_row.good, self.reports.get(i)
        if not pieces and (good or on_row.scrap):
            job = quoted(old.instance.job_names[old.instance.job[i]])
            place.warn(f"{job} has no quantity, so its Quantity done and Scrap are not counted")
        elif on_row.scrap is not None:
            earlier = self.scrap.get(i, _ZERO) * (i in self.set_up)
            known = in_tables.scrap if in_tables else _ZERO
            self.scrap[i] = max(earlier + on_row.scrap - known, _ZERO)
        scrap = self.scrap.get(i, _ZERO) + (in_tables.scrap if in_tables else _ZERO)
        if i in self.set_up and good is not None:  # The pieces of its earlier rows count too.
            good += self.interrupted[i].made - (scrap - (on_row.scrap or _ZERO))
        status = on_row.status
        if not status and on_row.end is not None and old.tick(on_row.end) <= (old.now or 0):
            status = "done"
        elif not status and (good or on_row.start is not None or on_row.end is not None):
            status = "done" if pieces and good and good + scrap >= pieces else "running"
        if status == "waiting":
            self.waiting.add(i)
            self.reports.pop(i, None)
        elif status:
            is_known = old.machine[row] != UNKNOWN
            machines = (old.instance.machine_names[old.machine[row]],) * bool(is_known)
            times, good = (on_row.start, on_row.end), good if pieces else None
            self.reports[i] = Report(i, status == "done", place.text, machines, *times, good, scrap)
            self.waiting.discard(i)


def _made_by_times(old: OldPlan, row: int, parts: list[int]) -> Decimal:
    """Estimates the pieces that are made from the working time of the earlier rows.

    If that would leave nothing to do, the working time of the last row says what remains.
    """
    instance, i = old.instance, int(old.operation[row])

    def made(each: int, until: int) -> Decimal:
        if (machine := int(old.machine[each])) == UNKNOWN:
            return _ZERO
        worked = old.hours.working(machine, [Turn(NOBODY, int(old.start[each]), until)])
        return made_in(instance, i, machine, length(worked))

    def end(part: int) -> int:
        on_row = old.stated.reports.get(part)
        tick = old.end[part] if on_row is None or on_row.end is None else old.tick(on_row.end)
        return int(min(tick, old.now or 0, old.start[row]))

    whole, done = pieces_of(instance, i) or Decimal(1), sum(made(p, end(p)) for p in parts)
    return Decimal(done) if done < whole else whole - made(row, int(old.end[row]))
