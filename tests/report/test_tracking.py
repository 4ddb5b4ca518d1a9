import shlex
import shutil
import threading
from pathlib import Path

import pytest

from fjsp_torch import InputWarning
from fjsp_torch._report.tracking import Store, TrackedRun, log_run, redacted, worker
from fjsp_torch._report.tracking.store import ui_command
from tests.report.tracking_support import Experiment, experiment, locked, store_file  # noqa: F401

# ruff: noqa: F811


def test_log_run_stores_everything_and_leaves_out_unknown_metrics(experiment, tmp_path):
    (tmp_path / "table.csv").write_text("a,b\n")
    params = {f"key{n}": n for n in range(150)} | {"long": "x" * 9000, "name": "<b>é\udce9"}
    command = log_run(
        "a benchmark",
        params=params,
        metrics={"a": 1.5, "b": None},
        artifacts=[tmp_path / "table.csv"],
    )
    (run,) = experiment.runs()
    assert (run.info.run_name, run.info.status) == ("a benchmark", "FINISHED")
    assert run.data.metrics == {"a": 1.5}
    assert run.data.params.keys() == params.keys()
    assert run.data.params["name"] == "<b>é?"
    assert {"version.torch", "version.python", "hardware.cpu"} <= run.data.tags.keys()
    assert experiment.artifacts(run) == {"table.csv"}
    assert shlex.split(command)[-3:] == ["ui", "--backend-store-uri", experiment.uri]


def test_a_series_may_be_longer_than_one_of_mlflows_batches(experiment):
    run = TrackedRun(Store.at(), "long", {})
    run.log_series("best_makespan", 0, {step: 5000 - step for step in range(2500)})
    run.close("FINISHED")
    assert len(experiment.client.get_metric_history(run.id, "best_makespan")) == 2500


def test_a_missing_artifact_costs_a_warning_and_the_run_is_still_closed(experiment, tmp_path):
    with pytest.warns(InputWarning, match="incomplete.*gone.png"):
        log_run("x", params={}, metrics={"a": 1}, artifacts=[tmp_path / "gone.png"])
    assert experiment.runs()[0].info.status == "FINISHED"


def test_a_deleted_experiment_is_named_in_the_warning(experiment):
    experiment.client.delete_experiment(experiment.client.create_experiment(experiment.name))
    with pytest.warns(InputWarning, match="is deleted; set tracking.experiment"):
        assert log_run("x", params={}, metrics={}) is None


def test_a_store_that_is_unlocked_in_time_gets_the_whole_run(experiment, store_file):
    with locked(store_file):
        run = TrackedRun(Store.at(), "late", {"p": 8})
        run.wait(threading.Event(), patience=0.3)
        assert run.id is None
        run.log({"makespan": 7})
    run.close("FINISHED")
    assert experiment.runs()[0].data.metrics == {"makespan": 7}


def test_a_store_may_lie_in_an_awkward_folder(store_file, tmp_path):
    folder = tmp_path / "é (1) a%20b?c#d"
    folder.mkdir()
    shutil.copy(store_file, folder)
    command = log_run(
        "x", params={}, metrics={}, artifacts=[__file__], uri=str(folder), experiment="e"
    )
    assert len(Experiment(shlex.split(command)[-1], "e").runs()) == 1
    assert list(folder.glob(f"mlartifacts/*/artifacts/{Path(__file__).name}"))


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (None, "sqlite:///{here}/runs/mlflow.db"),
        ("sqlite:///my.db", "sqlite:///{here}/my.db"),
        ("stores/my.db", "sqlite:///{here}/stores/my.db"),
        ("./mlruns", "sqlite:///{here}/mlruns/mlflow.db"),
        ("file://{here}/old%20runs", "sqlite:///{here}/old runs/mlflow.db"),
        ("http://127.0.0.1:5000", "http://127.0.0.1:5000"),
        ("postgresql+psycopg://127.0.0.1/db", "postgresql+psycopg://127.0.0.1/db"),
        ("sqlite:///m.db?timeout=30", "sqlite:///{here}/m.db?timeout=30"),
    ],
)
def test_what_a_uri_means(given, meant, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    assert Store.at(given and given.format(here=tmp_path)).uri == meant.format(here=tmp_path)


@pytest.mark.parametrize(
    "uri",
    [
        "arn:aws:sagemaker:eu-west-1:000000000000:mlflow-tracking-server/plans",
        "databricks",
        "databricks-uc",
        "databricks://profile",
        "sqlite:///:memory:",
        "sqlite:///file:m.db?mode=rw&uri=true",
    ],
)
def test_what_is_no_path_goes_to_mlflow_as_it_is(uri):
    assert (Store.at(uri).uri, worker._file_and_options(uri)) == (uri, None)


@pytest.mark.parametrize(
    ("file", "options"),
    [("m.db", "?timeout=30"), ("a?b=c/m.db", "?timeout=30&x=y"), ("a?b=c/m.db", ""), ("m?.db", "")],
)
def test_sqlites_options_are_no_part_of_the_files_name(file, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    uri = Store.at(f"sqlite:///{file}{options}").uri
    assert worker._file_and_options(uri) == (tmp_path / file, options)


def test_a_store_that_an_earlier_release_named_after_its_options_is_still_used(tmp_path):
    (file := tmp_path / "m.db?timeout=30").touch()
    assert worker._file_and_options(Store.at(f"sqlite:///{file}").uri) == (file, "")


@pytest.mark.parametrize(
    "uri",
    [
        "http://planner:hunter2@127.0.0.1:5000",
        "http://hunter2@127.0.0.1",
        "postgresql://planner:a/b@hunter2@127.0.0.1/db",
        "postgresql://127.0.0.1/db?user=planner&password=hunter2&sslmode=require",
    ],
)
def test_credentials_are_never_shown(uri):
    store = Store.at(uri)
    for shown in (redacted(uri), repr(store), ui_command(uri, "1", "2")):
        assert "hunter2" not in shown
        assert "127.0.0.1" in shown


def test_a_password_quoted_by_a_library_is_hidden():
    store = Store.at("postgresql://planner:hunter%402@127.0.0.1/db")
    assert store.without_credentials("bad password hunter@2") == "bad password ***"


def test_an_at_sign_in_a_path_is_not_a_credential():
    assert redacted("sqlite:////home/a@b/mlflow.db") == "sqlite:////home/a@b/mlflow.db"
