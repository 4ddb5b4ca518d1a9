"""What a steady replan gains, and what it reorders, against a free one.

Each plant is planned, and planned again on its second day at 10:00: with nothing changed, with one
running operation held up for 30 minutes, and with a day's breakdown and a rush order. The machine
that breaks is the one that starts most operations in the next two days. The rush order is a
copy of another, of weight 5 and due in two days. The gain is counted from the repaired plan, which
is what iterations=0 gives.
"""

import argparse
import copy
import shlex
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

from fjsp_torch import InputWarning, Result, read, solve
from fjsp_torch._formats.nested.export import to_nested
from fjsp_torch._search.driver.options import Options
from fjsp_torch.bench import _arguments
from fjsp_torch.bench._publish import hardware, markdown_table, note, publish
from fjsp_torch.bench._resource_sets import printed_by

_DAY = 24 * 60  # minutes
_NOW = _DAY + 10 * 60
_HEADER = (
    *("plant", "seed", "repaired", "free", "steady", "gain kept"),
    *("free reorders", "steady reorders", "if unchanged", "after a delay", "waiting"),
)

Shop = dict[str, Any]  # a shop in its JSON form


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("plants", nargs="+", help='generators and their orders, such as "FOLDER/works.py 300"')
    add("--seeds", nargs="+", type=int, default=[1, 2, 3], help="of the plant and the searches")
    add("--seconds", type=_arguments.seconds, default=10, help="each search (default: %(default)s)")
    _arguments.add_shared(parser, backend=None)


def run(arguments: argparse.Namespace) -> None:
    threads = Options.checked(threads=arguments.threads).threads
    limits = {"time_limit": arguments.seconds, "threads": threads}
    rows = []
    for plant in arguments.plants:
        script, *words = shlex.split(plant)
        for seed in arguments.seeds:
            note(f"planning {plant}, seed {seed}")
            shop = to_nested(printed_by(Path(script), *words[:1], seed, *words[1:]))
            with warnings.catch_warnings():
                # A breakdown may cost a longest wait.
                warnings.simplefilter("ignore", InputWarning)
                figures = _figures(shop, limits | {"seed": seed})
            rows.append([" ".join([Path(script).name, *words]), str(seed), *figures])
    report = (
        f"{markdown_table(_HEADER, rows)}\n\n"
        f"Weighted tardiness, and operations reordered. {arguments.seconds:g} s for each search, "
        f"{hardware('cpu', threads)}."
    )
    publish("steady", arguments, report, {})


def _figures(shop: Shop, options: dict[str, Any]) -> list[str]:
    plan = solve(read(shop), **options)

    def replanned(today: Shop, **more: Any) -> tuple[float, int, int]:
        result = solve(read(today), init=plan, now=_NOW, **options | more)
        assert result.changes
        return result.objective_value, len(result.changes.reordered), result.changes.waiting

    upset = _with_rush_order(_with_break(shop, _busiest(plan), _DAY))
    repaired, free, steady = (
        replanned(upset, **each) for each in ({"iterations": 0}, {"stability": 0}, {})
    )
    unchanged, delayed = replanned(shop), replanned(_with_break(shop, _running(plan), 30))
    gain = repaired[0] - free[0]
    kept = f"{(repaired[0] - steady[0]) / gain:.1%}" if gain else "no gain"
    values = (f"{each[0]:,.0f}" for each in (repaired, free, steady))
    counts = (f"{each[1]:,}" for each in (free, steady, unchanged, delayed))
    return [*values, kept, *counts, f"{steady[2]:,}"]


def _busiest(plan: Result) -> str:
    """Counts the operations that start, since an oven's or a supplier's hours say little."""
    rows = (row for row in _on_machines(plan) if _NOW <= row["start"] < _NOW + 2 * _DAY)
    return Counter(row["machine_name"] for row in rows).most_common(1)[0][0]


def _running(plan: Result) -> str:
    """The machine whose operation is the first to end after now."""
    rows = (row for row in _on_machines(plan) if row["end"] > _NOW)
    return min(rows, key=lambda row: (row["start"] >= _NOW, row["end"]))["machine_name"]


def _on_machines(plan: Result) -> list[dict[str, Any]]:
    rules = plan.schedule._timetable.rules
    is_ordinary = (rules.capacity == 0) & ~rules.unlimited
    return [row for row in plan.schedule.rows() if is_ordinary[row["machine"]]]


def _with_break(shop: Shop, name: str, minutes: int) -> Shop:
    machines = [each if isinstance(each, dict) else {"name": each} for each in shop["machines"]]
    broken = next(each for each in machines if each["name"] == name)
    down = broken | {"breaks": [*broken.get("breaks", []), [_NOW, _NOW + minutes]]}
    return shop | {"machines": [down if each is broken else each for each in machines]}


def _with_rush_order(shop: Shop) -> Shop:
    model = copy.deepcopy(next(job for job in shop["jobs"] if not job.get("after")))
    rush = model | {"name": "Rush", "release": _NOW, "due": _NOW + 2 * _DAY, "weight": 5}
    return shop | {"jobs": [*shop["jobs"], rush]}
