"""What the first release stored opens whole, and the programs in its manual still run.

formats/format_1/README.md says how the files were made.
"""

import re
import shlex
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

import fjsp_torch
from fjsp_torch.bench.__main__ import _parser
from tests.cli.stored import (
    SCHEDULE_FILES,
    STORED,
    config_in,
    contents,
    keeps,
    restore_store,
    rows_of,
)
from tests.cli.support import RUN_FILES, UNTRACKED, result_in, run_folders, summary_in
from tests.report.tracking_support import Experiment

WORK = STORED / "work"
WORKSHOP = "examples/workshop.csv"
JOB = "sweep/000_demo_meta2_tsab_p8_seed0"

_, *_named = re.split(r"^# (\w+\.md)$", (STORED / "manual.md").read_text("utf-8"), flags=re.M)
MANUAL = dict(zip(_named[::2], _named[1::2], strict=True))
SECONDS = 0.05
FEWER_JOBS = {
    r"p=8,32,128 seed=0,1,2": "p=8",
    r"--config-name tune(?!.*n_trials)": r"\g<0> hydra.sweeper.n_trials=1",
    r"(n_trials|n_jobs)=\d+": r"\1=1",
    r"hydra/launcher=joblib": r"\g<0> hydra.launcher.n_jobs=1",
}


@pytest.fixture
def work(folder):
    shutil.copytree(WORK, folder, dirs_exist_ok=True)


@pytest.mark.parametrize("file", ["workshop.json", "workshop.csv", "workshop.xlsx", "demo.json"])
def test_a_written_shop_is_still_the_shop(file):
    source = "demo" if file == "demo.json" else WORK / WORKSHOP
    assert fjsp_torch.read(WORK / "shops" / file) == fjsp_torch.read(source)


def test_a_shop_written_without_names_keeps_its_durations():
    numbers = fjsp_torch.read(WORK / "shops/workshop.fjs")
    assert numbers.to_jobs() == fjsp_torch.read(WORK / WORKSHOP).to_jobs()


@pytest.mark.parametrize("file", SCHEDULE_FILES)
@pytest.mark.parametrize(("instance", "run"), [(WORKSHOP, "plan"), ("demo", JOB)])
def test_a_stored_schedule_passes_the_check(instance, run, file, work, cli):
    done = cli("check", f"instance={instance}", f"schedule={run}/{file}")
    verdict = f"feasible: makespan {result_in(run)['makespan']:g}\n"
    assert (done.status, done.out, done.err) == (0, verdict, "")


@pytest.mark.parametrize("file", SCHEDULE_FILES)
def test_a_stored_schedule_is_read_row_for_row(file, work):
    """By `now` every operation has begun, so the answer is the file's schedule."""
    stored = result_in("plan")
    again = fjsp_torch.solve(fjsp_torch.read(WORKSHOP), init=f"plan/{file}", now=stored["makespan"])
    assert keeps(list(again.schedule.rows()), stored["schedule"])


@pytest.mark.parametrize("column", ["Setup time", "Release"])
def test_a_plan_made_without_a_rule_passes_when_rules_are_ignored(column, work, cli):
    """The first release warned of such a column, and planned as if it were not there."""
    header, *rows = Path(WORKSHOP).read_text().splitlines()
    Path("more.csv").write_text("\n".join([f"{header},{column}", *(f"{row},5" for row in rows)]))
    words = "check", "instance=more.csv", "schedule=plan/result.json"
    assert (cli(*words).status, cli(*words, "read.rules=ignore").status) == (1, 0)


@pytest.mark.parametrize("run", ["plan", JOB])
def test_a_stored_config_repeats_its_run(run, work, cli):
    done = cli("--config-dir", run, "out=again", UNTRACKED)
    assert done.status == 0, done.err
    changed = {"out": "again", "tracking": {"enabled": False}}
    assert keeps(config_in("again"), config_in(run) | changed)
    assert result_in("again").keys() >= result_in(run).keys()


@pytest.mark.parametrize("words", ["--config-dir plan", f"out={JOB}", "-m p=8,128 out=sweep"])
def test_a_stored_folder_is_not_overwritten_unasked(words, work, cli):
    before = contents(".")
    done = cli(*words.split())
    assert done.status == 2 and "overwrite=true" in done.err
    assert contents(".") == before


def test_a_stored_run_is_continued_in_its_folder(work, cli):
    words = "--config-dir", JOB, f"init={JOB}/result.json", f"out={JOB}", "overwrite=true"
    done = cli(*words, "iterations=0", UNTRACKED)
    assert (done.status, done.err) == (0, "")
    assert result_in(JOB)["history"][0]["makespan"] == result_in(WORK / JOB)["makespan"]


def test_a_stored_sweep_and_store_take_new_runs_and_keep_the_old(work, folder, cli, monkeypatch):
    database = restore_store(folder)
    old_rows, old_jobs = rows_of(database), run_folders("sweep")
    monkeypatch.delenv("MLFLOW_TRACKING_URI")
    monkeypatch.delenv("MLFLOW_EXPERIMENT_NAME")

    done = cli("-m", "p=4,16", "time_limit=null", "iterations=1", "out=sweep", "overwrite=true")
    assert (done.status, done.err) == (0, "")
    assert all(contents(job) == contents(WORK / job) for job in old_jobs)
    assert summary_in("sweep")[0].keys() >= summary_in(WORK / "sweep")[0].keys()
    assert rows_of(database) > old_rows

    store = Experiment(f"sqlite:///{database}", "fjsp_torch")
    plan, old_sweep, old_job, other_job, sweep, job, _ = store.runs()
    for run, made in ((plan, "plan"), (old_job, old_jobs[0]), (other_job, old_jobs[1])):
        assert contents(store.client.download_artifacts(run.info.run_id, "")) == contents(made)
        assert run.data.metrics["makespan"] == result_in(made)["makespan"]
    assert store.artifacts(old_sweep) == {"summary.csv", "summary.png"} <= store.artifacts(sweep)
    assert store.artifacts(job) >= RUN_FILES

    # Old and new runs compare only under the same names. A speedup is left out on a busy machine.
    sampled = {"speedup", "t_s", "t_p"}
    for old, new in ((old_job.data, job.data), (old_sweep.data, sweep.data)):
        assert old.params.keys() <= new.params.keys()
        assert old.metrics.keys() - sampled <= new.metrics.keys()
        assert old.tags.keys() <= new.tags.keys()


def blocks(page, languages):
    return re.findall(rf"^```(?:{languages})\n(.*?)^```", MANUAL[page], re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in MANUAL if blocks(page, language)])


def commands(page, language, program):
    text = "".join(blocks(page, language)).replace("\\\n", "")
    return re.findall(rf"^python -m {re.escape(program)} (.*)", text, re.M)


@pytest.fixture
def examples():
    shutil.copytree(WORK / "examples", "examples")


@pages_with("python")
def test_the_manuals_programs_run(page, examples, monkeypatch):
    solve = fjsp_torch.solve

    def briefly(*arguments, time_limit, **keywords):
        return solve(*arguments, time_limit=min(time_limit, SECONDS), **keywords)

    monkeypatch.setattr(fjsp_torch, "solve", briefly)
    exec(compile("\n".join(blocks(page, "python")), page, "exec"), {})


@pages_with("bash")
def test_the_manuals_commands_run(
    page, examples, cli, need, public_instances, experiment, monkeypatch
):
    monkeypatch.setenv("FJSP_TORCH_DATA", str(public_instances))
    for plugin in ("joblib_launcher", "optuna_sweeper"):
        need(find_spec(f"hydra_plugins.hydra_{plugin}"), "install the test extra")
    for command in commands(page, "bash", "fjsp_torch"):
        if not command.startswith("check"):
            assert cli(*shlex.split(command), "--cfg", "job").status == 0, command
            for many, few in FEWER_JOBS.items():
                command = re.sub(many, few, command)
            command = re.sub(r"time_limit=\S+", "", command) + f" time_limit={SECONDS}"
        done = cli(*shlex.split(command))
        assert done.status == 0, f"{command}\n{done.err}"
    assert {run.info.status for run in experiment.runs()} == {"FINISHED"}


def test_the_manuals_cluster_command_is_understood(cli, need):
    need(find_spec("hydra_plugins.hydra_ray_launcher"), "install the ray extra")
    [command] = commands("tracking.md", "shell", "fjsp_torch")
    done = cli(*shlex.split(command), "--cfg", "job")  # which contacts nothing
    assert done.status == 0 and "uri: https://mlflow.example.org" in done.out


@pytest.mark.parametrize("page", ["benchmarks.md", "cuda.md"])
def test_the_manuals_benchmark_commands_are_understood(page):
    """To run, they need minutes or a GPU."""
    found = commands(page, "shell", "fjsp_torch.bench")
    assert found and all(_parser().parse_args(shlex.split(c, comments=True)).run for c in found)


def test_the_manuals_layouts_give_the_shops_that_they_gave():
    table = ("Lathe", "Mill", "Saw"), [[{2: 3}, {0: 5, 1: 4.5}], [{1: 2}]]
    expected = [
        table,
        table,
        (("M1", "M2", "M3"), [[{0: 4, 2: 6}, {1: 5}], [{2: 7}, {0: 2, 1: 9}]]),
        (("M0", "M1", "M2"), [[{0: 14}, {1: 15}, {2: 16}], [{2: 17}, {0: 18}, {1: 19}]]),
        (("M1", "M2", "M3"), [[{0: 14}, {1: 15}, {2: 16}], [{2: 17}, {0: 18}]]),
        (("Saw", "Lathe", "Mill"), [[{0: 3}, {1: 5, 2: 4.5}], [{2: 2}]]),
    ]
    for text, (machines, jobs) in zip(blocks("formats.md", "text|json"), expected, strict=True):
        Path("example").write_text(text)
        shop = fjsp_torch.read("example")
        assert (shop.machine_names, shop.to_jobs()) == (machines, jobs)
