"""A run's folder and its MLflow run, in this process."""

import json
import shutil
import tempfile
from pathlib import Path

import pytest

from fjsp_torch._cli.run import claim, outputs
from fjsp_torch._search import solve as solving
from tests.cli.support import QUICK, RUN_FILES, UNTRACKED, names_in, result_in


def test_a_run_writes_its_folder_and_is_tracked(cli, folder, experiment):
    done = cli("instance=shop.fjs", "time_limit=0.3", "p=8", "search.tenure=7")
    assert (done.status, done.err) == (0, "")
    assert names_in(folder) == {"shop.fjs", "runs"}
    (out,) = Path("runs").iterdir()
    assert out.name.endswith("_shop_meta2_tsab_p8_seed0")
    assert names_in(out) == RUN_FILES
    assert str(out) in done.out
    assert f"ui --backend-store-uri {experiment.uri}" in done.out

    result, (run,) = result_in(out), experiment.runs()
    assert (run.info.run_name, run.info.status) == ("shop meta2 tsab p=8 seed=0", "FINISHED")
    expected = {"instance": "shop", "search": "meta2", "search.tenure": "7", "operations": "36"}
    assert expected.items() <= run.data.params.items()
    metrics = run.data.metrics
    for key in ("makespan", "lower_bound", "seconds", "iterations", "evaluations"):
        assert metrics[key] == pytest.approx(result[key], abs=1e-3)
    assert metrics["speedup"] == pytest.approx(metrics["t_s"] / metrics["t_p"])
    parts = metrics["speedup_cores"] * metrics["speedup_batching"]
    assert metrics["speedup"] == pytest.approx(parts)
    assert metrics["best_makespan"] == result["makespan"]
    assert "logging_seconds" in metrics
    history = experiment.client.get_metric_history(run.info.run_id, "best_makespan")
    curve = [point.value for point in sorted(history, key=lambda point: point.step)]
    assert len(curve) > 1
    assert curve == sorted(curve, reverse=True)
    assert experiment.artifacts(run) == RUN_FILES


def test_a_catalogue_name_brings_its_best_known(cli, experiment, public_instances, monkeypatch):
    monkeypatch.setenv("FJSP_TORCH_DATA", str(public_instances))
    assert cli("instance=MK06", "iterations=0", "out=out").status == 0
    result, (run,) = result_in("out"), experiment.runs()
    assert result["best_known"] == 57
    assert run.data.metrics["gap_percent"] == pytest.approx(100 * (result["makespan"] / 57 - 1))


def test_tracking_can_be_turned_off(cli, experiment):
    assert "MLflow" not in cli(*QUICK, UNTRACKED).out
    assert not experiment.runs()


def test_runs_of_the_same_second_get_their_own_folders(monkeypatch):
    monkeypatch.setattr(claim.time, "strftime", lambda _: "now")
    with (
        claim.claimed(None, "a/../é b", False, ()) as first,
        claim.claimed(None, "a/../é b", False, ()) as second,
    ):
        assert (first, second) == (Path("runs/now_a_.._b"), Path("runs/now_a_.._b-2"))


def test_a_result_is_replaced_only_when_asked(cli):
    cli(*QUICK, "out=out", UNTRACKED)
    refused = cli(*QUICK, "out=out", "seed=1", UNTRACKED)
    assert (refused.status, result_in("out")["seed"]) == (2, 0)
    assert "overwrite=true" in refused.err
    Path("out/notes.txt").touch()
    assert cli(*QUICK, "out=out", "seed=1", "overwrite=true", UNTRACKED).status == 0
    assert result_in("out")["seed"] == 1
    assert names_in("out") == RUN_FILES | {"notes.txt"}


def test_a_run_never_replaces_its_own_instance(cli):
    before = Path(shutil.copy("shop.fjs", "schedule.csv")).read_text()
    done = cli("instance=schedule.csv", "out=.", "overwrite=true", UNTRACKED)
    assert (done.status, Path("schedule.csv").read_text()) == (2, before)


@pytest.mark.parametrize("name", ["demo", "mk01"])
def test_out_may_have_the_name_of_a_built_in_instance(name, cli, public_instances, monkeypatch):
    monkeypatch.setenv("FJSP_TORCH_DATA", str(public_instances))
    monkeypatch.setattr(outputs, "_VIEWS", {})
    words = f"instance={name}", f"out={name}", "iterations=0", "p=1", "overwrite=true", UNTRACKED
    assert [cli(*words).status, cli(*words).status] == [0, 0]
    assert result_in(name)["instance"] == name


def test_mlflow_has_out_and_only_the_keys_that_bear_on_the_run(cli, experiment, monkeypatch):
    monkeypatch.setattr(outputs, "_VIEWS", {})
    assert "at the target" in cli(*QUICK, "p=1", "out=monday", "target=9999").out
    replan = "init=monday/result.json", "now=9", "stability=0.5", "freeze=8"
    assert cli(*QUICK, "p=1", "out=tuesday", *replan).status == 0
    monday, tuesday = experiment.runs()
    assert monday.info.run_name == "shop meta2 tsab p=1 seed=0 out=monday"
    keys = {"out", "progress", "stability", "freeze", "days", "target", "resume"}
    assert keys & monday.data.params.keys() == {"out", "target"}
    assert keys & tuesday.data.params.keys() == {"out", "progress", "stability", "freeze"}
    assert tuesday.data.metrics["reordered"] == len(result_in("tuesday")["changes"]["reordered"])
    assert tuesday.data.metrics["stability"] == 0.5


def test_flow_time_gets_the_strongest_search_unless_one_is_named(cli, monkeypatch):
    monkeypatch.setattr(outputs, "_VIEWS", {})
    for out, words in (("memetic", []), ("meta2", ["search=meta2"])):
        cli("iterations=0", "p=1", "objective=flow_time", f"out={out}", UNTRACKED, *words)
        assert result_in(out)["search"] == out


def test_a_failed_picture_costs_a_warning_and_leaves_no_stale_one(cli, experiment, monkeypatch):
    Path("out").mkdir()
    Path("out/gantt.png").write_text("of an earlier schedule")
    monkeypatch.setattr(outputs, "plot", lambda *_: 1 / 0)
    done = cli(*QUICK, "out=out", "overwrite=true")
    assert done.status == 0
    assert "warning: no gantt.png: ZeroDivisionError" in done.err
    assert names_in("out") == RUN_FILES - {"gantt.png"}
    assert experiment.runs()[0].info.status == "FINISHED"


def test_a_search_that_fails_keeps_its_latest_schedule(cli, experiment, monkeypatch):
    solve, results = solving.solve, []

    def failing(instance, on_progress, **options):
        for iterations in (0, 2):
            results.append(solve(instance, time_limit=None, iterations=iterations))
            on_progress(results[-1])
        raise MemoryError

    monkeypatch.setattr(solving, "solve", failing)
    with pytest.raises(MemoryError):
        cli(*QUICK, "out=out")
    assert result_in("out")["iterations"] == results[1].iterations > results[0].iterations
    assert experiment.runs()[0].info.status == "FAILED"


def test_a_result_whose_folder_is_lost_goes_elsewhere(cli, folder, monkeypatch):
    solve = solving.solve

    def losing_the_folder(*instance, **options):
        shutil.rmtree("out")
        Path("out").touch()
        return solve(*instance, **options)

    monkeypatch.setattr(solving, "solve", losing_the_folder)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    done = cli(*QUICK, "out=out", UNTRACKED)
    (saved,) = folder.glob("fjsp_torch_*/result.json")
    assert done.status == 2
    assert f"saved as {saved}" in done.err


def test_check_accepts_our_schedules_and_names_each_violation(cli):
    cli(*QUICK, "out=out", UNTRACKED)
    result = result_in("out")
    for name in ("result.json", "schedule.csv", "schedule.xlsx"):
        done = cli("check", "instance=shop.fjs", f"schedule=out/{name}")
        assert (done.status, done.out) == (0, f"feasible: makespan {result['makespan']}\n")

    for row in (result["schedule"][0], result["schedule"][6]):
        row["end"] -= 0.5 if row["end"] - row["start"] == 1 else 1
    Path("bad.json").write_text(json.dumps(result))
    done = cli("check", "instance=shop.fjs", "schedule=bad.json")
    assert done.status == 1
    assert "job J1 operation 1" in done.out
    assert "job J2 operation 1" in done.out
    assert done.out.splitlines()[-1].startswith("infeasible: ")


@pytest.mark.parametrize(("start", "makespan"), [("0.5", "3.5"), ("2000000000", "2000000003")])
def test_check_gives_the_files_own_makespan(cli, start, makespan):
    Path("one.csv").write_text("job,operation,machine,duration\nA,1,Saw,3\n")
    Path("plan.csv").write_text(f"job,operation,machine,start\nA,1,Saw,{start}\n")
    done = cli("check", "instance=one.csv", "schedule=plan.csv")
    assert (done.status, done.out, done.err) == (0, f"feasible: makespan {makespan}\n", "")


def test_a_released_runs_config_still_repeats_it(cli):
    """The files in format_1/ stand for users' own: never regenerate them."""
    stored = Path(__file__).parents[1] / "formats/format_1"
    shutil.copy(stored / "shop.json", ".")
    done = cli("--config-dir", str(stored), "tracking.enabled=false")
    assert done.status == 0, done.err
    result = json.loads(Path("plan/result.json").read_text())
    assert (result["search"], result["status"]) == ("exact", "optimal")
