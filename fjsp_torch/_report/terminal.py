"""What a run prints: progress while it searches, and a summary at the end."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

import rich.progress
from rich.console import Console
from rich.table import Column

from fjsp_torch._plan.orders import Orders
from fjsp_torch._problem.result import Result
from fjsp_torch._report.briefing import briefing, is_for_planner
from fjsp_torch._report.text import (
    counted,
    gap,
    number,
    objective_bound,
    objective_name,
    printable,
    size,
)

if TYPE_CHECKING:
    from fjsp_torch._search.speedup import Speedup

_LONGEST_SILENCE = 60.0  # seconds between plain lines

_STOPPED = {
    "running": "not yet",
    "optimal": "proved optimal",
    "time_limit": "at the time limit",
    "iterations": "at the iteration limit",
    "target": "at the target",
    "failed": "by an error",
    "exhausted": "with no move left to try",
    "interrupted": "on request, with the best schedule so far",
}
_MEANINGS = {
    "makespan": "minutes until the last order is done",
    "tardiness": "each order's minutes late, times its weight",
    "flow_time": "each order's minutes from release to finish, times its weight",
}


class ProgressDisplay:
    """An `on_progress` callback to use in a `with` block.

    It shows a live bar on a terminal, and otherwise prints a few lines.
    """

    def __init__(self, time_limit: float | None, best_known: float | None = None) -> None:
        self._best_known = best_known
        self._next_line = 0.0
        console = Console()
        self._live = sys.stdout.isatty() and console.is_interactive
        self._bar = rich.progress.Progress(
            rich.progress.BarColumn(bar_width=12),
            rich.progress.TextColumn(
                "{task.description}", markup=False, table_column=Column(no_wrap=True)
            ),
            console=console,
            transient=True,
            refresh_per_second=5,
        )
        self._task = self._bar.add_task("building a first schedule", total=time_limit)

    def __enter__(self) -> ProgressDisplay:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._live:
            self._bar.stop()

    def __call__(self, result: Result) -> None:
        if self._live:
            self._bar.update(self._task, completed=result.seconds, description=self._line(result))
        elif result.seconds >= self._next_line:
            say(self._line(result))
            self._next_line = result.seconds + min(max(result.seconds, 1), _LONGEST_SILENCE)

    def _line(self, result: Result) -> str:
        value, bound = result.objective_value, objective_bound(result)
        parts = [f"{result.seconds:5.1f} s", f"{objective_name(result)} {number(value)}"]
        if result.objective == "tardiness":
            parts.append(f"{len(Orders.of(result.schedule).late):,} late")
        if missed := result.schedule._misses:
            parts.append(f"{len(missed):,} unmet")
        if bound is not None:
            parts.append(f"bound {number(bound)}")
        if self._best_known:
            parts.append(f"gap {gap(value, self._best_known):.2f}%")
        return "  ".join([*parts, f"iteration {result.iterations:,}"])


def print_summary(
    result: Result,
    best_known: float | None,
    folder: os.PathLike[str] | str | None,
    speedup: Speedup | None,
    ui_command: str | None,
) -> None:
    """Print the outcome. No line is wrapped, so that the folder and the command can be copied."""
    if is_for_planner(result.schedule.instance):
        rows = _for_planner(result)
    else:
        rows = _for_researcher(result, best_known) | {"speedup": speedup}
    rows |= {"folder": folder, "MLflow UI": ui_command}
    lines = [*briefing(result.schedule), *rows.items()]
    say("\n".join(f"{name:<12} {printable(str(text))}" for name, text in lines if text))


def _for_planner(result: Result) -> dict[str, object]:
    instance, value = result.schedule.instance, result.objective_value
    bound = objective_bound(result)
    meaning = _MEANINGS.get(result.objective, "in minutes")
    least = f"; no plan has less than {number(bound)}" if bound and bound < value else ""
    return {
        "instance": f"{instance.name} ({size(instance, 'order')})",
        objective_name(result): f"{number(value)} ({meaning}){least}",
        "stopped": f"{_STOPPED[result.status]}, after {result.seconds:.1f} s",
    }


def _for_researcher(result: Result, best_known: float | None) -> dict[str, object]:
    instance, value = result.schedule.instance, result.objective_value
    bound = objective_bound(result)
    return {
        "instance": f"{instance.name} ({size(instance)})",
        objective_name(result): number(value),
        "lower bound": bound is not None and number(bound),
        "best known": best_known and _against_best_known(value, best_known),
        "makespan": number(result.makespan),  # stays in its place above if it is the objective
        "stopped": _STOPPED[result.status],
        "time": f"{result.seconds:.2f} s of {result.search} on {result.backend}: "
        f"{counted(result.iterations, 'iteration')}, {counted(result.evaluations, 'candidate')}",
    }


def _against_best_known(value: float, best_known: float) -> str:
    record = ", a new best" if value < best_known else ""
    return f"{number(best_known)} (gap {gap(value, best_known):.2f}%{record})"


def say(text: str) -> None:
    """Print at once. A narrow encoding, a closed pipe or a full disk does not end the run."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError:
        # Python flushes again on exit, which would fail in the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
