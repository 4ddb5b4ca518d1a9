"""The three layouts of bare numbers: .fjs, OR-Library and Taillard."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import option, quoted
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.ticks import exact_time

Options = dict[int, int | Decimal]
Job = list[Options]
_PAD = "-1"


class Line(NamedTuple):
    number: int
    text: str


class Numbers:
    """The numbers of some lines, taken one by one."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines_begun = 0
        self.line = lines[0]
        self._lines = lines
        self._waiting: list[str] = []  # the rest of the line, backwards

    def take(self, what: str) -> str:
        while not self._waiting:
            if self.lines_begun == len(self._lines):
                raise InputError(f"the numbers end where {what} should follow")
            self.line = self._lines[self.lines_begun]
            self.lines_begun += 1
            self._waiting = self.line.text.split()[::-1]
        return self._waiting.pop()

    def whole(self, what: str, least: int, most: int) -> int:
        return whole(self.take(what), what, least, most)

    def plain_run(self, count: int) -> list[int] | None:
        """Peek at the next `count` numbers, if they are all small integers on the current line."""
        tokens = self._waiting[: -count - 1 : -1]
        if len(tokens) < count or not "".join(tokens).isdecimal() or max(map(len, tokens)) > 9:
            return None
        return list(map(int, tokens))

    def skip(self, count: int) -> None:
        del self._waiting[-count:]

    def require_line_end(self, after: str) -> None:
        if self._waiting:
            raise InputError(f"{quoted(' '.join(self._waiting[::-1]))} is left over after {after}")

    def require_end(self, after: str) -> None:
        if not self._waiting and self.lines_begun < len(self._lines):
            first = self.take("a number")
            self._waiting.append(first)
        self.require_line_end(after)


@dataclass
class Attempt:
    """One try at reading the lines under a header. After an error it shows how far it came."""

    num_jobs: int
    num_machines: int
    decimal: str
    numbers: Numbers
    jobs: list[Job] = field(default_factory=list)
    operations: int = 0
    extremes: set[int] = field(default_factory=set)  # of machine 0 and machine `num_machines`

    def machine(self, token: str) -> int:
        machine = whole(token, "a machine", 0, self.num_machines)
        if machine in (0, self.num_machines):
            self.extremes.add(machine)
            if len(self.extremes) == 2:
                raise InputError(
                    f"machines 0 and {self.num_machines} both occur, "
                    f"but the header declares only {self.num_machines}"
                )
        return machine

    def duration(self, token: str, what: str = "duration") -> int | Decimal:
        return _duration(token, self.decimal, what)

    def count(self, operations: int) -> None:
        self.operations += operations
        limits.require_at_most(self.operations, limits.MAX_OPERATIONS, "operations")

    def lines(self, lines: Sequence[Line]) -> Iterator[Line]:
        """Yield a line for each job, and point `numbers` at it meanwhile."""
        for line in lines[: self.num_jobs]:
            self.numbers = Numbers([line])
            yield line
        if len(lines) < self.num_jobs:
            raise InputError(f"the header declares {self.num_jobs} jobs, but {len(lines)} follow")

    def first_machine(self, customary: int) -> int:
        """Return the first machine's number, which is `customary` unless the file shows it."""
        return int(0 not in self.extremes) if self.extremes else customary

    def instance(self, customary: int, operation_names: list[list[str]] | None = None) -> Instance:
        """Build the instance, whose machines are named by their numbers in the file."""
        first = self.first_machine(customary)
        names = [f"M{first + position}" for position in range(self.num_machines)]
        jobs = [
            [{machine - first: time for machine, time in options.items()} for options in job]
            for job in self.jobs
        ]
        return Instance.from_jobs(jobs, machines=names, operation_names=operation_names)


# A layout fills the attempt's jobs and returns the lines it had no use for.
Layout = Callable[[Attempt, Sequence[Line]], Sequence[Line]]


def fjs(attempt: Attempt, lines: Sequence[Line]) -> Sequence[Line]:
    """Read a line for each job: its number of operations, then the options of each."""
    for _ in attempt.lines(lines):
        job = _flexible_job(attempt)
        attempt.numbers.require_line_end(f"the job's {len(job)} operations")
        attempt.jobs.append(job)
    return lines[attempt.num_jobs :]


def wrapped_fjs(attempt: Attempt, lines: Sequence[Line]) -> Sequence[Line]:
    """Read the same numbers as `fjs`, with line breaks anywhere."""
    for _ in range(attempt.num_jobs):
        attempt.jobs.append(_flexible_job(attempt))
    attempt.numbers.require_line_end("the last job")
    return lines[attempt.numbers.lines_begun :]


def orlib(attempt: Attempt, lines: Sequence[Line]) -> Sequence[Line]:
    """Read a line for each job, with pairs of machine and duration."""
    for line in attempt.lines(lines):
        tokens = _unpadded(line)
        if len(tokens) % 2:
            raise InputError(f"{len(tokens)} numbers do not make pairs of machine and duration")
        attempt.jobs.append(_classic_job(attempt, tokens[::2], tokens[1::2]))
    return lines[attempt.num_jobs :]


def wrapped_orlib(attempt: Attempt, lines: Sequence[Line]) -> Sequence[Line]:
    """Read pairs with line breaks anywhere. Each job must then visit each machine once."""
    for _ in range(attempt.num_jobs):
        tokens = [attempt.numbers.take("a number") for _ in range(2 * attempt.num_machines)]
        job = _classic_job(attempt, tokens[::2], tokens[1::2])
        if len(set().union(*job)) < len(job):
            raise InputError("a job that returns to a machine needs a line of its own")
        attempt.jobs.append(job)
    attempt.numbers.require_line_end("the last job")
    return lines[attempt.numbers.lines_begun :]


def taillard(attempt: Attempt, lines: Sequence[Line]) -> Sequence[Line]:
    """Read a line of durations for each job, and then a line of machines for each job."""
    times = []
    if len(lines) <= attempt.num_jobs:
        raise InputError(f"expected {attempt.num_jobs} lines of times, then as many of machines")
    for line in attempt.lines(lines):
        times.append(_unpadded(line))
        for token in times[-1]:
            attempt.duration(token)  # now, so that an error names this line
    for line, durations in zip(attempt.lines(lines[len(times) :]), times, strict=True):
        machines = _unpadded(line)
        if len(machines) != len(durations):
            raise InputError(f"{len(machines)} machines for this job's {len(durations)} durations")
        attempt.jobs.append(_classic_job(attempt, machines, durations))
    return lines[2 * attempt.num_jobs :]


def flexible_operation(attempt: Attempt) -> Options:
    """Read an operation's number of machines, and then a machine and a duration for each."""
    numbers = attempt.numbers
    options: Options = {}
    for _ in range(numbers.whole("a number of eligible machines", 1, attempt.num_machines)):
        machine = attempt.machine(numbers.take("a machine"))
        duration = attempt.duration(numbers.take("a duration"))
        if options.setdefault(machine, duration) != duration:
            raise InputError(f"an operation has two durations on machine {machine}")
    return options


@lru_cache(maxsize=4096)
def whole(token: str, what: str, least: int, most: int) -> int:
    digits, _, fraction = token.partition(".")  # numpy saves 3 as 3.0
    if digits.isdecimal() and len(digits) < 20 and not fraction.strip("0"):
        number = int(digits)
        if least <= number <= most:
            return number
    raise InputError(f"expected {what} from {least} to {most:,}, found {quoted(token)}")


@lru_cache(maxsize=4096)
def _duration(token: str, decimal: str, what: str) -> int | Decimal:
    if "," in token and decimal == "point":
        raise InputError(f"{quoted(token)} has a comma; see {option('decimal', 'comma')}")
    number = parse_number(token, decimal)
    if number is None:
        raise InputError(f"{what} {quoted(token)} is not a number")
    return exact_time(number, what)


def _flexible_job(attempt: Attempt) -> Job:
    length = attempt.numbers.whole("a number of operations", 1, limits.MAX_OPERATIONS)
    attempt.count(length)
    return [flexible_operation(attempt) for _ in range(length)]


def _classic_job(attempt: Attempt, machines: list[str], durations: list[str]) -> Job:
    attempt.count(len(machines))
    pairs = zip(machines, durations, strict=True)
    return [{attempt.machine(machine): attempt.duration(time)} for machine, time in pairs]


def _unpadded(line: Line) -> list[str]:
    tokens = line.text.split()
    while tokens and tokens[-1] == _PAD:
        tokens.pop()
    if not tokens:
        raise InputError("a job has no operations")
    return tokens
