"""What the tests of the command line share."""

import csv
import json
from pathlib import Path
from types import SimpleNamespace

from fjsp_torch import generate

TIMEOUT = 240  # only ever reached by a test that has failed
RUN_FILES = {
    "result.json",
    "config.yaml",
    "schedule.csv",
    "schedule.xlsx",
    "gantt.png",
    "gantt.html",
    "convergence.png",
}
QUICK = ("instance=shop.fjs", "time_limit=null", "iterations=2")
ENDLESS = ("instance=shop.fjs", "time_limit=null")
UNTRACKED = "tracking.enabled=false"


def write_shop(path):
    """Its optimum is well above its lower bound, so a search without limits does not end."""
    jobs = generate(6, 6, operations=(6, 6), options=(1, 2), seed=7).to_jobs()
    lines = [f"{len(jobs)} 6"]
    for job in jobs:
        options = (
            f"{len(operation)} " + " ".join(f"{m + 1} {time}" for m, time in operation.items())
            for operation in job
        )
        lines.append(f"{len(job)} " + " ".join(options))
    Path(path).write_text("\n".join(lines))


def ended(process):
    out, err = process.communicate(timeout=TIMEOUT)
    assert "Traceback" not in err, err
    return SimpleNamespace(status=process.returncode, out=out, err=err)


def names_in(folder):
    return {path.name for path in Path(folder).iterdir()}


def result_in(folder):
    return json.loads((Path(folder) / "result.json").read_text(encoding="utf-8"))


def summary_in(folder):
    with (Path(folder) / "summary.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def run_folders(sweep):
    return sorted(path.parent for path in Path(sweep).glob("*/result.json"))
