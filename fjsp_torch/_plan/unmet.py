"""The pins and longest waits that a schedule does not keep, each with its cause."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fjsp_torch._plan.impossible import Proofs
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.rules.declarations import Miss
from fjsp_torch._problem.schedule import Schedule

RULE_NAMES = {"pin": "pin", "max_wait": "longest wait"}


class Unmet(NamedTuple):
    """One miss. As in the rows of result.json, positions count from 0."""

    rule: str  # "pin" or "max_wait"
    job: int
    operation: int  # in its job: the one that is not where or when it should be
    job_name: str
    operation_name: str
    amount: int | float | None  # the time by which it is missed; None for a wrong machine
    what: str  # the miss in words
    cause: str
    impossible: bool  # proven: no plan keeps it, or none that keeps the other pin in `cause`

    def __str__(self) -> str:
        return f"{self.what}. {self.why}"

    @property
    def why(self) -> str:
        """The cause as a sentence."""
        return f"{'Impossible' if self.impossible else 'Cause'}: {self.cause}."


def unmet(schedule: Schedule) -> list[Unmet]:
    """In the order of the operations. It is empty when all is kept."""
    if not schedule._misses:
        return []
    instance, causes = schedule.instance, _Causes(schedule)
    found, previous = [], None
    for miss in schedule._misses:
        i, job = miss.operation, int(instance.job[miss.operation])
        # A pin that is missed in both ways comes twice, and first for its machine.
        is_machine = miss.rule == "pin" and i != previous and causes.is_elsewhere(i)
        previous = i if miss.rule == "pin" else previous
        found.append(
            Unmet(
                miss.rule,
                job,
                i - int(instance.first_operation[job]),
                instance.job_names[job],
                instance.operation_names[i],
                None if is_machine else instance.time(miss.ticks),
                miss.text,
                *(causes.of_machine(i) if is_machine else causes.of_time(miss)),
            )
        )
    return found


def tally(misses: Sequence[Unmet] | Sequence[Miss]) -> str:
    """Such as "2 pins and 1 longest wait"."""
    counts = Counter(RULE_NAMES[miss.rule] for miss in misses)
    names = filter(counts.get, RULE_NAMES.values())
    return " and ".join(f"{counts[name]:,} {name}{'s' * (counts[name] > 1)}" for name in names)


class _Causes:
    """Each is given in words, and with whether it proves that the miss cannot be helped."""

    def __init__(self, schedule: Schedule) -> None:
        self._timeline, self._proofs = Timeline(schedule), Proofs(schedule.instance)
        self._schedule, self._rules = schedule, self._timeline.rules

    def is_elsewhere(self, i: int) -> bool:
        return self._rules.pin_machine[i] not in (ANY, self._schedule.assignment[i])

    def of_machine(self, i: int) -> tuple[str, bool]:
        keeps_start = self._rules.pin_start[i] == self._schedule.start_ticks[i]
        proof = self._proofs.machine(i) or (self._proofs.start(i) if keeps_start else "")
        return proof or "this plan gives it another machine", bool(proof)

    def of_time(self, miss: Miss) -> tuple[str, bool]:
        i = miss.operation
        proof = self._proofs.start(i) if miss.rule == "pin" else self._proofs.wait(miss.after, i)
        return proof or "other work is in its way", bool(proof)
