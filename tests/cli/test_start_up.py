"""What keeps the time outside the search short, checked without a clock."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from fjsp_torch._cli.common import arguments, config
from fjsp_torch._report.tracking import TrackedRun, worker
from tests.cli.support import QUICK, TIMEOUT, UNTRACKED, ended

OBSERVER = """
import atexit, gc, os, sys

class Witness:
    def __del__(self, write=os.write):
        write(1, b"torn down")

    def find_spec(self, name, *_):
        if name in ("hydra", "torch", "matplotlib", "mlflow", "pandas", "ray", "torch._dynamo"):
            print("import", name, "with gc" if gc.isenabled() else "without gc")
        if name == "torch":
            atexit.register(lambda: print("exit handler", "with gc" if gc.isenabled() else ""))

sys.meta_path.insert(0, Witness())
sys.witness = Witness()
"""

ONE_RUN_IN_THE_WORKER = """
import json, runpy, sys

script, uri, experiment, *more = sys.argv[1:]
Session = runpy.run_path(script)["Session"]
Session.__init__.__globals__["_UNNEEDED"] += tuple(more)
session = Session(uri)
session.open("key", experiment, "name", {"p": "1"}, {})
session.log("key", [["makespan", 7.0, 0, 0]], {})
session.close("key", "FINISHED", [script])
print(json.dumps(list(sys.modules)))
"""


def test_a_run_loads_little_without_collecting_and_leaves_without_tearing_down(start, folder):
    (folder / "sitecustomize.py").write_text(OBSERVER)
    path = os.pathsep.join(map(str, [Path(worker.__file__).parents[3], folder]))
    done = ended(start(*QUICK, PYTHONPATH=path))
    lines = done.out.splitlines()
    assert (done.status, done.err) == (0, "")
    assert [line for line in lines if line.startswith("import ")] == [
        f"import {name} without gc" for name in ("hydra", "torch", "matplotlib")
    ]
    assert lines[-2].startswith("MLflow UI")
    assert lines[-1] == "exit handler with gc"


def modules_of_the_worker(experiment, *also_hidden):
    words = worker.__file__, experiment.uri, experiment.name, *also_hidden
    command = [sys.executable, "-c", ONE_RUN_IN_THE_WORKER, *words]
    modules = json.loads(subprocess.check_output(command, timeout=TIMEOUT).splitlines()[-1])
    (run,) = experiment.runs()
    assert (run.info.status, run.data.metrics) == ("FINISHED", {"makespan": 7})
    return set(modules)


def test_mlflow_is_loaded_without_its_optional_libraries(experiment):
    assert not {"pandas", "pyarrow", "scipy"} & modules_of_the_worker(experiment)


def test_mlflow_is_loaded_whole_if_it_needs_a_hidden_library(experiment):
    assert "requests" in modules_of_the_worker(experiment, "requests")


def test_mlflow_starts_loading_before_the_one_composition(cli, monkeypatch):
    events, compose = [], config.Composer.compose
    monkeypatch.setattr(TrackedRun, "prepare", lambda _: events.append("mlflow"))
    monkeypatch.setattr(
        config.Composer, "compose", lambda *a: events.append("hydra") or compose(*a)
    )
    assert cli("instance=missing.fjs").status == 2
    assert (events[0], events.count("hydra")) == ("mlflow", 1)


@pytest.mark.parametrize(
    "word",
    ["p=8", "tracking.uri=null", "tracking.uri=my.db", "tracking.uri=http://a:b@127.0.0.1:1"],
)
def test_the_store_that_is_loaded_early_is_the_runs(word):
    command = arguments.parse([word])
    with config.composing(command) as composer:
        assert command.likely_store == config.store_of(composer.one_run(), command)


@pytest.mark.parametrize("words", [UNTRACKED, "show", "--cfg job", "--config-dir ."])
def test_no_store_is_loaded_early_in_doubt(words):
    assert arguments.parse(words.split()).likely_store is None
