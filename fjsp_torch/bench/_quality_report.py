"""The quality benchmark's tables and its plot of gap against time."""

import math
from collections import Counter
from itertools import cycle

import numpy as np

from fjsp_torch._report import palette
from fjsp_torch._report.figure import Picture, use_log_seconds
from fjsp_torch._report.text import counted
from fjsp_torch.bench._cases import case
from fjsp_torch.bench._columns import Column, solved_by_all, with_best_known
from fjsp_torch.bench._journal import NOT_MODELLED, RIVALS
from fjsp_torch.bench._publish import markdown_table


def table(columns: list[Column], instances: list[str]) -> str:
    """A row for each instance, then the totals, then notes on where each column came from."""
    rows = [_instance_row(columns, instance) for instance in instances]
    if rated := with_best_known(instances):
        rows.append(["mean gap", "", *(_own_gap(column, rated) for column in columns)])
    shared = solved_by_all(columns, rated)
    if any(len(with_best_known(column.solved)) > len(shared) > 0 for column in columns):
        gaps = (f"{column.mean_gap(shared):.2f}%" for column in columns)
        rows.append([f"mean gap on the {len(shared)} that all solved", "", *gaps])
    rivals = [column for column in columns if column.solver in RIVALS] or columns[:1]
    for rival in rivals if len(rivals) < len(columns) else ():
        scores = ("" if column in rivals else _score(column, rival) for column in columns)
        rows.append([f"won/tied/lost against {rival.name}", "", *scores])

    runs = [run for column in columns for run in column.all_runs]
    processors = " and ".join(sorted({run.processor for run in runs}))
    threads = counted(runs[0].trial.threads, "thread")
    return "\n".join(
        [
            markdown_table(["instance", "best known", *(column.name for column in columns)], rows),
            "",
            *_summary(columns, instances),
            f"Mean {_objectives(columns, instances)} over seeds, with the least of each row in "
            f"bold. One run at a time, on {threads} of {processors}.",
            "",
            *map(_provenance, columns),
        ]
    )


def _summary(columns: list[Column], instances: list[str]) -> list[str]:
    """The lines of a table with a row for each published set with rules, if there are any."""
    sets: dict[str, list[str]] = {}
    for instance in with_best_known(instances):
        if name := case(instance).set:
            sets.setdefault(name, []).append(instance)
    header = ["set", "instances"]
    for column in columns:
        header += [f"{column.name}: mean gap", "at or below best known"]
    rows = [
        [name, str(len(members)), *(cell for c in columns for cell in _set_cells(c, members))]
        for name, members in sets.items()
    ]
    return [markdown_table(header, rows), ""] if rows else []


def _set_cells(column: Column, members: list[str]) -> list[str]:
    run = [instance for instance in members if _has_tried(column, instance)]
    if not run:
        return [NOT_MODELLED if column.runs.keys() & members else "not run", ""]
    reached = sum(_rank(column, instance) <= (case(instance).best_known or 0) for instance in run)
    return [_own_gap(column, members), f"{reached} of {len(run)}"]


def _has_tried(column: Column, instance: str) -> bool:
    return any(run.is_modelled for run in column.runs.get(instance, []))


def _objectives(columns: list[Column], instances: list[str]) -> str:
    runs = [run for column in columns for name in instances for run in column.runs.get(name, [])]
    return " or ".join(sorted({run.objective.replace("_", " ") for run in runs}))


def _instance_row(columns: list[Column], instance: str) -> list[str]:
    least = min(_rank(column, instance) for column in columns)
    cells = []
    for column in columns:
        mean, values = column.value(instance), column.values(instance)
        runs = column.runs.get(instance, [])
        if mean is not None:
            figure = f"{mean:.1f}".removesuffix(".0")
            cells.append(f"**{figure}**" if mean == least and len(columns) > 1 else figure)
        elif unmet := [run.unmet for run in runs if run.unmet]:
            seeds = f" in {len(unmet)} of {len(runs)}" * (len(runs) > 1)
            cells.append(f"{sum(unmet)} unmet{seeds}")
        elif not all(run.is_modelled for run in runs):
            cells.append(NOT_MODELLED)
        elif values.count(None) < len(values):
            cells.append(f"no schedule in {values.count(None)} of {len(values)}")
        else:
            cells.append("no schedule" if values else "not run")
    return [instance, str(case(instance).best_known or ""), *cells]


def _rank(column: Column, instance: str) -> float:
    value = column.value(instance)
    return math.inf if value is None else value


def _own_gap(column: Column, rated: list[str]) -> str:
    solved = solved_by_all([column], rated)
    if not solved:
        return "none"
    return f"{column.mean_gap(solved):.2f}%" + f" on {len(solved)}" * (len(solved) < len(rated))


def _score(column: Column, rival: Column) -> str:
    """Count wins, ties and losses on the instances that both ran. Any schedule beats none."""
    shared = [name for name in column.runs if _has_tried(rival, name)]
    pairs = [(_rank(column, name), _rank(rival, name)) for name in shared]
    won, lost = sum(own < other for own, other in pairs), sum(own > other for own, other in pairs)
    return f"{won}/{len(pairs) - won - lost}/{lost}"


def _provenance(column: Column) -> str:
    runs = column.all_runs
    fewest, most = (extreme(map(len, column.runs.values())) for extreme in (min, max))
    facts = [f"{fewest} to " * (fewest < most) + counted(most, "seed")]
    if column.workers:
        rated = with_best_known(column.runs)
        others = " and ".join(
            f"{other.workers} gave {_own_gap(other, rated)}" for other in column.outdone if rated
        )
        facts.append(counted(column.workers, "worker") + f" ({others})" * bool(others))
    else:
        facts.append(f"backend {runs[0].trial.backend}")
    if longer := sorted({run.trial.time_limit for run in runs} - {column.seconds}):
        facts.append(f"read from runs of {' and '.join(f'{limit:g}' for limit in longer)} s")
    if own := [run.seconds for run in runs if run.trial.time_limit == column.seconds]:
        facts.append(f"the longest run took {max(own):.2f} s")
    if missing := sum(run.unmet > 0 for run in runs):
        facts.append(f"{missing} with pins or longest waits unmet, which count as unsolved")
    remarks = Counter(run.remark for run in runs if run.remark)
    facts += [f"{count} {remark}" for remark, count in remarks.items()]
    return f"- {column.name}: {', '.join(facts)}."


def plot(columns: list[Column], instances: list[str]) -> Picture | None:
    """All curves average the same instances; None if the columns solved none in common."""
    drawn = [column for column in columns if column.solved]
    shared = solved_by_all(drawn, with_best_known(instances))
    if not drawn or not shared:
        return None
    figure = Picture(9, 4.8)
    axes = figure.add_chart(left=0.85, right=1.9, top=0.8, bottom=0.65)
    use_log_seconds(axes)
    earliest = min(column.seconds for column in drawn) / 100
    # Longest first, so that a column read from another's runs lies on top of it.
    for column, colour in zip(sorted(drawn, key=lambda c: -c.seconds), cycle(palette.LINES)):
        times = np.geomspace(earliest, column.seconds, 120)
        gaps = np.array([column.mean_gap(shared, at) for at in times], dtype=float)
        axes.step(times, gaps, "o-", where="post", markevery=[-1], color=colour, label=column.name)
    axes.set_yscale("symlog", linthresh=1, linscale=0.6)
    axes.yaxis.set_ticks([-1, -0.5, 0, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])
    axes.yaxis.set_ticks([], minor=True)
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.set_ylim(min(axes.dataLim.ymin, 0) - 0.08, max(axes.dataLim.ymax, 1) * 1.2)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=9, frameon=False)
    figure.add_heading(
        f"Mean gap to the best known {_objectives(drawn, shared)}",
        f"On the {len(shared)} of {counted(len(instances), 'instance')} that all solved. "
        "A curve begins when every run has a schedule.",
    )
    return figure
