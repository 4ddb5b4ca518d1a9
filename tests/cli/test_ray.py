"""A sweep on a real Ray cluster that logs to a real MLflow server, all on loopback."""

import os
import signal
import socket
import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests.cli.support import QUICK, RUN_FILES, TIMEOUT, ended, job_folders, names_in, summary_in
from tests.report.tracking_support import Experiment, eventually, port


@pytest.fixture
def ray_on_loopback(need, tmp_path_factory):
    """The variables that keep a local cluster from any other address."""
    need(find_spec("hydra_plugins.hydra_ray_launcher"), "install the ray extra")
    home = tmp_path_factory.mktemp("home")
    # Without this file Ray asks the clouds' metadata addresses where it is, statistics or not.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "HOME": str(home),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # on any system: the node's address is loopback
    }


@pytest.fixture
def server(store_file, tmp_path_factory):
    with port(listening=False) as number:
        pass
    command = [sys.executable, "-m", "mlflow", "server", "--host", "127.0.0.1", "--workers", "1"]
    process = subprocess.Popen(
        [*command, "--port", str(number), "--backend-store-uri", f"sqlite:///{store_file}"],
        cwd=tmp_path_factory.mktemp("server"),
        env={**os.environ, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
        start_new_session=True,
    )

    def listening():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", number)) == 0

    try:
        eventually(listening)
        yield f"http://127.0.0.1:{number}"
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait(TIMEOUT)


def test_a_sweep_on_ray_logs_to_a_server(ray_on_loopback, server, start, experiment):
    launcher = "hydra/launcher=ray", "hydra.launcher.ray.init.address=local"
    words = "-m", *QUICK, "p=0,4,8", "out=out", f"tracking.uri={server}"
    done = ended(start(*words, *launcher, **ray_on_loopback))
    assert done.status == 2, done.err
    rows = [(row["p"], row["runs"], row["failed"]) for row in summary_in("out")]
    assert rows == [("0", "0", "1"), ("4", "1", "0"), ("8", "1", "0")]
    assert [names_in(job) for job in job_folders("out")] == [RUN_FILES] * 2

    served = Experiment(server, experiment.name)
    parent, *children = served.runs()
    assert (
        f"{server}/#/experiments/{parent.info.experiment_id}/runs/{parent.info.run_id}" in done.out
    )
    assert {child.data.tags["mlflow.parentRunId"] for child in children} == {parent.info.run_id}
    finished = [child for child in children if child.info.status == "FINISHED"]
    assert [child.data.params["threads"] for child in finished] == ["1", "1"]
    assert [served.artifacts(child) for child in finished] == [RUN_FILES] * 2
