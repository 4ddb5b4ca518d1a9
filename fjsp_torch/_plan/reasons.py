"""What held an order up, in a planner's words."""

from collections.abc import Sequence

from fjsp_torch._plan.holdups import Cause, HoldUp, HoldUps, Wait
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times


class Reasons:
    def __init__(self, timeline: Timeline) -> None:
        self._instance = timeline.schedule.instance
        self._due = timeline.rules.due
        self._times = Times(self._instance)
        self._holdups = HoldUps(timeline)

    def why_late(self, job: int, most: int = 3) -> str:
        """Whether it could have been on time at all, then its `most` longest waits."""
        holdup, due = self._holdups[job], int(self._due[job])
        release, waits = holdup.since + holdup.waited(Cause.RELEASE), self._waits(job, holdup, most)
        if release + holdup.work > due:
            return self._out_of_reach(holdup, release, due) + (waits and f" Then waited {waits}.")
        # A distant release is a long wait that makes nothing late, so it is not ranked among them.
        if release > 0:
            return f"Released {self._when(release)}, then waited {waits}."
        return f"Waited {waits}."

    def _out_of_reach(self, holdup: HoldUp, release: int, due: int) -> str:
        work = self._times.length(holdup.work)
        if release > 0:
            date = f" {self._when(release)}" if self._times.dated else ""
            wait = self._times.length(release)
            return f"Waited {wait} for its release{date}, too late for its {work} of work."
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
        return _listed(phrases)

    def _detail(self, job: int, wait: Wait) -> str:
        """What lay behind it. A part often has no due date, so its delay is told nowhere else."""
        if wait.cause is Cause.PART and (waits := _after_release(self._holdups[wait.of])):
            return f" (which waited {self._phrase(waits[0])})"
        if wait.cause is Cause.MACHINE and (ticks := self._holdups.queued_in_breaks(job, wait.of)):
            return f" ({self._times.length(ticks)} of it in breaks)"
        return ""

    def _phrase(self, wait: Wait) -> str:
        instance = self._instance
        match wait.cause:
            case Cause.MACHINE:
                what = f"for its turn on {instance.machine_names[wait.of]}"
            case Cause.BREAK:
                what = f"for breaks of {instance.machine_names[wait.of]}"
            case Cause.CHANGEOVER:
                what = f"for changeovers on {instance.machine_names[wait.of]}"
            case Cause.LAG:
                what = f"for the lag after operation {instance.operation_names[wait.of]}"
            case Cause.PART:
                what = f"for part {instance.job_names[wait.of]}"
            case Cause.PAST:
                what = "idle before now"
            case _:
                what = "with nothing in its way"
        return f"{self._times.length(wait.ticks)} {what}"


def _after_release(holdup: HoldUp) -> list[Wait]:
    return [wait for wait in holdup.waits if wait.cause is not Cause.RELEASE]


def _listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
