"""Sweeps with the basic and joblib launchers, and tuning."""

import os
import signal
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean

import pytest
import torch
import yaml

from fjsp_torch._cli.common import arguments, config, signals
from fjsp_torch._cli.run import execution
from fjsp_torch._cli.sweep import ledger, sharing, summary
from fjsp_torch._cli.sweep.board import Board, Outcome
from fjsp_torch._cli.sweep.space import Space
from tests.cli.support import (
    ENDLESS,
    QUICK,
    RUN_FILES,
    UNTRACKED,
    ended,
    names_in,
    result_in,
    run_folders,
    summary_in,
    write_shop,
)
from tests.report.tracking_support import eventually, port


@pytest.fixture
def joblib(need):
    need(find_spec("hydra_plugins.hydra_joblib_launcher"), "install the joblib extra")
    return "hydra/launcher=joblib", "hydra.launcher.n_jobs=2"


def test_a_sweep_has_a_parent_run_a_folder_for_each_run_and_a_summary(cli, folder, experiment):
    done = cli("-m", *QUICK, "search.tenure=2,9", "seed=0,1")
    assert (done.status, done.err) == (0, "")
    assert names_in(folder) == {"shop.fjs", "runs"}
    (out,) = Path("runs").iterdir()
    jobs = run_folders(out)
    assert jobs[3].name == "003_shop_meta2_tsab_p128_seed1_search.tenure9"
    assert names_in(out) == {
        "multirun.yaml",
        ledger.FOLDER,
        *summary.FILES,
        *(job.name for job in jobs),
    }
    assert [names_in(job) for job in jobs] == [RUN_FILES] * 4

    makespans = [result_in(job)["makespan"] for job in jobs]
    for row, tenure, own in zip(summary_in(out), "29", (makespans[:2], makespans[2:]), strict=True):
        assert (row["search.tenure"], row["runs"], row["failed"]) == (tenure, "2", "0")
        assert (float(row["best"]), float(row["mean"])) == (min(own), fmean(own))
        assert float(row["speedup"]) > 0
    assert "search.tenure  runs  failed  best" in done.out

    parent, *children = experiment.runs()
    assert (parent.info.run_name, parent.info.status) == ("sweep search.tenure seed", "FINISHED")
    assert parent.data.params["seed"] == "0,1"
    assert parent.data.metrics["makespan"] == min(makespans)
    assert experiment.artifacts(parent) == set(summary.FILES)
    assert [child.data.tags["mlflow.parentRunId"] for child in children] == [parent.info.run_id] * 4
    assert "overwrite=true" in cli("-m", *QUICK, "seed=0,1", f"out={out}").err


def test_a_refused_run_loses_no_other_and_paths_work_as_typed(cli, experiment):
    name = "=1+1, é (a) ${b} $x$.fjs"
    write_shop(name)
    out = "out, é ${c} #1"
    done = cli("-m", *QUICK, f"instance=missing,{name},shop.fjs", f"out={out}")
    assert done.status == 2
    assert done.err.startswith("error: #0 missing ")
    rows = [(row["instance"], row["runs"], row["failed"]) for row in summary_in(out)]
    assert rows == [("missing", "0", "1"), (f"'{name}", "1", "0"), ("shop.fjs", "1", "0")]
    assert Path(out, "summary.png").exists()
    statuses = [run.info.status for run in experiment.runs()]
    assert statuses == ["FAILED", "FAILED", "FINISHED", "FINISHED"]


def test_a_run_that_crashes_loses_no_other(cli, monkeypatch):
    search = execution._search
    monkeypatch.setattr(
        execution, "_search", lambda j, *rest: 1 / j.options["seed"] and search(j, *rest)
    )
    done = cli("-m", *QUICK, "seed=0,1", "out=out", UNTRACKED)
    assert done.status == 1
    assert "seed=0: ZeroDivisionError" in done.err
    assert [(row["runs"], row["failed"]) for row in summary_in("out")] == [("1", "1")]


def test_a_key_that_only_some_runs_have_is_refused_before_any_runs(cli):
    done = cli("-m", *QUICK, "inner=tsab,insa", "inner.patience=5", "out=out", UNTRACKED)
    assert done.status == 2
    assert "inner.patience" in done.err
    assert not Path("out").exists()


def test_a_sweep_stores_no_credentials(cli, folder):
    with port(listening=False) as closed:
        uri = f"http://planner:hunter2@127.0.0.1:{closed}"
        done = cli("-m", *QUICK, "seed=0", "out=out", f"tracking.uri={uri}")
    assert done.status == 0
    saved = "".join(file.read_text() for file in folder.rglob("*.yaml"))
    assert f"127.0.0.1:{closed}" in saved
    assert "hunter2" not in saved + done.out + done.err


@pytest.mark.usefixtures("crowd")
def test_joblib_gives_each_run_its_share_of_the_cores(start, joblib, experiment):
    done = ended(
        start("-m", *QUICK, "p=4,8", "seed=0,1", "out=out", *joblib, LOKY_MAX_CPU_COUNT="2")
    )
    assert (done.status, done.err) == (0, "")
    assert [(row["p"], row["runs"]) for row in summary_in("out")] == [("4", "2"), ("8", "2")]
    parent, *children = experiment.runs()
    assert [child.data.tags["mlflow.parentRunId"] for child in children] == [parent.info.run_id] * 4
    assert {(child.info.status, child.data.params["threads"]) for child in children} == {
        ("FINISHED", "1")
    }


@pytest.mark.parametrize(
    ("words", "workers", "threads"),
    [
        ("seed=range(100)", 16, 1),
        ("seed=0,1 p=4,8", 4, 4),
        ("seed=range(100) hydra.launcher.n_jobs=5", 5, 3),
        ("seed=range(100) threads=8", 2, 8),
        ("seed=range(100) hydra.sweeper.max_batch_size=2", 2, 8),
    ],
)
def test_how_sixteen_cores_are_shared(words, workers, threads, joblib, monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 16)
    monkeypatch.setattr("joblib.effective_n_jobs", lambda n: 16 if n == -1 else n)
    with config.composing(arguments.parse(["-m", joblib[0], *words.split()])) as composer:
        share = sharing.share(composer.whole, Space.of(composer).batch)
    assert (share.threads, share.overrides) == (threads, [f"hydra.launcher.n_jobs={workers}"])


@pytest.mark.parametrize(("listed", "taken"), [("", "010"), ("4,7", "474")])
def test_workers_take_the_gpus_in_turn(listed, taken, folder, monkeypatch):
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 2)
    board, seen = Board(folder), ""
    for _ in range(3):
        monkeypatch.setenv("CUDA_VISIBLE_DEVICES", listed)
        sharing.keep_to_one_gpu(board.take_slot())
        seen += os.environ["CUDA_VISIBLE_DEVICES"]
    assert seen == taken


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("parallel", "send", "stop"),
    [(1, os.kill, signal.SIGTERM), (2, os.killpg, signal.SIGINT)],
    ids=["basic", "joblib"],
)
@pytest.mark.usefixtures("crowd")
def test_a_stopped_sweep_keeps_the_runs_under_way(parallel, send, stop, start, request, experiment):
    launcher = request.getfixturevalue("joblib") if parallel > 1 else ()
    process = start("-m", *ENDLESS, "seed=range(6)", "out=out", *launcher)
    eventually(lambda: len(run_folders("out")) == parallel)
    send(process.pid, stop)
    assert ended(process).status == 128 + stop
    assert [names_in(job) for job in run_folders("out")] == [RUN_FILES] * parallel
    (row,) = summary_in("out")
    assert (row["runs"], row["stopped"], row["mean"]) == ("0", str(parallel), "")
    assert [run.info.status for run in experiment.runs()] == ["KILLED"] * (parallel + 1)


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_ctrl_c_while_runlibs_workers_start_is_quiet(start, joblib):
    words = "-m", *ENDLESS, "seed=0,1", "out=out", UNTRACKED, *joblib
    process = start(*words, PYTHONPROFILEIMPORTTIME="1")
    loading_hydra = (line for line in process.stderr if line.endswith(" hydra.errors\n"))
    next(loading_hydra), next(loading_hydra)  # the sweep's own process, then a worker
    os.killpg(process.pid, signal.SIGINT)
    assert ended(process).status == 130


def test_a_sweep_is_abandoned_even_if_a_finaliser_swallows_the_first_attempt():
    class SlowToGo:
        def __del__(self):
            eventually(lambda: False)

    stop = signals.Stop()
    with stop.stopping(), stop.abandoning(when_safe=lambda: None):
        stop.set()
        SlowToGo()
        eventually(lambda: False, timeout=30)  # fails unless it is interrupted


def test_the_tuning_config_reports_its_best_trial(cli, need):
    need(find_spec("hydra_plugins.hydra_optuna_sweeper"), "install the tune extra")
    done = cli("--config-name", "tune", *QUICK, "hydra.sweeper.n_trials=3", "out=out", UNTRACKED)
    assert done.status == 0
    rows = summary_in("out")
    assert len(rows) == 3
    best = yaml.safe_load(Path("out/optimization_results.yaml").read_text())
    assert best["best_params"].keys() == {"search.tenure", "inner.patience"}
    assert best["best_value"] == min(float(row["best"]) for row in rows)
    assert "least mean makespan: search.tenure=" in done.out


def test_a_failed_trial_costs_no_other(cli, need):
    need(find_spec("hydra_plugins.hydra_optuna_sweeper"), "install the tune extra")
    tune = "--config-name", "tune", *QUICK, UNTRACKED
    done = cli(*tune, "search.tenure=choice(5,-1)", "hydra.sweeper.n_trials=4", "out=some")
    rows = summary_in("some")
    assert (done.status, sum(int(row["runs"]) + int(row["failed"]) for row in rows)) == (2, 4)
    best = yaml.safe_load(Path("some/optimization_results.yaml").read_text())
    assert best["best_params"]["search.tenure"] == 5
    assert best["best_value"] == min(float(row["best"]) for row in rows if row["best"])

    done = cli(*tune, "search.tenure=choice(-1,-2)", "hydra.sweeper.n_trials=2", "out=none")
    assert (done.status, Path("none/optimization_results.yaml").exists()) == (2, False)


@pytest.mark.parametrize(
    ("word", "values"),
    [("p=range(5,6)", [5]), ("p=range(9,3,-2)", [5, 7, 9]), ("p=range(0,1,0.5)", [0, 0.5])],
)
def test_a_range_leaves_out_its_end_under_optuna_too(word, values, need):
    need(find_spec("hydra_plugins.hydra_optuna_sweeper"), "install the tune extra")
    from hydra_plugins.hydra_optuna_sweeper._impl import create_params_from_overrides

    with config.composing(arguments.parse(["--config-name", "tune", word])) as composer:
        drawn = create_params_from_overrides(Space.of(composer).overrides)[0]["p"]
    assert (drawn.low, drawn.high) == (values[0], values[-1])


def test_the_summary_of_a_large_sweep_without_speedups_is_drawn(folder):
    outcomes = [Outcome(n, "", {"p": n}, "iterations", {"makespan": 100 + n}) for n in range(70)]
    assert [path.name for path in summary.write(outcomes, folder)] == list(summary.FILES)
