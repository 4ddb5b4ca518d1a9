"""The ovens layout of Knopp, Dauzère-Pérès and Yugma (2017), in which an operation is a family.

After the header and the objective comes a line for each job, then for each machine, then for each
family, and last a matrix of changeovers. Machines and families are numbered from 0.
"""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.text import layouts
from fjsp_torch._formats.text.layouts import Attempt, Line, Numbers, whole
from fjsp_torch._formats.text.sections import Section
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._problem.ticks import Exact

T = TypeVar("T")

_OBJECTIVES = ("twt", "twc", "makespan")


class _Job(NamedTuple):
    release: Exact
    due: Exact
    weight: Exact
    families: list[int]


def is_ovens(sections: list[Section]) -> bool:
    """Whether the file begins with a line of three numbers, and then a word for the objective."""
    if len(sections) < 2 or len(sections[0].lines) != 1:
        return False
    return len(sections[0].lines[0].text.split()) == 3 and sections[1].titles[0].text.isalpha()


def read_ovens(sections: list[Section], place: Place, options: ReadOptions) -> Instance:
    top = sections[0].lines[0]
    with place.at(f"line {top.number}").blamed():
        if not is_ovens(sections):
            raise InputError(
                "expected the numbers of jobs, machines and families, and then the objective"
            )
        header = top.text.split()
        num_jobs = whole(header[0], "a number of jobs", 1, limits.MAX_OPERATIONS)
        num_machines = whole(header[1], "a number of machines", 1, limits.MAX_MACHINES)
        num_families = whole(header[2], "a number of families", 1, limits.MAX_OPERATIONS)
    objective, *others = (title for section in sections[1:] for title in section.titles)
    if objective.text.lower() not in _OBJECTIVES:
        raise place.at(f"line {objective.number}").error(
            f"{quoted(objective.text)} is not one of the ovens layout's objectives: "
            "TWT, TWC or Makespan"
        )
    if others:
        at_line = place.at(f"line {others[0].number}")
        raise at_line.error(f"{quoted(others[0].text)} is not a line of numbers")
    lines = sections[1].lines
    if len(lines) != (needed := num_jobs + num_machines + 2 * num_families):
        raise place.at(f"line {top.number}").error(
            f"{num_jobs} jobs, {num_machines} machines and {num_families} families take "
            f"{needed} lines after the objective, but {len(lines)} follow"
        )
    attempt = Attempt(num_jobs, num_machines, options.decimal or "point", Numbers(lines))
    waiting = iter(lines)

    def rows(count: int, what: str, read: Callable[[], T]) -> list[T]:
        return [_row(attempt, line, what, read, place) for line in islice(waiting, count)]

    jobs = rows(num_jobs, "the job's families", lambda: _job(attempt, num_families))
    capacities = rows(num_machines, "the machine's capacity", lambda: _capacity(attempt))
    routes = rows(num_families, "the family's machines", lambda: _options(attempt, place))
    matrix = rows(
        num_families,
        f"{num_families} changeovers",
        lambda: [attempt.duration(attempt.numbers.take("a changeover")) for _ in routes],
    )
    attempt.jobs = [[routes[family] for family in job.families] for job in jobs]
    with place.blamed():
        plain = attempt.instance(0)
        if options.rules != "ignore":
            stated = _of_jobs(jobs, objective.text.lower())
            stated.capacity = {m: room for m, room in enumerate(capacities) if room > 1}
            stated.changeovers = _changeovers(matrix, routes)
            return with_rules(plain, stated)
    place.warn("the releases, due dates, capacities and changeovers are left out")
    return plain


def _row(attempt: Attempt, line: Line, what: str, read: Callable[[], T], place: Place) -> T:
    attempt.numbers = Numbers([line])
    with place.at(f"line {line.number}").blamed():
        row = read()
        attempt.numbers.require_line_end(what)
    return row


def _job(attempt: Attempt, num_families: int) -> _Job:
    numbers = attempt.numbers
    release, due, weight = (
        attempt.duration(numbers.take(f"a {what}"), what)
        for what in ("release", "due date", "weight")
    )
    length = numbers.whole("a number of operations", 1, limits.MAX_OPERATIONS)
    attempt.count(length)
    families = [numbers.whole("a family", 0, num_families - 1) for _ in range(length)]
    return _Job(release, due, weight, families)


def _capacity(attempt: Attempt) -> int:
    return attempt.numbers.whole("a capacity", 1, limits.MAX_SIZE)


def _options(attempt: Attempt, place: Place) -> layouts.Options:
    """Read a family's machines. A published file lists one twice, so that is only a warning."""
    numbers = attempt.numbers
    options: layouts.Options = {}
    for _ in range(numbers.whole("a number of eligible machines", 1, limits.MAX_MACHINES)):
        machine = numbers.whole("a machine", 0, attempt.num_machines - 1)
        duration = attempt.duration(numbers.take("a duration"))
        if options.setdefault(machine, duration) != duration:
            options[machine] = min(options[machine], duration)
            place.at(f"line {numbers.line.number}").warn(
                f"the family has two durations on machine {machine}, and the shorter counts"
            )
    return options


def _of_jobs(jobs: list[_Job], objective: str) -> StatedRules:
    """Return the jobs' rules.

    The weighted completion time, TWC, is tardiness with due dates of 0.
    """
    stated = StatedRules(
        release={j: job.release for j, job in enumerate(jobs)},
        family=dict(enumerate(f"F{family}" for job in jobs for family in job.families)),
    )
    if objective != "makespan":
        stated.weight = {j: job.weight for j, job in enumerate(jobs)}
        stated.due = {j: job.due if objective == "twt" else 0 for j, job in enumerate(jobs)}
    return stated


def _changeovers(
    matrix: Sequence[Sequence[Exact]], routes: Sequence[layouts.Options]
) -> list[Changeover]:
    """Return the changeovers between those families that can meet on a machine."""
    return [
        Changeover(None, f"F{before}", f"F{after}", time)
        for before, row in enumerate(matrix)
        for after, time in enumerate(row)
        if time and not routes[before].keys().isdisjoint(routes[after])
    ]
