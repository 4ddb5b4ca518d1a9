"""What the second release stored opens whole: a dated plan, a replan and their MLflow store."""

import shutil
from datetime import datetime

import pytest

import fjsp_torch
from tests.cli.stored import (
    SCHEDULE_FILES,
    STORED,
    config_in,
    contents,
    keeps,
    restore_store,
    rows_of,
)
from tests.cli.support import result_in
from tests.report.tracking_support import Experiment

DATED = STORED / "dated"
SHOPS = {"monday": "plan.xlsx", "tuesday": "changed.xlsx"}
NOW = "2026-12-29T09:00"
every_run = pytest.mark.parametrize("run", SHOPS)
every_file = pytest.mark.parametrize("file", SCHEDULE_FILES)


@pytest.fixture(autouse=True)
def work(folder):
    shutil.copytree(DATED, folder, dirs_exist_ok=True)


@every_file
@every_run
def test_a_stored_plan_passes_the_check_with_its_figures(run, file, cli):
    """Only a result.json remembers its `now`."""
    now = [f"now={NOW}"] if run == "tuesday" and file != "result.json" else []
    done = cli("check", f"instance={SHOPS[run]}", f"schedule={run}/{file}", *now)
    assert done.status == 0 and "warning" not in done.err, done.err
    assert "feasible: makespan 6250 (ends 2027-01-01 14:10), tardiness 1160" in done.out
    assert ("before 2026-12-29 09:00" in done.out + done.err) == (run == "tuesday")


@every_file
@every_run
def test_a_stored_plan_is_read_row_for_row(run, file):
    """By `now` every operation has begun, so the answer is the file's schedule."""
    shop = fjsp_torch.read(SHOPS[run])
    again = fjsp_torch.solve(shop, init=f"{run}/{file}", now=datetime(2027, 1, 4))
    fjsp_torch.write(again, "result.json")
    assert keeps(result_in(".")["schedule"], result_in(run)["schedule"])


@every_file
def test_a_replan_from_a_stored_plan_keeps_the_past_that_it_kept(file):
    shop, stored = fjsp_torch.read("changed.xlsx"), result_in("tuesday")
    again = fjsp_torch.solve(shop, init=f"monday/{file}", now=NOW, iterations=0, threads=1)
    fjsp_torch.write(again, "result.json")
    found = result_in(".")
    past, stored_past = (
        [row for row in result["schedule"] if row["start"] < stored["now"]]
        for result in (found, stored)
    )
    assert len(past) == 12 and keeps(past, stored_past)
    assert keeps(found, {key: stored[key] for key in ("start", "now", "now_time")})


def test_a_stored_config_repeats_its_replan_in_the_stored_store(folder, cli, monkeypatch):
    database = restore_store(folder)
    old_rows = rows_of(database)
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    monkeypatch.delenv("MLFLOW_EXPERIMENT_NAME")

    done = cli("--config-dir", "tuesday", "out=again")
    assert done.status == 0 and "warning" not in done.err, done.err
    assert keeps(config_in("again"), config_in("tuesday") | {"out": "again"})
    assert result_in("again").keys() >= result_in("tuesday").keys()
    assert contents("tuesday") == contents(DATED / "tuesday")
    assert rows_of(database) > old_rows

    plan, old, new = (run.data for run in Experiment(f"sqlite:///{database}", "fjsp_torch").runs())
    assert plan.metrics["tardiness"] == old.metrics["tardiness"] == 1160
    # Old and new runs compare only under the same names. A speedup is left out on a busy machine.
    assert old.metrics.keys() - {"speedup", "t_s", "t_p"} <= new.metrics.keys()
    assert old.params.keys() <= new.params.keys() and old.tags.keys() <= new.tags.keys()
