"""The wall time of a tracked run outside its search, beside that of importing torch.

Each command is a new process, and they take turns, since a machine's speed drifts. The runs
write to a temporary folder and an SQLite store there: one that exists, or one that they create.

For a large shop, name its file and give `--rounds 1`. For a replan, add `--set init=result.json`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from fjsp_torch._cli.run.execution import UNMET_STATUS
from fjsp_torch._ops.cores import available_threads
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.text import counted
from fjsp_torch.bench import _arguments
from fjsp_torch.bench._publish import markdown_table, note, processor, publish

_TITLES = {
    "torch": 'python -c "import torch"',
    "existing_store": "a run, with an existing store",
    "new_store": "a run that creates its store",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instance", nargs="?", default="mk06", help="a name or a file (default: %(default)s)")
    add("--seconds", type=_arguments.seconds, default=1, help="time limit (default: 1)")
    add("--rounds", type=_arguments.count, default=5, help="of all commands (default: 5)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a further key of the run")
    _arguments.add_shared(parser, backend=None)


def run(arguments: argparse.Namespace) -> None:
    words = [f"instance={arguments.instance}", f"time_limit={arguments.seconds}", *arguments.set]
    words += [f"threads={arguments.threads}"] if arguments.threads else []
    rounds = []
    for number in range(1, arguments.rounds + 1):
        note(f"round {number} of {arguments.rounds}")
        rounds.append(_round(words))

    rows = []
    metrics: dict[str, float] = {}
    for name, title in _TITLES.items():
        seconds = median(times[name] for times in rounds)
        ratios = [times[name] / times["torch"] for times in rounds]
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        rows.append([title, f"{seconds:.2f}", f"{median(ratios):.2f}", spread])
        metrics |= {f"seconds/{name}": seconds, f"ratio/{name}": median(ratios)}
    report = (
        f"{markdown_table(['command', 'seconds', 'times torch', 'range'], rows)}\n\n"
        f"Wall time less that of the search; medians of {counted(len(rounds), 'round')}. "
        f"{', '.join(words)}, {counted(available_threads(), 'core')} of {processor()}."
    )
    publish("startup", arguments, report, metrics)


def _round(words: list[str]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        tracked = [*words, f"tracking.uri={Path(folder, 'mlflow.db')}"]
        return {
            "new_store": _outside_search(tracked, Path(folder, "first")),
            "torch": _wall_seconds("-c", "import torch"),
            "existing_store": _outside_search(tracked, Path(folder, "second")),
        }


def _outside_search(words: list[str], out: Path) -> float:
    whole = _wall_seconds("-m", "fjsp_torch", *words, f"out={out}")
    return whole - json.loads((out / "result.json").read_bytes())["seconds"]


def _wall_seconds(*words: str) -> float:
    began = time.perf_counter()
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode not in (0, UNMET_STATUS):
        raise InputError(done.stderr.strip().removeprefix("error: "))
    if done.stderr:  # a run that gave up a picture or its store has had less to do
        note(done.stderr.strip())
    return seconds
