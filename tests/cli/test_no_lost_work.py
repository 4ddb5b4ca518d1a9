"""Each fault that could cost a run its work, on a real process."""

import os
import shutil
import signal
import time
from pathlib import Path

import pytest

from tests.cli.support import ENDLESS, QUICK, RUN_FILES, UNTRACKED, ended, names_in, result_in
from tests.report.tracking_support import Experiment, eventually, locked, port

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
STOPS = pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda s: s.name)


@STOPS
def test_a_stopped_run_writes_everything_and_is_closed_as_killed(stop, start, experiment):
    process = start(*ENDLESS, "out=out")
    eventually(Path("out/result.json").exists)
    os.killpg(process.pid, stop)
    done = ended(process)
    assert done.status == 128 + stop
    assert names_in("out") == RUN_FILES
    assert result_in("out")["status"] == "interrupted"
    (run,) = experiment.runs()
    assert run.info.status == "KILLED"
    assert run.data.metrics["makespan"] == result_in("out")["makespan"]
    assert experiment.artifacts(run) == RUN_FILES


@STOPS
def test_a_run_stopped_while_loading_torch_leaves_quietly(stop, start, folder):
    process = start(*ENDLESS, python=["-X", "importtime"])
    next(line for line in process.stderr if " torch." in line)
    os.killpg(process.pid, stop)
    assert ended(process).status == 128 + stop
    assert names_in(folder) == {"shop.fjs"}


def test_after_sigkill_the_result_is_fresh_and_can_be_continued(start, experiment):
    process = start(*ENDLESS, "out=out")
    eventually(Path("out/result.json").exists)
    eventually(lambda: result_in("out")["seconds"] > 1)  # so it is rewritten, and always whole
    process.kill()
    assert time.time() - Path("out/result.json").stat().st_mtime <= 5
    ended(process)
    before = result_in("out")
    assert before["status"] == "running"
    eventually(lambda: experiment.runs()[0].info.status == "KILLED")

    weakest = "search=paper", "inner=insa", "iterations=0"
    again = "init=out/result.json", "out=out", "overwrite=true", UNTRACKED
    assert ended(start(*ENDLESS, *weakest, *again)).status == 0
    assert result_in("out")["search"] == "paper"
    assert result_in("out")["makespan"] <= before["makespan"]
    assert names_in("out") == RUN_FILES


def test_an_unwritable_out_fails_before_the_search(start):
    done = ended(start(*ENDLESS, "out=shop.fjs/plan", UNTRACKED))  # permissions do not bind root
    assert (done.status, done.out) == (2, "")
    assert "out: cannot write to shop.fjs/plan" in done.err


@pytest.mark.parametrize("out", ["shop.fjs", "taken", "x" * 300, "/proc"])
def test_other_unwritable_folders(out, cli):
    Path("taken/result.json").mkdir(parents=True)
    done = cli(*ENDLESS, f"out={out}", "overwrite=true", UNTRACKED)
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith("error: out: ")


def test_of_two_runs_that_race_for_a_folder_one_is_refused(start):
    racers = [start(*ENDLESS, "out=out", f"seed={seed}", UNTRACKED) for seed in (0, 1)]
    (loser,) = eventually(lambda: [racer for racer in racers if racer.poll() is not None])
    refused = ended(loser)
    assert refused.status == 2
    assert "another run is writing to out" in refused.err
    winner = 1 - racers.index(loser)
    eventually(Path("out/result.json").exists)
    racers[winner].terminate()
    ended(racers[winner])
    assert result_in("out")["seed"] == winner


@pytest.mark.usefixtures("crowd")
def test_a_locked_or_unreachable_store_costs_one_warning(start, store_file, folder):
    copy = shutil.copy(store_file, folder)
    with locked(copy), port(listening=False) as closed, port(listening=True) as silent:
        stores = {
            "locked": copy,
            "closed": f"http://planner:hunter2@127.0.0.1:{closed}",
            "silent": f"http://planner:hunter2@127.0.0.1:{silent}",
        }
        runs = {
            out: start(*QUICK, f"out={out}", f"tracking.uri={uri}") for out, uri in stores.items()
        }
        for out, process in runs.items():
            done = ended(process)
            assert done.status == 0
            assert names_in(out) == RUN_FILES
            assert done.err.count("warning: the run is missing or incomplete in the MLflow") == 1
            assert "MLflow UI" not in done.out
            assert "hunter2" not in done.out + done.err + Path(out, "config.yaml").read_text()


@pytest.mark.usefixtures("crowd")
def test_eight_processes_create_one_store(start, folder, monkeypatch):
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    monkeypatch.delenv("MLFLOW_EXPERIMENT_NAME")
    processes = [start(*QUICK) for _ in range(8)]
    assert [(done.status, done.err) for done in map(ended, processes)] == [(0, "")] * 8
    assert len(list(folder.glob("runs/2*/result.json"))) == 8
    assert names_in(folder) == {"shop.fjs", "runs"}
    experiment = Experiment(f"sqlite:///{folder}/runs/mlflow.db", "fjsp_torch")
    runs = experiment.runs()
    assert [run.info.status for run in runs] == ["FINISHED"] * 8
    for run in runs:
        assert {"makespan", "best_makespan"} <= run.data.metrics.keys()
        assert experiment.artifacts(run) == RUN_FILES
