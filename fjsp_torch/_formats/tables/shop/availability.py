"""When a machine and its operators work together, and what follows from that for a step."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables.rows.hours import Hours, outside
from fjsp_torch._formats.tables.rows.week import WEEK, Span, Week
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.shop.steps import Job, Step
from fjsp_torch._formats.tables.table import Reading, Unworkable
from fjsp_torch._problem.crews import Crew

_REMEDIES = "let it pause, split the order, or lengthen a shift"

_Attended = Callable[[str], Decimal | None]  # how long a machine needs its operator, if not always


class Together(NamedTuple):
    """When a machine works while at least one operator of a crew is present, in minutes."""

    minutes: int  # in all, until three weeks after the last dated shift
    week: Week | None  # the weekly pattern after that, or None if they never meet then
    labour: int  # in such a week, summed over the operators
    rooms: set[tuple[float, float]]  # each stretch's length, and how long the machine goes on


class Availability:
    """Looks only at the shifts, and not at downtime, because downtime passes."""

    def __init__(self, facts: Facts, operators: list[str], scale: Scale, reading: Reading) -> None:
        assert scale.clock
        start = scale.clock.start
        self._facts, self._operators, self._start, self._reading = facts, operators, start, reading
        every = {*facts.hours.values(), *facts.operator_hours.values()}
        self.last_dated = min(max([0, *(hours.last_dated(start) for hours in every)]), scale.never)
        self._until = self.last_dated + 3 * WEEK
        self._breaks = cache(self._breaks_of)
        self._of_hours = cache(self._together)
        self.together = cache(self._of_resources)

    def require_overlap(self, machine: str, crew: Crew, place: Place) -> None:
        if crew.operators and not self.together(machine, crew.operators).minutes:
            raise Unworkable(
                f"{place.text}: {self._who(crew)} never work when {quoted(machine)} does; "
                "change a calendar, or add an operator"
            )

    def keep_fitting(self, step: Step, order: str, attended: _Attended) -> None:
        """Remove the machines on which a step that may not pause cannot fit between breaks."""
        place = self._facts.table.place.row(step.recipe.operation.rows[0])
        what = f"{quoted(step.name)} of {quoted(order)} may not pause"
        room = {m: max((r for _, r in self.together(m, ()).rooms), default=0) for m in step.times}
        unfit = [m for m, minutes in room.items() if round(step.times[m], 6) > minutes]
        if len(unfit) == len(step.times):
            best = min(unfit, key=lambda machine: float(step.times[machine]) - room[machine])
            raise place.error(
                f"{what} and takes {float(step.times[best]):g} minutes, but {quoted(best)} works "
                f"at most {room[best]} at a stretch; {_REMEDIES}"
            )
        alone = [
            m for m in step.times if m not in unfit and not self._can_attend(step, m, attended)
        ]
        if len(unfit) + len(alone) == len(step.times):
            crew = step.recipe.duties[alone[0]].crew
            minutes = _least(attended(alone[0]), step.times[alone[0]])
            raise Unworkable(
                f"{place.text}: {what} and needs an operator for {minutes:g} minutes, but "
                f"{self._who(crew)} are never at {quoted(alone[0])} for that long "
                f"without a gap, and in time for it to finish; {_REMEDIES}"
            )
        for machine in unfit + alone:
            del step.times[machine]
            self._reading.account.assumed.append(
                "what may not pause avoids machines with too short shifts"
            )

    def question_rosters(self, jobs: list[Job]) -> None:
        """Warn if the dated shifts are too few for the work, as none follows the last."""
        every = [*self._facts.hours.items(), *self._facts.operator_hours.items()]
        ending = [name for name, hours in every if hours.week is None]
        if not ending:
            return
        self._reading.account.assumed.append(
            f"only the listed dates are worked by {listed(ending, 4)}"
        )
        work: dict[tuple[str, Sequence[int]], float] = defaultdict(float)
        for step in (step for job in jobs for step in job.steps):
            for machine, time in step.times.items():
                if machine not in self._facts.plant.unlimited:
                    work[machine, ()] += float(time) / len(step.times)
                if duty := step.recipe.duties.get(machine):
                    work[machine, duty.crew.operators] += _least(step.attended, time) / len(
                        step.times
                    )
        together = {key: self.together(*key) for key in work}
        short = {
            m: None for (m, who), t in together.items() if not t.week and work[m, who] > t.minutes
        }
        if short:
            self._facts.table.place.warn(
                f"the dated shifts leave too little time for the work on {listed(short, 4)}; "
                "what does not fit is put off by a year or more, so add further shifts"
            )

    def _can_attend(self, step: Step, machine: str, attended: _Attended) -> bool:
        """Whether the crew can attend the step without a gap.

        Only equally fast ones can take over.
        """
        if not (duty := step.recipe.duties.get(machine)):
            return True
        groups: dict[Decimal, Sequence[int]] = {step.times[machine]: duty.crew.operators}
        if speeds := (step.speeds or {}).get(machine):
            groups = {t: tuple(n for n in speeds if speeds[n] == t) for t in set(speeds.values())}
        return any(
            _least(attended(machine), time) <= staffed and round(time, 6) <= working
            for time, operators in groups.items()
            for staffed, working in self.together(machine, operators).rooms
        )

    def _who(self, crew: Crew) -> str:
        names = listed((self._operators[operator] for operator in crew.operators), 4)
        skill = f" with the skill {quoted(crew.skill)}" if crew.skill else ""
        return f"the operators{skill} ({names})"

    def _of_resources(self, machine: str, operators: Sequence[int]) -> Together:
        hours = (self._facts.operator_hours.get(self._operators[n]) for n in operators)
        return self._of_hours(self._facts.hours.get(machine), tuple(hours) or (None,))

    def _together(self, machine: Hours | None, operators: tuple[Hours | None, ...]) -> Together:
        until, stops = self._until, self._breaks(machine)
        each = {hours: outside([*stops, *self._breaks(hours)], until) for hours in set(operators)}
        spans = outside(outside((span for some in each.values() for span in some), until), until)
        stop_times = iter([*sorted(begin for begin, _ in stops), until])
        rooms, stop = set(), -1
        for begin, end in spans:
            while stop < end:
                stop = next(stop_times)
            rooms.add((self._length(begin, end), self._length(begin, stop)))
        weekly = {hours: _length_of(self._last_week(some)) for hours, some in each.items()}
        week = Week.of(last) if (last := self._last_week(spans)) else None
        return Together(_length_of(spans), week, sum(map(weekly.__getitem__, operators)), rooms)

    def _breaks_of(self, hours: Hours | None) -> list[Span]:
        return hours.breaks(self._start, self._until) if hours else []

    def _length(self, begin: int, end: int) -> float:
        """Return a stretch's length. One that lasts through the whole last week never ends."""
        return math.inf if end >= self._until and begin <= self._until - WEEK else end - begin

    def _last_week(self, spans: list[Span]) -> list[Span]:
        first = self._until - WEEK
        return [(max(begin - first, 0), end - first) for begin, end in spans if end > first]


def _least(attended: Decimal | None, time: Decimal) -> float:
    return float(round(time if attended is None else min(attended, time), 6))


def _length_of(spans: list[Span]) -> int:
    return sum(end - begin for begin, end in spans)
