"""Detecting a text file's layout: each is tried, and one must account for every number."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, option, quoted
from fjsp_torch._formats.text import graphs, layouts, ovens, setups, workers
from fjsp_torch._formats.text.layouts import Attempt, Layout, Line, Numbers
from fjsp_torch._formats.text.sections import Section
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance

_NO_HEADER = (
    "is not the numbers of jobs and machines: the line with those is missing above the jobs. "
    "A table or matrix needs headings and job labels, and commas, semicolons or tabs between cells"
)


@dataclass(frozen=True)
class _Format:
    name: str
    header_sizes: tuple[int, ...]
    first_machine: int  # the usual number, for a file that does not show whether it is 0 or 1
    by_line: Layout
    wrapped: Layout | None


_FORMATS = (
    _Format("fjs", (2, 3), 1, layouts.fjs, layouts.wrapped_fjs),
    _Format("orlib", (2,), 0, layouts.orlib, layouts.wrapped_orlib),
    _Format("taillard", (2, 6), 1, layouts.taillard, None),
)


@dataclass(frozen=True)
class _Outcome:
    format: _Format
    attempt: Attempt
    fault: str | None = None
    line: int = 0
    setups: Sequence[Line] = ()


def read_text(sections: list[Section], place: Place, options: ReadOptions) -> Instance:
    if options.format == "ovens" or (
        options.format is None and options.pick is None and ovens.is_ovens(sections)
    ):
        return ovens.read_ovens(sections, place, options)
    if options.pick is not None:
        return _read_section(_picked(sections, place, options.pick), place, options)
    if len(sections) == 1:
        return _read_section(sections[0], place, options)
    for section in sections[1:]:
        if len(section.lines) < 2 or len(section.lines[0].text.split()) not in (2, 3, 6):
            title = section.titles[0]
            raise place.at(f"line {title.number}").error(
                f"{quoted(title.text)} is not a line of numbers, and no other instance follows it. "
                "Only the jobs can be read, and setup times that follow them without a title"
            )
    by_name = f", or by name: read.pick={sections[0].name}" if sections[0].name else ""
    raise place.error(
        f"the file holds {len(sections)} instances; pick one with {option('pick', 1)}{by_name}"
    )


def _picked(sections: list[Section], place: Place, pick: str | int) -> Section:
    for number, section in enumerate(sections, 1):
        if str(pick).lower() in (str(number), (section.name or str(number)).lower()):
            return section
    raise place.error(f"there is no instance {quoted(pick)}; pick from 1 to {len(sections)}")


def _read_section(section: Section, place: Place, options: ReadOptions) -> Instance:
    """Read one instance. The graph and workers layouts are tried only if no usual one fits."""
    chosen, lines = options.format, section.lines
    if chosen not in ("graph", "workers"):
        try:
            return _read_jobs(section, place, options)
        except InputError:
            if not chosen and graphs.is_graph(lines):
                chosen = "graph"
            elif chosen or not workers.is_workers(lines, options):
                raise
    read = graphs.read_graph if chosen == "graph" else workers.read_workers
    return read(lines, place, options)


def _read_jobs(section: Section, place: Place, options: ReadOptions) -> Instance:
    outcomes = _try_layouts(section, place, options)
    faultless = [outcome for outcome in outcomes if outcome.fault is None]
    simplest = [outcome for outcome in faultless if not outcome.setups] or faultless
    fitting = {outcome.format.name: _build(outcome, place, options) for outcome in simplest}
    if not fitting:
        misfit = _misfit_of_lines(outcomes, section, place, options)
        raise misfit or _best_explanation(outcomes, place)
    first, *others = fitting.values()
    if any(other != first for other in others):
        raise place.error(
            f"the numbers make a shop both as {' and as '.join(fitting)}; "
            f"choose with {option('format', *fitting)}"
        )
    return first


def _try_layouts(section: Section, place: Place, options: ReadOptions) -> list[_Outcome]:
    top, *body = section.lines
    header = top.text.split()
    with place.at(f"line {top.number}").blamed():
        if len(header) < 2 or (body and not _may_be_header(header)):
            raise InputError(f"{quoted(top.text)} {_NO_HEADER}")
        jobs = layouts.whole(header[0], "a number of jobs", 1, limits.MAX_OPERATIONS)
        machines = layouts.whole(header[1], "a number of machines", 1, limits.MAX_MACHINES)
    if section.labels == ["machines", "times"]:
        body = body[jobs : 2 * jobs] + body[:jobs] + body[2 * jobs :]

    forced = options.format or ("taillard" if len(section.labels) == 2 else None)
    outcomes = []
    for format in (format for format in _FORMATS if forced in (None, format.name)):
        for layout, lines in _ways(format, top, body, jobs):
            attempt = Attempt(jobs, machines, options.decimal or "point", Numbers(lines))
            outcomes.append(_run(format, layout, attempt, lines))
    if not outcomes:
        raise place.at(f"line {top.number}").error(f"{quoted(top.text)} {_NO_HEADER}")
    return outcomes


def _may_be_header(tokens: list[str]) -> bool:
    return tokens[0] != "0" and any(len(tokens) in format.header_sizes for format in _FORMATS)


def _ways(
    format: _Format, top: Line, body: list[Line], jobs: int
) -> list[tuple[Layout, list[Line]]]:
    header = top.text.split()
    if not body and format.wrapped:  # all on one line, so the header's end does not show
        rests = (" ".join(header[size:]) for size in format.header_sizes)
        return [(format.wrapped, [Line(top.number, rest)]) for rest in rests if rest]
    if not body or len(header) not in format.header_sizes:
        return []
    # With one line for each job, a number too many on one line must not fill a gap on the next.
    may_wrap = len(body) != jobs
    return [(format.by_line, body)] + (
        [(format.wrapped, body)] if format.wrapped and may_wrap else []
    )


def _run(format: _Format, layout: Layout, attempt: Attempt, lines: list[Line]) -> _Outcome:
    try:
        left = layout(attempt, lines)
    except InputError as error:
        return _Outcome(format, attempt, str(error), attempt.numbers.line.number)
    if not left or setups.fit(attempt, left):
        return _Outcome(format, attempt, setups=left)
    leftover = (
        f"{quoted(left[0].text)} is left over after the {attempt.num_jobs} jobs that the header "
        "declares; correct the header or delete what follows the jobs"
    )
    return _Outcome(format, attempt, *(setups.misfit(attempt, left) or (leftover, left[0].number)))


def _misfit_of_lines(
    outcomes: list[_Outcome], section: Section, place: Place, options: ReadOptions
) -> InputError | None:
    """Explain a wrong number of lines, which is a likelier cause than the first odd number."""
    top, *body = section.lines
    jobs = outcomes[0].attempt.num_jobs
    if not body or len(body) == jobs or any(len(each.attempt.jobs) == jobs for each in outcomes):
        return None
    if len(body) > jobs:
        shorter = replace(section, lines=[top, *body[-jobs:]])
        if any(each.fault is None for each in _try_layouts(shorter, place, options)):
            return place.at(f"line {body[0].number}").error(
                f"there are {len(body)} lines for {jobs} jobs, which begin on line "
                f"{body[-jobs].number}. Nothing says what the numbers before them mean; delete "
                "them, or state rules such as due dates in JSON or a table"
            )
    if len(body) != 2 * jobs and len({len(line.text.split()) for line in section.lines}) == 1:
        return place.at(f"line {top.number}").error(f"{quoted(top.text)} {_NO_HEADER}")
    return None


def _best_explanation(outcomes: list[_Outcome], place: Place) -> InputError:
    """Return the error of the layout that read the most jobs."""
    best = max(outcomes, key=lambda outcome: len(outcome.attempt.jobs))
    name, advice = best.format.name, ""
    if not best.attempt.jobs and len({outcome.format for outcome in outcomes}) > 1:
        advice = f". If it is another format, see {option('format', 'orlib', 'taillard')}"
    return place.at(f"line {best.line}").error(f"{best.fault} (read as {name}){advice}")


def _build(outcome: _Outcome, place: Place, options: ReadOptions) -> Instance:
    with place.blamed():
        plain = outcome.attempt.instance(outcome.format.first_machine)
    if not outcome.setups:
        return plain
    if options.rules == "ignore":
        place.at(f"line {outcome.setups[0].number}").warn("the setup times from here are left out")
        return plain
    return setups.with_setups(plain, outcome.attempt, outcome.setups, place)
