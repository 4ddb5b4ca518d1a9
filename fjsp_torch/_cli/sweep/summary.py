"""A sweep's table: a row for each setting, over its seeds."""

from __future__ import annotations

import csv
import io
import json
from pathlib import Path
from statistics import fmean
from typing import Any

from fjsp_torch._cli.common.messages import dispensable
from fjsp_torch._cli.sweep.board import Outcome
from fjsp_torch._formats import atomic
from fjsp_torch._report.text import number

FILES = ("summary.csv", "summary.png")

_UNMET = "unmet: runs that miss a pin or a longest wait. The means include them."
_MEANS = {
    "mean": "objective_value",
    "gap_percent": "gap_percent",
    "seconds": "seconds",
    "speedup": "speedup",
}


def by_setting(outcomes: list[Outcome]) -> list[list[Outcome]]:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(json.dumps(outcome.setting), []).append(outcome)
    return list(groups.values())


def rows(outcomes: list[Outcome]) -> list[dict[str, Any]]:
    """`best` and `mean` are the objective's. It is named, unless all runs have the makespan.

    If any run misses a pin or a longest wait, `unmet` counts such runs.
    """
    has_unmet = any(outcome.unmet for outcome in outcomes)
    is_named = _objectives(outcomes) not in ([], ["makespan"])
    return [
        {
            **{key: "null" if value is None else value for key, value in runs[0].setting.items()},
            **({"objective": ",".join(_objectives(runs))} if is_named else {}),
            "runs": len(_values(runs, "makespan")),
            "failed": sum(bool(run.error) for run in runs),
            **({"unmet": _missing(runs)} if has_unmet else {}),
            "best": _least(runs, "objective_value"),
            **{column: _mean(runs, metric) for column, metric in _MEANS.items()},
            **({"mean_makespan": _mean(runs, "makespan")} if is_named else {}),
        }
        for runs in by_setting(outcomes)
    ]


def metrics(outcomes: list[Outcome]) -> dict[str, float | None]:
    """For the parent run. Different instances have no common best."""
    one_instance = len({outcome.setting.get("instance") for outcome in outcomes}) == 1
    return {
        "runs": len(_values(outcomes, "makespan")),
        "failed": sum(bool(outcome.error) for outcome in outcomes),
        "unmet_runs": _missing(outcomes) or None,
        **{
            name: _least(outcomes, name) if one_instance else None
            for name in ("makespan", *_objectives(outcomes))
        },
        "gap_percent": _mean(outcomes, "gap_percent"),
    }


def lines(outcomes: list[Outcome]) -> list[str]:
    table = rows(outcomes)
    cells = [list(table[0]), *([_shown(*item) for item in row.items()] for row in table)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    setting = outcomes[0].setting
    aligned = [
        "  ".join(
            cell.ljust(width) if key in (*setting, "objective") else cell.rjust(width)
            for key, cell, width in zip(table[0], line, widths, strict=True)
        )
        for line in cells
    ]
    if any(outcome.unmet for outcome in outcomes):
        aligned += ["", _UNMET]
    objectives, settings = _objectives(outcomes), by_setting(outcomes)
    solved = [(row, runs) for row, runs in zip(table, settings, strict=True) if row["runs"]]
    if len(solved) > 1 and "instance" not in setting and len(objectives) == 1:
        ranks = [(_mean(runs, "unmet") or 0, row["mean"]) for row, runs in solved]
        least = min(ranks)
        winner, *tied = (row for (row, _), rank in zip(solved, ranks, strict=True) if rank == least)
        keys = " ".join(f"{key}={winner[key]}" for key in setting)
        keys += f", tied with {len(tied)} more" if tied else ""
        among = " among those that miss the fewest" if "unmet" in winner else ""
        aligned += ["", f"least mean {objectives[0]}{among}: {keys}"]
    return aligned


def write(outcomes: list[Outcome], folder: Path) -> list[Path]:
    table, picture = (folder / name for name in FILES)
    with dispensable(table.name):
        atomic.write(_csv(rows(outcomes)).encode("utf-8-sig", "replace"), table)
    if solved := [outcome for outcome in outcomes if outcome.value is not None]:
        with dispensable(picture.name):
            from fjsp_torch._cli.sweep.summary_plot import plot_summary

            plot_summary(by_setting(solved), picture)
    return [path for path in (table, picture) if path.exists()]


def _values(runs: list[Outcome], metric: str) -> list[float]:
    return [value for run in runs if (value := run.metrics.get(metric)) is not None]


def _objectives(runs: list[Outcome]) -> list[str]:
    return sorted({run.objective for run in runs if run.value is not None})


def _least(runs: list[Outcome], metric: str) -> float | None:
    """Among the runs that miss the fewest pins and longest waits."""
    fewest = min((run.unmet for run in runs if run.value is not None), default=0)
    return min(_values([run for run in runs if run.unmet == fewest], metric), default=None)


def _missing(runs: list[Outcome]) -> int:
    return sum(bool(run.unmet) for run in runs)


def _mean(runs: list[Outcome], metric: str) -> float | None:
    values = _values(runs, metric)
    return fmean(values) if values else None


def _shown(column: str, value: Any) -> str:
    if value is None:
        return "-"
    if column in (*_MEANS, "mean_makespan"):
        return f"{value:.2f}"
    return number(value) if column == "best" else str(value)


def _csv(table: list[dict[str, Any]]) -> str:
    def as_text(value: Any) -> Any:
        """A spreadsheet would take these for the start of a formula."""
        return (
            f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value
        )

    text = io.StringIO()
    csv.writer(text).writerows([list(table[0]), *(map(as_text, row.values()) for row in table)])
    return text.getvalue()
