import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from fjsp_torch import InputWarning, generate, read
from fjsp_torch._formats import catalogue
from fjsp_torch._search.exact.cpsat import Outcome
from fjsp_torch.bench import _cases, _trials
from fjsp_torch.bench._arguments import instance_names
from fjsp_torch.bench._journal import Journal, Run, Trial
from tests.bench.tables import table
from tests.formats.support import read_schedule


def add(journal, solver, instance, limit, history, seed=0, workers=None, threads=1):
    trial = Trial(solver, instance, limit, seed, threads, workers, None if workers else "cpu")
    journal.add(Run(trial, history, 0, limit, "an abacus"))


@pytest.fixture
def journal(tmp_path):
    """Made-up runs on mk01 and mk02, whose best known makespans are 40 and 26."""
    journal = Journal(tmp_path / "quality.jsonl")
    add(journal, "memetic", "mk01", 1, [(0.1, 50), (1.02, 40)])
    add(journal, "memetic", "mk01", 1, [(0.1, 41)], seed=1)
    add(journal, "memetic", "mk02", 1, [(0.1, 26)])
    add(journal, "memetic", "mk02", 1, [(0.1, 99)], threads=8)
    add(journal, "cpsat", "mk01", 60, [(2, 44), (30, 40)], workers=4)
    add(journal, "cpsat", "mk02", 60, [(20, 39)], workers=4)
    add(journal, "cpsat", "mk01", 60, [(2, 48)], workers=2)
    add(journal, "cpsat", "mk02", 60, [(20, 39)], workers=2)
    return journal


@pytest.fixture
def started(monkeypatch):
    """The trials that were run. Each finds no schedule, at once."""
    trials = []

    def run_trial(trial, instance):
        trials.append(trial)
        return Run(trial, [], 0, 0, "an abacus"), None

    monkeypatch.setattr(_trials, "run_trial", run_trial)
    monkeypatch.setattr(_cases, "read", lambda name: generate(2, 2))
    return trials


def test_the_table_has_means_earlier_times_failures_and_the_better_workers(bench, journal):
    status, report, _ = bench("quality --report-only --solvers memetic cpsat@10 cpsat")
    assert status == 0
    assert table(report) == [
        ["instance", "best known", "memetic 1 s", "CP-SAT 10 s", "CP-SAT 60 s"],
        ["mk01", "40", "40.5", "44", "**40**"],
        ["mk02", "26", "**26**", "no schedule", "39"],
        ["mean gap", "", "0.62%", "10.00% on 1", "25.00%"],
        ["mean gap on the 1 that all solved", "", "1.25%", "10.00%", "0.00%"],
        ["won/tied/lost against CP-SAT 10 s", "", "2/0/0", "", ""],
        ["won/tied/lost against CP-SAT 60 s", "", "1/0/1", "", ""],
    ]
    assert "- memetic 1 s: 1 to 2 seeds" in report
    assert "4 workers (2 gave 20.00% on 1), read from runs of 60 s." in report
    assert journal.path.with_suffix(".md").read_text() == report
    assert journal.path.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_any_subset_is_reported_without_running(bench, journal, started):
    _, report, _ = bench("quality MK01 mk03 --report-only --seeds 0 --workers 2")
    assert table(report)[1:3] == [["mk01", "40", "**40**", "48"], ["mk03", "204", *["not run"] * 2]]
    assert started == []


def test_a_seed_without_a_schedule_is_not_averaged_away(bench, journal):
    add(journal, "cpsat", "mk01", 60, [], seed=1, workers=4)
    _, report, _ = bench("quality mk01 --report-only --solvers cpsat --workers 4")
    assert table(report)[1:] == [["mk01", "40", "no schedule in 1 of 2"], ["mean gap", "", "none"]]


def test_only_what_the_file_lacks_is_run(bench, journal, started):
    line = "quality mk01 --solvers memetic@1 memetic@0.5 cpsat@10 cpsat@30 --seeds 0 1 --workers 4"
    assert bench(line)[0] == bench(line)[0] == 0
    assert [(trial.solver, trial.time_limit, trial.seed) for trial in started] == [
        ("memetic", 0.5, 0),
        ("memetic", 0.5, 1),
        ("cpsat", 30, 1),
    ]


def test_a_line_cut_short_costs_only_that_run(bench, journal, started):
    journal.path.write_bytes(journal.path.read_bytes()[:-30])
    with pytest.warns(InputWarning, match="line 8: left out"):
        bench("quality mk01 mk02 --solvers cpsat@60 --workers 2")
        assert Journal(journal.path).runs.keys() == journal.runs.keys()
    assert [trial.instance for trial in started] == ["mk02"]


def test_a_file_of_something_else_is_left_alone(bench, tmp_path, started):
    (other := tmp_path / "notes.txt").write_text("notes\n")
    status, _, notes = bench("quality mk01 --results", str(other))
    assert (status, other.read_text()) == (2, "notes\n") and "line 1" in notes


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("quality brandimart", "try brandimarte"),
        ("quality mk01 --solvers cpsat memtic", "memtic"),
        ("quality mk01 --backend tpu", "tpu"),
        ("quality --report-only", "no such runs"),
    ],
)
def test_mistakes_are_refused_before_any_run(bench, started, line, message):
    status, _, notes = bench(line)
    assert (status, started) == (2, []) and message in notes


def test_sets_families_and_names_can_be_mixed():
    assert instance_names(["kacem3", "Kacem"]) == ["kacem3", "kacem1", "kacem2", "kacem4"]
    assert len([name for name in instance_names(["hard"]) if catalogue.lookup(name)]) == 16


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="only Linux can pin cores")
def test_cpsat_keeps_to_the_same_number_of_cores(monkeypatch):
    before, during = os.sched_getaffinity(0), []

    def run_cpsat(instance, objective, **options):
        during.extend(os.sched_getaffinity(0))
        return Outcome(None, 0)

    monkeypatch.setattr(_trials, "run_cpsat", run_cpsat)
    _trials.run_trial(Trial("cpsat", "mk01", 1, 0, 1, 8, None), generate(2, 2))
    assert len(during) == 1 and os.sched_getaffinity(0) == before


def test_real_runs_are_reported_and_logged(bench, tmp_path, public_instances):
    from mlflow import MlflowClient

    uri = f"sqlite:///{tmp_path / 'mlflow.db'}"
    status, report, _ = bench("quality kacem1 --solvers memetic cpsat --tracking-uri", uri)
    assert status == 0 and table(report)[1] == ["kacem1", "11", "**11**", "**11**"]
    client = MlflowClient(uri)
    [run] = client.search_runs(client.get_experiment_by_name("fjsp_torch benchmarks").experiment_id)
    assert run.data.metrics == {"mean_gap/memetic_10s": 0, "mean_gap/cpsat_10s": 0}
    artifacts = {artifact.path for artifact in client.list_artifacts(run.info.run_id)}
    assert artifacts == {"quality.jsonl", "quality.md", "quality.png"}


@pytest.mark.parametrize("solver", ["meta2", "cpsat"])
def test_a_record_is_saved_with_a_command_that_finds_it(
    bench, tmp_path, monkeypatch, public_instances, solver
):
    monkeypatch.setitem(_cases._built_in(), "kacem1", replace(_cases.case("kacem1"), best_known=12))
    record = tmp_path / "records" / "kacem1_11" / "result.json"
    bench(f"quality kacem1 --solvers {solver}")
    command = json.loads(record.read_text())["command"]
    record.unlink()
    (tmp_path / "quality.jsonl").unlink()
    bench(command.removeprefix("python -m fjsp_torch.bench "))
    assert read_schedule(read("kacem1"), record).makespan == 11


def test_a_released_results_file_still_opens():
    [run] = Journal(Path(__file__).parents[1] / "formats/format_1/quality.jsonl").runs.values()
    assert (run.trial.instance, run.value_at(0.006), run.value_at(10)) == ("mk01", 49, 40)
