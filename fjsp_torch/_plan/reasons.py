"""Says what held an order up, in a planner's words."""

from collections.abc import Sequence
from operator import attrgetter

from fjsp_torch._plan.holdups import HoldUp, HoldUps, Wait
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.waits import Cause
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.instance import Instance

# For each cause: its words, and the attribute of the shop that has the name to put in them.
_WORDS = {
    Cause.MACHINE: ("for its turn on {}", "machine_names"),
    Cause.BREAK: ("for breaks of {}", "machine_names"),
    Cause.CHANGEOVER: ("for changeovers on {}", "machine_names"),
    Cause.TOOL: ("for tool {}", "_rules.tool_names"),
    Cause.SKILL: ("for an operator with skill {}", "_rules.skill_names"),
    Cause.OPERATOR: ("for an operator for {}", "machine_names"),
    Cause.LOAD: ("for its load on {} to fill", "machine_names"),
    Cause.PIECES: ("for pieces from operation {}", "operation_names"),
    Cause.PIN: ("for the pin of operation {}", "operation_names"),
    Cause.LONGEST_WAIT: ("to keep the longest wait after operation {}", "operation_names"),
    Cause.PAST: ("idle before now", ""),
    Cause.SLACK: ("with nothing in its way", ""),
    Cause.LAG: ("for the lag after operation {}", "operation_names"),
    Cause.PART: ("for part {}", "job_names"),
}


@computed_once
def why_late(timeline: Timeline) -> dict[int, str]:
    """The reason for each late job, with the latest job first."""
    late = Orders.of(timeline.schedule).late.tolist()
    return dict(zip(late, map(Reasons(timeline).why_late, late), strict=True)) if late else {}


class Reasons:
    def __init__(self, timeline: Timeline) -> None:
        self._instance = timeline.schedule.instance
        self._due = timeline.rules.due
        self._times = Times(self._instance)
        self._holdups = _holdups(timeline)

    def why_late(self, job: int, most: int = 3) -> str:
        """Say why a job is late.

        The text first says whether it could have been on time at all, and then names its `most`
        longest waits.
        """
        holdup, due = self._holdups[job], int(self._due[job])
        release, waits = holdup.since + holdup.waited(Cause.RELEASE), self._waits(job, holdup, most)
        if release + holdup.work > due:
            return self._out_of_reach(holdup, release, due) + (waits and f" Then waited {waits}.")
        # A distant release is a long wait that makes nothing late, so it is not ranked among them.
        if release > 0:
            what = f"Operation {name} released" if (name := self._released(holdup)) else "Released"
            return f"{what} {self._when(release)}, then waited {waits}."
        return f"Waited {waits}."

    def _out_of_reach(self, holdup: HoldUp, release: int, due: int) -> str:
        work = self._times.length(holdup.work)
        if release > 0:
            date = f" {self._when(release)}" if self._times.dated else ""
            wait = self._times.length(release)
            name = self._released(holdup)
            what = f"the release of operation {name}" if name else "its release"
            return f"Waited {wait} for {what}{date}, too late for its {work} of work."
        if due <= holdup.since:
            return "Already due when the plan begins."
        return f"Its {work} of work cannot be done in time."

    def _when(self, ticks: int) -> str:
        return f"{'on' if self._times.dated else 'at'} {self._times.moment(ticks)}"

    def _waits(self, job: int, holdup: HoldUp, most: int) -> str:
        waits = _after_release(holdup)
        if not waits:
            return ""
        most += len(waits) == most + 1  # a single other wait may as well be named
        phrases = list(map(self._phrase, waits[:most]))
        phrases[0] += self._detail(job, waits[0])
        if rest := sum(wait.ticks for wait in waits[most:]):
            phrases.append(f"{self._times.length(rest)} in shorter waits")
        return listed(phrases)

    def _detail(self, job: int, wait: Wait) -> str:
        """A remark in brackets on what lay behind a wait, or "".

        A part often has no due date of its own, so this is the only place that explains its delay.
        """
        if wait.cause is Cause.PART and (waits := _after_release(self._holdups[wait.of])):
            return f" (which waited {self._phrase(waits[0])})"
        if wait.cause is Cause.MACHINE and any(still := self._holdups.standstill(job, wait.of)):
            parts = zip(still, ("in breaks", "for want of an operator"), strict=True)
            phrases = [f"{self._times.length(ticks)} of it {why}" for ticks, why in parts if ticks]
            return f" ({listed(phrases)})"
        return ""

    def _phrase(self, wait: Wait) -> str:
        return f"{self._times.length(wait.ticks)} {waited(self._instance, wait.cause, wait.of)}"

    def _released(self, holdup: HoldUp) -> str:
        """The name of the operation whose own release the job waited for.

        It is "" if the wait was for the release of the job.
        """
        of = next(wait.of for wait in holdup.waits if wait.cause is Cause.RELEASE)
        return "" if of == NONE else self._instance.operation_names[of]


def waited(instance: Instance, cause: Cause, of: int) -> str:
    """The words that follow a length of time, such as "for tool Jig" in "2 h for tool Jig"."""
    words, names = _WORDS[cause]
    return words.format(attrgetter(names)(instance)[of]) if names else words


@computed_once
def _holdups(timeline: Timeline) -> HoldUps:
    return HoldUps(timeline)


def _after_release(holdup: HoldUp) -> list[Wait]:
    return [wait for wait in holdup.waits if wait.cause is not Cause.RELEASE]


def listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
