"""Sweeps and islands on real Ray clusters, and a real MLflow server, all on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
import yaml

import fjsp_torch
from tests.cli.support import (
    ENDLESS,
    QUICK,
    RUN_FILES,
    TIMEOUT,
    UNTRACKED,
    ended,
    names_in,
    result_in,
    run_folders,
    summary_in,
)
from tests.report.tracking_support import Experiment, eventually, port

ROOT = str(Path(fjsp_torch.__file__).parents[1])
LOCAL = "hydra/launcher=ray", "hydra.launcher.ray.init.address=local"

# Loaded by every Python process. It hides the file that keeps Ray from asking only once it has
# stubbed the asking, so a process that lacks the stub is still kept from it.
STUBBED_HTTP = """
import os.path
import requests

def note(session, method, url, **options):
    with open(os.environ["ASKED"], "a") as asked:
        print(url, file=asked)
    raise requests.ConnectionError(url)

requests.Session.request = note
expand = os.path.expanduser
os.path.expanduser = lambda path: expand("~/no" if path == "~/ray_bootstrap_config.yaml" else path)
open(os.environ["ASKED"], "a").close()
"""

# A head node with the given cores and a worker node. Each line of input replaces the worker node.
TWO_NODES = """
import sys
from ray.cluster_utils import Cluster

small = {"object_store_memory": 80 * 2**20, "node_ip_address": "127.0.0.1"}
head = {"num_cpus": int(sys.argv[1]), "include_dashboard": False, **small}
cluster = Cluster(True, head_node_args=head)
node = cluster.add_node(num_cpus=1, **small)
print(cluster.address, flush=True)
for line in sys.stdin:
    cluster.remove_node(node, allow_graceful=False)
    node = cluster.add_node(num_cpus=1, **small)
cluster.shutdown()
"""


@pytest.fixture
def ray_on_loopback(need, crowd, tmp_path_factory):
    """The variables that keep a local cluster from any other address."""
    need(find_spec("hydra_plugins.hydra_ray_launcher"), "install the ray extra")
    home = tmp_path_factory.mktemp("home")
    # Without this file Ray asks the clouds' metadata addresses where it is, statistics or not.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "HOME": str(home),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # on any system: the node's address is loopback
        "RAY_worker_niceness": "0",  # or the jobs starve beside other tests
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


@pytest.fixture
def two_nodes(ray_on_loopback, request):
    head_cores = getattr(request, "param", 0)
    noticing = {"RAY_health_check_period_ms": "500", "RAY_health_check_initial_delay_ms": "0"}
    with subprocess.Popen(
        [sys.executable, "-c", TWO_NODES, str(head_cores)],
        env={**os.environ, "PYTHONPATH": ROOT, **ray_on_loopback, **noticing},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as cluster:
        yield cluster


def test_a_local_cluster_asks_no_cloud_and_reserves_no_gpu_without_cuda(ray_on_loopback, start):
    Path("stub").mkdir()
    Path("stub/sitecustomize.py").write_text(STUBBED_HTTP)
    stub = {
        "PYTHONPATH": os.pathsep.join([str(Path("stub").absolute()), ROOT]),
        "ASKED": str(Path("asked").absolute()),
        "CUDA_VISIBLE_DEVICES": "99",  # a device that Ray counts and torch cannot use
    }
    words = "-m", *QUICK, "out=out", UNTRACKED, *LOCAL, "+hydra.launcher.ray.init.num_gpus=1"
    done = ended(start(*words, **ray_on_loopback, **stub))
    assert done.status == 0, done.err
    launcher = yaml.safe_load(Path("out/multirun.yaml").read_text())["hydra"]["launcher"]
    assert (Path("asked").read_text(), launcher["ray"]["remote"]["num_gpus"]) == ("", 0)


def test_the_run_of_a_killed_node_is_done_again(ray_on_loopback, two_nodes, start):
    address = two_nodes.stdout.readline().strip()
    assert address.startswith("127.0.0.1:")
    launcher = "hydra/launcher=ray", f"hydra.launcher.ray.init.address={address}"
    words = "-m", "instance=shop.fjs", "time_limit=0.1,3", "out=out", UNTRACKED, *launcher
    process = start(*words, **ray_on_loopback)
    eventually(lambda: len(run_folders("out")) == 2)
    finished = run_folders("out")[0] / "result.json"
    saved = finished.read_bytes()
    print("kill", file=two_nodes.stdin, flush=True)
    done = ended(process)
    assert done.status == 0, done.err
    assert finished.read_bytes() == saved
    assert [(row["runs"], row["failed"]) for row in summary_in("out")] == [("1", "0")] * 2
    assert [names_in(job) for job in run_folders("out")] == [RUN_FILES] * 2


def test_a_sweep_on_ray_logs_to_a_server(ray_on_loopback, server, start, experiment):
    shutil.copy(Path(ROOT, "examples/annealer.py"), "my_module.py")  # which the workers must find
    words = "-m", *QUICK, "p=0,4,8", "out=out", f"tracking.uri={server}"
    words += ("search._target_=my_module.anneal",)
    done = ended(start(*words, *LOCAL, **ray_on_loopback))
    assert done.status == 2, done.err
    rows = [(row["p"], row["runs"], row["failed"]) for row in summary_in("out")]
    assert rows == [("0", "0", "1"), ("4", "1", "0"), ("8", "1", "0")]
    assert [names_in(job) for job in run_folders("out")] == [RUN_FILES] * 2

    served = Experiment(server, experiment.name)
    parent, *children = served.runs()
    assert (
        f"{server}/#/experiments/{parent.info.experiment_id}/runs/{parent.info.run_id}" in done.out
    )
    assert {child.data.tags["mlflow.parentRunId"] for child in children} == {parent.info.run_id}
    finished = [child for child in children if child.info.status == "FINISHED"]
    assert [child.data.params["threads"] for child in finished] == ["1", "1"]
    assert [served.artifacts(child) for child in finished] == [RUN_FILES] * 2


@pytest.mark.parametrize("two_nodes", [1], indirect=True)
def test_islands_outlive_a_killed_node_and_keep_their_best_at_ctrl_c(
    ray_on_loopback, two_nodes, start, experiment
):
    address = two_nodes.stdout.readline().strip()
    assert address.startswith("127.0.0.1:")
    process = start(*ENDLESS, "islands=2", "out=out", **ray_on_loopback, RAY_ADDRESS=address)
    eventually(Path("out/result.json").exists)  # It is first saved once the islands are searching.
    print("kill", file=two_nodes.stdin, flush=True)
    assert any("has died; the others go on" in line for line in process.stderr)
    os.killpg(process.pid, signal.SIGINT)
    assert ended(process).status == 130
    result = result_in("out")
    first = fjsp_torch.solve(fjsp_torch.read("shop.fjs"), iterations=0)
    assert result["status"] == "interrupted" and result["makespan"] < first.makespan
    assert names_in("out") == RUN_FILES
    (run,) = experiment.runs()
    assert (run.data.params["islands"], run.info.status) == ("2", "KILLED")


SHARING = """
import signal
from fjsp_torch import generate, solve
import ray

shop = generate(300, 10, operations=(10, 10), options=(2, 3))
setting = {"search": "memetic", "time_limit": None, "iterations": 2, "threads": 1}
assert solve(shop, islands=2, **setting).schedule == solve(shop, **setting).schedule
assert not ray.is_initialized() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
"""


def test_solve_starts_a_cluster_for_its_windows_and_leaves_nothing_behind(ray_on_loopback):
    variables = {**os.environ, "PYTHONPATH": ROOT, **ray_on_loopback, "RAY_ADDRESS": "local"}
    subprocess.run([sys.executable, "-c", SHARING], env=variables, check=True, timeout=TIMEOUT)


def test_ray_is_not_started_if_the_method_to_switch_off_is_gone(need, monkeypatch, cli):
    need(find_spec("ray"), "install the ray extra")
    started = []
    monkeypatch.setattr("ray.init", lambda **settings: started.append(settings))
    monkeypatch.delattr("ray._private.node.Node.start_api_server")
    done = cli(*QUICK, "islands=2", UNTRACKED)
    assert (done.status, started) == (2, [])
    assert "has no Node.start_api_server" in done.err


def test_without_ray_islands_name_the_extra(monkeypatch, cli):
    monkeypatch.setitem(sys.modules, "ray", None)
    done = cli(*QUICK, "islands=2", "out=out", UNTRACKED)
    assert done.status == 2 and '".[ray]"' in done.err and not Path("out").exists()
