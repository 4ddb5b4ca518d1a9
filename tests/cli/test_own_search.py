"""A search that the user writes, from the command line."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
import yaml

from fjsp_torch._cli.run import outputs
from tests.cli.support import QUICK, UNTRACKED, result_in, summary_in

ANNEALER = Path(__file__).parents[2] / "examples/annealer.py"
BRIEFLY = *QUICK, "p=1", "threads=1", "out=out"
FAULTY = """
import fjsp_torch

def search(context):
    context.record(fjsp_torch.solve(context.instance, iterations=3, threads=1).schedule)
    context.evaluate([[0]])
"""


@pytest.fixture(autouse=True)
def module(folder, monkeypatch):
    """my_module.py, in the working folder. Nothing is drawn."""
    shutil.copy(ANNEALER, "my_module.py")
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(outputs, "_VIEWS", {})
    monkeypatch.setattr("fjsp_torch._cli.sweep.summary_plot.plot_summary", lambda *_: None)
    yield
    sys.modules.pop("my_module", None)


def test_the_annealer_runs_is_tracked_and_repeats(cli, experiment):
    done = cli(*BRIEFLY, "search._target_=my_module.anneal", "search.chains=3")
    assert (done.status, done.err, result_in("out")["search"]) == (0, "", "my_module.anneal")
    (run,) = experiment.runs()
    assert {key: value for key, value in run.data.params.items() if "search" in key} == {
        "search": "my_module.anneal",
        "search._target_": "my_module.anneal",
        "search.chains": "3",
        "search.temperature": "0.01",
    }
    assert cli("--config-dir", "out", "out=again", UNTRACKED).status == 0
    assert result_in("again")["schedule"] == result_in("out")["schedule"]


def test_a_sweep_compares_it_with_ours(cli):
    done = cli("-m", *BRIEFLY, "search._target_=paper,my_module.anneal", UNTRACKED)
    assert (done.status, done.err) == (0, "")
    rows = [(row["search._target_"], row["runs"]) for row in summary_in("out")]
    assert rows == [("paper", "1"), ("my_module.anneal", "1")]


@pytest.mark.parametrize(
    ("words", "file"),
    [
        ("search.tenure=2 search._target_=a.b", ""),
        ("search=memetic +search._target_=a.b search.tenure=2", ""),
        ("", "search: {_target_: a.b, tenure: 2}"),
        ("search.tenure=2", "search: {_target_: a.b}"),
        ("search=theirs search.tenure=2", ""),
    ],
)
def test_it_is_given_no_key_of_our_searches(words, file, cli):
    Path("mine.yaml").write_text(f"defaults: [config, _self_]\n{file}")
    Path("search").mkdir()
    Path("search/theirs.yaml").write_text("_target_: a.b")
    done = cli("--config-dir", ".", "--config-name", "mine", "--cfg", "job", *words.split())
    assert yaml.safe_load(done.out)["search"] == {"_target_": "a.b", "tenure": 2}


def test_tuning_takes_its_parameters_in_place_of_ours(cli, need):
    need(find_spec("hydra_plugins.hydra_optuna_sweeper"), "install the tune extra")
    words = "search._target_=my_module.anneal", "search.chains=range(5,6)", UNTRACKED
    assert cli("--config-name", "tune", *BRIEFLY, *words, "hydra.sweeper.n_trials=1").status == 0
    best = yaml.safe_load(Path("out/optimization_results.yaml").read_text())["best_params"]
    assert (best.keys(), best["search.chains"]) == ({"search.chains", "inner.patience"}, 5)


@pytest.mark.parametrize("flags", [[], ["-m"]], ids=["run", "sweep"])
def test_an_error_shows_the_users_traceback_and_keeps_the_best(flags, cli):
    Path("my_module.py").write_text(FAULTY)
    done = cli(*flags, *BRIEFLY, "search._target_=my_module.search", UNTRACKED)
    first_frame = done.err.split("Traceback (most recent call last):\n")[1].splitlines()[0]
    assert done.status == 1 and first_frame.endswith('my_module.py", line 6, in search')
    (saved,) = Path("out").rglob("result.json")
    result = result_in(saved.parent)
    assert result["status"] == "failed" and result["makespan"] < result["history"][0]["makespan"]


def test_an_error_on_import_shows_its_line(cli):
    Path("my_module.py").write_text("\nimport not_installed")
    done = cli(*BRIEFLY, "search._target_=my_module.search", UNTRACKED)
    assert done.status == 1 and 'my_module.py", line 2' in done.err.splitlines()[2]
