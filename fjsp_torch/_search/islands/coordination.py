"""The driver's part when every island has a population: it relays members and keeps the best."""

from collections import deque
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace

from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.islands.island import Report
from fjsp_torch._search.islands.pool import POLL_SECONDS, Pool

_MOST_WAITING = 64  # Batches of members that wait for one island. Older ones are dropped.


@dataclass(frozen=True)
class OnIslands(Search):
    """Stands in for the `named` search on the driver, while the workers run it."""

    named: Search
    pool: Pool

    def search(self, context: Context) -> None:
        progress = context.progress
        context.first_schedule()  # There is an answer even if no island ever reports.
        if progress.running:
            _Relay(context, self.pool).run()
        if progress.running and not self.pool.alive:
            assert progress.best
            self.named.search(replace(context, init=progress.best.schedule))


class _Relay:
    def __init__(self, context: Context, pool: Pool) -> None:
        self.instance, self.progress, self.pool = context.instance, context.progress, pool
        self.waiting = {number: deque[bytes](maxlen=_MOST_WAITING) for number in pool.alive}
        self.latest = dict.fromkeys(pool.alive, Report([], None, 0, 0, has_ended=False))

    def run(self) -> None:
        """Each island is asked for its next report as soon as it has given one.

        With no time limit, the reports of a round are taken together and in order, so that the
        result repeats.
        """
        progress, pool = self.progress, self.pool
        calls = {number: self.ask(number) for number in pool.alive}
        while calls and not pool.is_overdue:
            if not progress.running:
                pool.halt()
            in_step = progress.time_limit is None and progress.running
            enough = ALL_COMPLETED if in_step else FIRST_COMPLETED
            done, pending = wait(calls.values(), POLL_SECONDS, enough)
            if in_step and pending:
                continue
            heard = [number for number in sorted(calls) if calls[number] in done]
            for number in heard:
                if report := pool.answer(number, calls.pop(number)):
                    self.take(number, report)
            calls |= {number: self.ask(number) for number in heard if number in self.searching}

    @property
    def searching(self) -> list[int]:
        return [number for number in self.pool.alive if not self.latest[number].has_ended]

    def ask(self, number: int) -> Future[Report]:
        progress, arrivals = self.progress, list(self.waiting[number])
        self.waiting[number].clear()
        left = progress.time_limit and max(0, progress.time_limit - progress.seconds)
        return self.pool.call(number, "report", arrivals, left, not progress.running)

    def take(self, number: int, report: Report) -> None:
        """The run's evaluations are those of all islands, and its iterations the slowest's."""
        progress = self.progress
        progress.evaluations += report.evaluations - self.latest[number].evaluations
        self.latest[number] = report
        counts = [self.latest[other].iterations for other in self.searching]
        progress.iterations = max(progress.iterations, min(counts, default=report.iterations))
        if report.best:
            progress.record_schedule(Schedule(self.instance, *report.best))  # This checks it.
        for other in self.searching:
            if other != number:
                self.waiting[other].extend(report.emigrants)
