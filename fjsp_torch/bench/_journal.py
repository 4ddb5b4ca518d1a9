"""The runs of the quality benchmark, kept one to a line in a JSON-lines file."""

from __future__ import annotations

import json
import shlex
import warnings
from dataclasses import asdict, dataclass
from pathlib import Path

from fjsp_torch._problem.errors import InputError, InputWarning

CPSAT, PYJOBSHOP = "cpsat", "pyjobshop"
RIVALS = {CPSAT: "CP-SAT", PYJOBSHOP: "PyJobShop"}  # as reports name them
NOT_MODELLED = "not modelled"  # how the remark begins if a rival has no model of the shop


@dataclass(frozen=True)
class Trial:
    """What to run. A trial that the journal holds is not run again."""

    solver: str
    instance: str
    time_limit: float
    seed: int
    threads: int
    workers: int | None  # rivals only
    backend: str | None  # our searches only
    checksum: str | None = None  # of an instance that is a file

    @property
    def command(self) -> str:
        """The command that runs this trial alone."""
        variant = f"--workers {self.workers}" if self.workers else f"--backend {self.backend}"
        return (
            f"python -m fjsp_torch.bench quality {shlex.quote(self.instance)} "
            f"--solvers {self.solver} --seconds {self.time_limit:g} --seeds {self.seed} "
            f"--threads {self.threads} {variant}"
        )


@dataclass(frozen=True)
class Run:
    """What came of a trial."""

    trial: Trial
    history: list[tuple[float, float]]  # (seconds, value) at each new best; empty if none
    lower_bound: float  # on the objective
    seconds: float
    processor: str
    objective: str = "makespan"
    remark: str | None = None  # for the notes under the table
    unmet: int = 0  # pins and longest waits. A schedule that misses any is not in the history.

    @property
    def is_modelled(self) -> bool:
        return not (self.remark or "").startswith(NOT_MODELLED)

    def value_at(self, seconds: float) -> float | None:
        """The best by then. At the time limit, that is the best that the run handed back."""
        ended = seconds >= self.trial.time_limit
        return min((value for at, value in self.history if ended or at <= seconds), default=None)


class Journal:
    """The runs in a file. Each is appended as it ends, so an interruption loses only one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.runs: dict[Trial, Run] = {}
        try:
            content = path.read_bytes() if path.exists() else b""
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror})") from None
        self._line_open = bool(content) and not content.endswith(b"\n")
        for number, line in enumerate(content.splitlines(), 1):
            if line.strip():
                self._read(line, number)

    def _read(self, line: bytes, number: int) -> None:
        try:
            fields = json.loads(line)
            run = Run(**fields | {"trial": Trial(**fields["trial"])})
            self.runs[run.trial] = run
        except (ValueError, TypeError, KeyError):
            place, opening = f"{self.path}, line {number}", b'{"trial": '
            if not opening.startswith(line[: len(opening)]):
                raise InputError(f"{place}: not a benchmark run; name another file") from None
            warnings.warn(f"{place}: left out, as it is cut short", InputWarning, stacklevel=2)

    def require_writable(self) -> None:
        """Fail now rather than after the first run."""
        self._append("")

    def add(self, run: Run) -> None:
        self._append("\n" * self._line_open + json.dumps(asdict(run)) + "\n")
        self._line_open = False
        self.runs[run.trial] = run

    def _append(self, text: str) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written ({error.strerror})") from None
