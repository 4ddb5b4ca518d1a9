"""Runs and sweeps whose plans miss a pin."""

import json
from pathlib import Path

import pytest

from fjsp_torch._cli.run import execution
from fjsp_torch._cli.sweep import summary
from fjsp_torch._cli.sweep.board import Outcome
from tests.cli.support import RUN_FILES, UNTRACKED, names_in, result_in, summary_in
from tests.plan.plans import job, step

BRIEFLY = "time_limit=null", "iterations=1", "out=out"


@pytest.fixture(autouse=True)
def shops(folder, monkeypatch):
    monkeypatch.setattr(execution, "_speedup", lambda _: None)
    for name, start in (("missed", 2), ("kept", 4)):
        jobs = [job("A", step(1, pin={"start": start}), release=3)]
        Path(f"{name}.json").write_text(json.dumps({"jobs": jobs}))


def test_a_run_writes_everything_names_the_miss_and_exits_with_3(cli, experiment):
    done = cli("instance=missed.json", *BRIEFLY)
    assert done.status == 3 and names_in("out") == RUN_FILES
    assert "is pinned to start at 2. Impossible: it is not released until 3." in done.out
    assert [miss["amount"] for miss in result_in("out")["unmet"]] == [1]
    (logged,) = experiment.runs()
    assert (logged.info.status, logged.data.metrics["unmet"]) == ("FINISHED", 1)


def test_a_sweep_marks_such_runs(cli, monkeypatch):
    monkeypatch.setattr("fjsp_torch._cli.run.outputs._VIEWS", {})
    done = cli("-m", "instance=missed.json,kept.json", *BRIEFLY, UNTRACKED)
    assert done.status == 3 and "makespan 4, 1 unmet" in done.out
    assert [row["unmet"] for row in summary_in("out")] == ["1", "0"]


def test_a_value_that_was_bought_with_a_miss_wins_nothing():
    def run(p, value, unmet, impossible=0):
        metrics = {"makespan": value, "objective_value": value}
        metrics |= {"unmet": unmet, "unmet_impossible": impossible}
        return Outcome(0, "", {"p": p}, "iterations", metrics)

    runs = [run(1, 5, unmet=1), run(1, 8, unmet=0), run(2, 9, unmet=0)]
    assert [(row["unmet"], row["best"]) for row in summary.rows(runs)] == [(1, 8), (0, 9)]
    assert summary.lines(runs)[-1] == "least mean makespan among those that miss the fewest: p=2"
    assert summary.metrics(runs)["makespan"] == 8
    assert [each.compares for each in (*runs, run(3, 5, 1, 1))] == [False, True, True, True]
