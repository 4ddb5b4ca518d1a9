"""A sweep's tables: a row for each setting, over its seeds, and a row for each run."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from fjsp_torch._cli.common.messages import dispensable
from fjsp_torch._cli.sweep.board import Outcome
from fjsp_torch._cli.sweep.markup import Table, as_csv
from fjsp_torch._formats import atomic
from fjsp_torch._report.text import counted, number

Row = dict[str, Any]

_TABLES: dict[str, Callable[[list[Outcome]], str]] = {
    "summary.csv": lambda outcomes: as_csv(rows(outcomes)),
    "summary.md": lambda outcomes: _table(outcomes).as_markdown(),
    "summary.tex": lambda outcomes: _table(outcomes).as_latex(),
    "runs.csv": lambda outcomes: as_csv(_run_rows(outcomes)),
}
_PICTURE = "summary.png"
FILES = (*_TABLES, _PICTURE)

_NOTES = {
    "unmet": "unmet: runs that miss a pin or a longest wait. The means include them.",
    "stopped": "stopped: runs cut short, left out of all figures; resume=true redoes them.",
}
_MEANS = {
    "mean": "objective_value",
    "gap_percent": "gap_percent",
    "seconds": "seconds",
    "speedup": "speedup",
}
_COUNTS = ("runs", "failed", "stopped", "unmet")
_FIGURES = ("best_known", "best", "mean", "std", "gap_percent", "seconds", "speedup")


def by_setting(outcomes: list[Outcome], apart_from: str = "") -> list[list[Outcome]]:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        setting = [value for key, value in outcome.setting.items() if key != apart_from]
        groups.setdefault(json.dumps(setting), []).append(outcome)
    return list(groups.values())


def rows(outcomes: list[Outcome]) -> list[Row]:
    """Return a row for each setting. `best`, `mean` and `std` are values of the objective.

    A column names the objective, unless all runs minimise the makespan. `unmet` and `stopped` are
    there only if some run counts in them. New columns come last, so that the others keep their
    places in summary.csv.
    """
    has_unmet = any(outcome.unmet for outcome in _finished(outcomes))
    is_named = _objectives(outcomes) not in ([], ["makespan"])
    return [
        {
            **_setting(runs[0]),
            **({"objective": ",".join(_objectives(runs))} if is_named else {}),
            "runs": len(_finished(runs)),
            "failed": sum(bool(run.error) for run in runs),
            **({"unmet": _missing(runs)} if has_unmet else {}),
            "best": _least(runs, "objective_value"),
            **{column: _mean(runs, metric) for column, metric in _MEANS.items()},
            **({"mean_makespan": _mean(runs, "makespan")} if is_named else {}),
            "std": stdev(values) if len(values := _values(runs, "objective_value")) > 1 else None,
            "best_known": _least(runs, "best_known"),
            **({"stopped": _stopped(runs)} if _stopped(outcomes) else {}),
        }
        for runs in by_setting(outcomes)
    ]


def metrics(outcomes: list[Outcome]) -> dict[str, float | None]:
    """Return the metrics of the parent run. It has a best value only if there is one instance."""
    one_instance = len({outcome.setting.get("instance") for outcome in outcomes}) == 1
    return {
        "runs": len(_finished(outcomes)),
        "failed": sum(bool(outcome.error) for outcome in outcomes),
        "unmet_runs": _missing(outcomes) or None,
        "stopped_runs": _stopped(outcomes) or None,
        **{
            name: _least(outcomes, name) if one_instance else None
            for name in ("makespan", *_objectives(outcomes))
        },
        "gap_percent": _mean(outcomes, "gap_percent"),
    }


def lines(outcomes: list[Outcome]) -> list[str]:
    winner = _winner(outcomes)
    return [*_table(outcomes).as_text(), *(["", winner] if winner else [])]


def write(outcomes: list[Outcome], folder: Path) -> list[Path]:
    for name, text in _TABLES.items():
        with dispensable(name):
            atomic.write(text(outcomes).encode(errors="replace"), folder / name)
    if finished := _finished(outcomes):
        with dispensable(_PICTURE):
            from fjsp_torch._cli.sweep.summary_plot import plot_summary

            plot_summary(by_setting(finished), folder / _PICTURE)
    return [folder / name for name in FILES if (folder / name).exists()]


def _table(outcomes: list[Outcome]) -> Table:
    """Return the table for people to read: rounded, with overall means and no empty columns."""
    table = rows(outcomes)
    figures = [key for key in (*_COUNTS, *_FIGURES, "mean_makespan") if key in table[0]]
    labels = [key for key in table[0] if key not in figures]
    header = labels + [key for key in figures if any(row[key] is not None for row in table)]
    notes = [note for key, note in _NOTES.items() if key in header]
    if unsteady := sum(_values(outcomes, "speedup_unsteady")):
        notes.append(f"speedup: unsteady in {counted(int(unsteady), 'run')}; see runs.csv.")

    def cells(rows: list[Row]) -> list[list[str]]:
        return [[str(row[k]) if k in labels else _shown(k, row[k]) for k in header] for row in rows]

    return Table(header, cells(table), cells(_overall(outcomes, table)), len(labels), notes)


def _overall(outcomes: list[Outcome], table: list[Row]) -> list[Row]:
    """Return each setting's total counts, and its means over the instances, which weigh alike.

    A setting that lacks a figure on some instance has no mean of it, which would not compare.
    """
    solved = {json.dumps(run.setting.get("instance")) for run in _finished(outcomes)}
    if len(solved) < 2:
        return []
    row_of = {runs[0].number: row for runs, row in zip(by_setting(outcomes), table, strict=True)}
    totals = []
    for runs in by_setting(outcomes, apart_from="instance"):
        own = [row_of[run.number] for run in runs if run.number in row_of]
        total = own[0] | {key: sum(row[key] for row in own) for key in _COUNTS if key in own[0]}
        for key in own[0].keys() & {*_FIGURES, "mean_makespan"}:
            values = [row[key] for row in own if row[key] is not None]
            adds_up = len(_objectives(runs)) == 1 or key not in ("best", "mean", "std")
            total[key] = round(fmean(values), 2) if adds_up and len(values) == len(solved) else None
        totals.append(
            total | {"instance": "overall mean", "objective": ",".join(_objectives(runs))}
        )
    return totals


def _winner(outcomes: list[Outcome]) -> str | None:
    objectives, settings = _objectives(outcomes), by_setting(_finished(outcomes))
    if len(settings) < 2 or "instance" in outcomes[0].setting or len(objectives) > 1:
        return None
    ranks = [(_mean(runs, "unmet") or 0, _mean(runs, "objective_value")) for runs in settings]
    least = min(ranks)
    keys = " ".join(f"{k}={v}" for k, v in _setting(settings[ranks.index(least)][0]).items())
    keys += f", tied with {tied} more" if (tied := ranks.count(least) - 1) else ""
    among = " among those that miss the fewest" if _missing(outcomes) else ""
    return f"least mean {objectives[0]}{among}: {keys}"


def _run_rows(outcomes: list[Outcome]) -> list[Row]:
    names = dict.fromkeys(
        name for run in outcomes for name, value in run.metrics.items() if value is not None
    )
    return [
        {
            "run": run.number,
            **{key: run.params.get(key) for key in ("instance", "search", "objective", "seed")},
            **_setting(run),
            **({"objective": run.objective} if run.metrics else {}),
            "status": run.status,
            **{name: run.metrics.get(name) for name in names},
            "folder": run.folder,
            "error": run.error and run.error.splitlines()[-1],  # A traceback is cut to its end.
        }
        for run in outcomes
    ]


def _setting(run: Outcome) -> Row:
    return {key: "null" if value is None else value for key, value in run.setting.items()}


def _finished(runs: list[Outcome]) -> list[Outcome]:
    return [run for run in runs if run.is_finished]


def _values(runs: list[Outcome], metric: str) -> list[float]:
    return [value for run in _finished(runs) if (value := run.metrics.get(metric)) is not None]


def _objectives(runs: list[Outcome]) -> list[str]:
    return sorted({run.objective for run in _finished(runs)})


def _least(runs: list[Outcome], metric: str) -> float | None:
    """Return the least value among the runs that miss the fewest pins and longest waits."""
    fewest = min((run.unmet for run in _finished(runs)), default=0)
    return min(_values([run for run in runs if run.unmet == fewest], metric), default=None)


def _missing(runs: list[Outcome]) -> int:
    return sum(bool(run.unmet) for run in _finished(runs))


def _stopped(runs: list[Outcome]) -> int:
    return sum(run.status == "interrupted" for run in runs)


def _mean(runs: list[Outcome], metric: str) -> float | None:
    values = _values(runs, metric)
    return fmean(values) if values else None


def _shown(column: str, value: float | None) -> str:
    if value is None:
        return "-"
    return number(value) if column in (*_COUNTS, "best", "best_known") else f"{value:.2f}"
