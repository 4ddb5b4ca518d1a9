"""`read`: from a name or a path to an instance."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from fjsp_torch._formats import catalogue
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance


def read(
    source: Any,
    *,
    format: str | None = None,
    sheet: Any = None,
    pick: Any = None,
    zero: Any = None,
    impossible: Any = None,
    encoding: Any = None,
    decimal: Any = None,
) -> Instance:
    """The instance that a catalogue name, "demo" or a path stands for."""
    if str(source).lower() == "demo":
        return replace(generate(10, 6, seed=1), name="demo")
    entry = catalogue.entry_for(source)
    path = catalogue.fetch(entry) if entry else Path(source).expanduser()
    if not path.is_file():
        raise InputError(f"{source}: there is no such file or catalogue name")
    header, *lines = [line.split() for line in path.read_text().splitlines() if line.strip()]
    orlib = entry.format == "orlib" if entry else len(header) == 2
    jobs = []
    for line in lines:
        n = map(int, line)
        if orlib:
            jobs.append([{machine: next(n)} for machine in n])
        else:
            jobs.append(
                [dict((next(n) - 1, next(n)) for _ in range(next(n))) for _ in range(next(n))]
            )
    return Instance.from_jobs(jobs, name=path.stem, machines=int(header[1]))
