"""The files of a run's folder. result.json comes first and is kept fresh during the search."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from fjsp_torch._cli.common.loading import loading
from fjsp_torch._cli.common.messages import describe, dispensable
from fjsp_torch._formats import atomic
from fjsp_torch._formats.plan.writing import write_schedule
from fjsp_torch._formats.results import write_result
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.result import Result
from fjsp_torch._report.convergence import plot_convergence
from fjsp_torch._report.gantt import plot
from fjsp_torch._report.page import write_page

_VIEWS: dict[str, Callable[[Result, Path, Outputs], object]] = {
    "schedule.csv": lambda result, path, _: write_schedule(result.schedule, path),
    "schedule.xlsx": lambda result, path, run: write_schedule(result.schedule, path, run._days),
    "gantt.html": lambda result, path, _: write_page(result.schedule, path),
    "gantt.png": lambda result, path, _: plot(result.schedule, path),
    "convergence.png": lambda result, path, run: plot_convergence(result, path, run._best_known),
}
FILES = ("result.json", "config.yaml", *_VIEWS)


class Outputs:
    def __init__(self, folder: Path, config: str, best_known: float | None, days: object) -> None:
        self.folder = folder
        self._days: object = days
        self.written: list[Path] = []
        self._config = config
        self._best_known: float | None = best_known
        self._due = 0.0

    @staticmethod
    def prepare() -> None:
        """Load the writers now, while MLflow is loading anyway, so that stopping is quick."""
        with dispensable("pictures"), loading():
            import_module("fjsp_torch._formats.sheets.xlsx_file")
            import_module("fjsp_torch._report.gantt_figure")

    def checkpoint(self, result: Result) -> None:
        """Write result.json if it is due.

        That is every second, or up to every 3.5 s for a shop so large that writing takes noticeable
        time.
        """
        began = time.monotonic()
        if began >= self._due:
            with dispensable("checkpoint"):
                self._write_result(result)
            self._due = began + min(max(50 * (time.monotonic() - began), 1), 3.5)

    def save(self, result: Result) -> None:
        """Write the final result.json.

        If the folder has gone or filled up, the result is saved in a temporary folder, and an error
        says where.
        """
        try:
            self._write_result(result)
        except (OSError, InputError) as error:
            lost, self.folder = self.folder, Path(tempfile.mkdtemp(prefix="fjsp_torch_"))
            self.written = []
            self._write_result(result)
            raise InputError(
                f"out: cannot write to {lost} any more ({describe(error)}); "
                f"the result is saved as {self.folder / 'result.json'}"
            ) from None

    def draw(self, result: Result) -> None:
        for name, write in _VIEWS.items():
            with dispensable(name):
                write(result, self.folder / name, self)
                self.written.append(self.folder / name)

    def _write_result(self, result: Result) -> None:
        write_result(result, self.folder / "result.json", {"best_known": self._best_known})
        if not self.written:
            for name in _VIEWS:  # of a result that has just been overwritten
                atomic.discard(self.folder / name)
            atomic.write(self._config.encode(errors="replace"), self.folder / "config.yaml")
            self.written = [self.folder / "result.json", self.folder / "config.yaml"]
