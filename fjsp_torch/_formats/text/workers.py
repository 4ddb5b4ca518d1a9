"""The workers layout: as .fjs, but with workers and their durations in place of each duration."""

from collections.abc import Sequence

from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.text.layouts import Attempt, Job, Line, Numbers, whole
from fjsp_torch._problem import limits
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import StatedRules, with_rules
from fjsp_torch._problem.ticks import Exact

Speeds = dict[int, dict[int, Exact]]  # an operation's {machine: {worker: duration}}
_SAMPLE = 5  # lines


class _Reader:
    """Reads the jobs. Machines and workers keep the file's numbers, which usually begin at 1."""

    def __init__(self, lines: Sequence[Line], options: ReadOptions) -> None:
        header = lines[0].text.split()
        if len(header) != 3 or len(lines) < 2:
            raise InputError(
                "expected the numbers of jobs, machines and workers, and then the jobs"
            )
        jobs = whole(header[0], "a number of jobs", 1, limits.MAX_OPERATIONS)
        machines = whole(header[1], "a number of machines", 1, limits.MAX_MACHINES)
        self.num_workers = whole(header[2], "a number of workers", 1, limits.MAX_OPERATORS)
        self.attempt = Attempt(jobs, machines, options.decimal or "point", Numbers(lines[1:]))

    def jobs(self, lines: Sequence[Line]) -> list[list[Speeds]]:
        """Line breaks may be anywhere, unless there is a line for each job."""
        numbers, count = self.attempt.numbers, self.attempt.num_jobs
        if len(lines) == count:
            return [self.job_on(line) for line in lines]
        jobs = [self._job() for _ in range(count)]
        numbers.require_end(f"the {count} jobs that the header declares")
        return jobs

    def job_on(self, line: Line) -> list[Speeds]:
        self.attempt.numbers = Numbers([line])
        job = self._job()
        self.attempt.numbers.require_line_end(f"the job's {len(job)} operations")
        return job

    def _job(self) -> list[Speeds]:
        length = self.attempt.numbers.whole("a number of operations", 1, limits.MAX_OPERATIONS)
        self.attempt.count(length)
        return [self._operation() for _ in range(length)]

    def _operation(self) -> Speeds:
        attempt, numbers = self.attempt, self.attempt.numbers
        speeds: Speeds = {}
        for _ in range(numbers.whole("a number of eligible machines", 1, attempt.num_machines)):
            machine = attempt.machine(numbers.take("a machine"))
            crew = self._crew()
            if speeds.setdefault(machine, crew) != crew:
                raise InputError(f"an operation has two lists of workers for machine {machine}")
        return speeds

    def _crew(self) -> dict[int, Exact]:
        """Read the workers of one machine.

        These pairs are most of a file, so they have a fast path.
        """
        attempt, numbers = self.attempt, self.attempt.numbers
        count = numbers.whole("a number of able workers", 1, self.num_workers)
        run = numbers.plain_run(2 * count) or []
        crew: dict[int, Exact] = dict(zip(run[::2], run[1::2], strict=True))
        if len(crew) == count and max(crew) <= self.num_workers:
            numbers.skip(2 * count)
            return crew
        crew = {}
        for _ in range(count):
            worker = numbers.whole("a worker", 0, self.num_workers)
            duration = attempt.duration(numbers.take("a duration"))
            if crew.setdefault(worker, duration) != duration:
                raise InputError(f"worker {worker} has two durations on one machine")
        return crew


def is_workers(lines: Sequence[Line], options: ReadOptions) -> bool:
    """Whether the lines look like this layout, even if damaged, so that its own error is shown."""
    sample = lines[1 : 1 + _SAMPLE]

    def fits(some: Sequence[Line] | Line) -> bool:
        try:
            reader = _Reader(lines, options)
            return bool(reader.job_on(some) if isinstance(some, Line) else reader.jobs(some))
        except InputError:
            return False

    return 2 * sum(map(fits, sample)) >= max(len(sample), 1) or fits(lines[1:])


def read_workers(lines: Sequence[Line], place: Place, options: ReadOptions) -> Instance:
    with place.at(f"line {lines[0].number}").blamed():
        reader = _Reader(lines, options)
    attempt = reader.attempt
    try:
        jobs = reader.jobs(lines[1:])
    except InputError as error:
        at_line = place.at(f"line {attempt.numbers.line.number}")
        raise at_line.error(f"{error} (read as workers)") from None
    attempt.jobs = list(map(_fastest, jobs))
    with place.blamed():
        plain = attempt.instance(1)
        if options.rules != "ignore":
            operations = [speeds for job in jobs for speeds in job]
            return with_rules(plain, _stated(operations, reader))
    place.warn("the workers are left out, and each duration is that of the fastest")
    return plain


def _fastest(job: list[Speeds]) -> Job:
    return [{machine: min(crew.values()) for machine, crew in speeds.items()} for speeds in job]


def _stated(operations: list[Speeds], reader: _Reader) -> StatedRules:
    used = set().union(*(crew for speeds in operations for crew in speeds.values()))
    count, first_machine = reader.num_workers, reader.attempt.first_machine(1)
    if {0, count} <= used:
        raise InputError(f"workers 0 and {count} both occur, but the header declares only {count}")
    first = int(0 not in used)
    return StatedRules(
        operators=[f"W{first + position}" for position in range(count)],
        option_crew={
            (i, machine - first_machine): Crew([each - first for each in crew], [*crew.values()])
            for i, speeds in enumerate(operations)
            for machine, crew in speeds.items()
        },
    )
