"""Setup times after the jobs: a matrix for each machine, with a row for what ran before."""

from collections.abc import Sequence

from fjsp_torch._formats.place import Place
from fjsp_torch._formats.text.layouts import Attempt, Line
from fjsp_torch._problem import limits
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules


def fit(attempt: Attempt, lines: Sequence[Line]) -> bool:
    """Whether the lines are matrices over the operations or over the jobs."""
    side = len(lines[0].text.split())
    return (
        side in (attempt.operations, attempt.num_jobs)
        and len(lines) == side * attempt.num_machines
        and all(len(line.text.split()) == side for line in lines)
    )


def misfit(attempt: Attempt, lines: Sequence[Line]) -> tuple[str, int] | None:
    """If the lines look like faulty setup times, return what is wrong and on which line."""
    widths = [len(line.text.split()) for line in lines]
    side = sorted(widths)[len(widths) // 2]
    sides = {count + idle for count in (attempt.operations, attempt.num_jobs) for idle in (0, 1)}
    if side not in sides or side < 2 or len(lines) < side:
        return None
    for line, width in zip(lines, widths, strict=True):
        if width != side:
            return f"{width} setup times, where other lines have {side}", line.number
    return (
        f"{len(lines)} lines of {side} numbers follow the jobs. They look like setup times, but "
        f"those are a square matrix for each of the {attempt.num_machines} machines, over the "
        f"{attempt.operations} operations or the {attempt.num_jobs} jobs",
        lines[0].number,
    )


def with_setups(plain: Instance, attempt: Attempt, lines: Sequence[Line], place: Place) -> Instance:
    """Add the setup times of pairs that can meet on a machine. Other cells are placeholders."""
    side = len(lines) // plain.num_machines
    by_job = side < plain.num_operations
    names = plain.job_names if by_job else _operation_families(plain)
    row_of_option = plain.job[plain.option_operation] if by_job else plain.option_operation
    visitors: list[dict[int, None]] = [{} for _ in range(plain.num_machines)]
    for machine, row in zip(plain.option_machine.tolist(), row_of_option.tolist(), strict=True):
        visitors[machine][row] = None
    with place.blamed():
        pairs = sum(len(rows) ** 2 for rows in visitors)
        limits.require_at_most(pairs, limits.MAX_CHANGEOVERS, "changeovers")

    stated = StatedRules(family={} if by_job else dict(enumerate(names)))
    for machine, rows in enumerate(visitors):
        for row in rows:
            line = lines[machine * side + row]
            cells = line.text.split()
            with place.at(f"line {line.number}").blamed():
                # A job can follow itself on a machine, but an operation cannot.
                times = {to: attempt.duration(cells[to]) for to in rows if by_job or to != row}
            stated.changeovers += (
                Changeover(machine, names[row], names[to], time)
                for to, time in times.items()
                if time
            )
    with place.blamed():
        return with_rules(plain, stated)


def _operation_families(plain: Instance) -> tuple[str, ...]:
    pairs = zip(plain.job.tolist(), plain.operation_names, strict=True)
    return tuple(f"{plain.job_names[job]}-{operation}" for job, operation in pairs)
