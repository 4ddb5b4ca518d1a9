"""Birgin's layout: a header, a line for each arc, and a line of options for each operation."""

from collections.abc import Sequence
from itertools import chain, takewhile

from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.text import layouts
from fjsp_torch._formats.text.layouts import Attempt, Line, Numbers, whole
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.stated import StatedRules, with_rules

Arc = tuple[int, int]


def is_graph(lines: Sequence[Line]) -> bool:
    """Whether the lines look like a graph, even a damaged one, so that its own error is shown."""
    header, arcs, operations = _split(lines)
    rows = [line.text.split() for line in operations]
    fitting = sum(row[0] == str(len(row) // 2) and len(row) % 2 for row in rows)
    return len(header) == 3 and bool(arcs or header[1] == "0") and 2 * fitting > len(rows)


def read_graph(lines: Sequence[Line], place: Place, options: ReadOptions) -> Instance:
    """Read a graph, whose connected components are the jobs. Operations are named by number."""
    header, arc_lines, operation_lines = _split(lines)
    with place.at(f"line {lines[0].number}").blamed():
        machines = _machines(header, len(arc_lines), len(operation_lines))
    arcs = [_arc(line, len(operation_lines), place) for line in arc_lines]
    attempt = Attempt(len(operation_lines), machines, options.decimal or "point", Numbers(lines))
    operations = [_options(attempt, line, place) for line in operation_lines]

    jobs = _connected_parts(len(operations), arcs)
    attempt.jobs = [[operations[number] for number in job] for job in jobs]
    position = {number: n for n, number in enumerate(chain(*jobs))}
    after: dict[int, list[int]] = {n: [] for n in position.values()}
    for earlier, later in arcs:
        after[position[later]].append(position[earlier])
    with place.blamed():
        plain = attempt.instance(0, [list(map(str, job)) for job in jobs])
        instance = with_rules(plain, StatedRules(after=dict(after)))
    if options.rules == "ignore" and not rules_of(instance).precedence.is_chains:
        raise place.error(
            "a precedence graph cannot be ignored, as nothing else says what the jobs are; "
            "leave out read.rules=ignore"
        )
    return instance


def _split(lines: Sequence[Line]) -> tuple[list[str], list[Line], Sequence[Line]]:
    """Split the lines into the header, the arcs and the operations.

    FJSPLib adds the job to each arc, and then only the header's counts tell arcs from operations.
    """
    header, body = lines[0].text.split(), lines[1:]
    arcs = list(takewhile(lambda line: len(line.text.split()) == 2, body))
    triples = list(takewhile(lambda line: len(line.text.split()) == 3, body))
    declared = [int(count) for count in header[:2] if count.isdecimal() and len(count) < 10]
    if len(declared) == 2 and sum(declared) == len(body) and declared[1] <= len(triples):
        arcs = triples[: declared[1]]
    return header, arcs, body[len(arcs) :]


def _machines(header: list[str], arc_lines: int, operation_lines: int) -> int:
    """Check the header against the lines that follow, and return its number of machines."""
    if len(header) != 3:
        raise InputError("a precedence graph begins with its operations, arcs and machines")
    operations = whole(header[0], "a number of operations", 1, limits.MAX_OPERATIONS)
    arcs = whole(header[1], "a number of arcs", 0, limits.MAX_ARCS)
    if (arcs, operations) != (arc_lines, operation_lines):
        raise InputError(
            f"this precedence graph declares {arcs} arcs and {operations} operations, but "
            f"{arc_lines} lines of two numbers follow, and then {operation_lines} others"
        )
    return whole(header[2], "a number of machines", 1, limits.MAX_MACHINES)


def _arc(line: Line, operations: int, place: Place) -> Arc:
    with place.at(f"line {line.number}").blamed():
        ends = line.text.split()[:2]
        earlier, later = (whole(end, "an operation", 0, operations - 1) for end in ends)
        if earlier == later:
            raise InputError(f"the arc {quoted(line.text)} makes an operation wait for itself")
    return earlier, later


def _options(attempt: Attempt, line: Line, place: Place) -> layouts.Options:
    attempt.numbers = Numbers([line])
    with place.at(f"line {line.number}").blamed():
        options = layouts.flexible_operation(attempt)
        attempt.numbers.require_line_end("the operation's machines")
    return options


def _connected_parts(operations: int, arcs: list[Arc]) -> list[list[int]]:
    """Return the connected components, each sorted, in the order of their first operations."""
    leader = list(range(operations))

    def find(operation: int) -> int:
        while leader[operation] != operation:
            leader[operation] = leader[leader[operation]]
            operation = leader[operation]
        return operation

    for earlier, later in arcs:
        leader[find(later)] = find(earlier)
    parts: dict[int, list[int]] = {}
    for operation in range(operations):
        parts.setdefault(find(operation), []).append(operation)
    return list(parts.values())
