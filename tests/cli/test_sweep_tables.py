"""A sweep's tables, and completing a sweep with resume=true."""

import csv
import shutil
from pathlib import Path

import pytest

from fjsp_torch._cli.run import execution, outputs
from fjsp_torch._cli.sweep import summary
from fjsp_torch._cli.sweep.board import Outcome
from fjsp_torch._cli.sweep.markup import Table
from tests.cli.support import QUICK, UNTRACKED, run_folders, summary_in

SWEEP = "-m", *QUICK, "out=out", "threads=1", UNTRACKED


@pytest.fixture(autouse=True)
def searched(monkeypatch):
    """The seeds of the runs that searched. Nothing is drawn or timed."""
    seeds, search = [], execution._search

    def noted(request, *rest):
        seeds.append(request.options["seed"])
        return search(request, *rest)

    monkeypatch.setattr(execution, "_search", noted)
    monkeypatch.setattr(execution, "_speedup", lambda _: None)
    monkeypatch.setattr(outputs, "_VIEWS", {})
    monkeypatch.setattr("fjsp_torch._cli.sweep.summary_plot.plot_summary", lambda *_: None)
    return seeds


def runs_in(folder):
    with (Path(folder) / "runs.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def outcomes(*runs):
    """Each of an instance, a p, a makespan and a status. The best known is 100 for each letter."""

    def outcome(number, instance, p, value, status="time_limit"):
        known = 100 * len(instance)
        metrics = {"makespan": value, "objective_value": value, "best_known": known}
        metrics["gap_percent"] = 100 * (value - known) / known
        return Outcome(number, "", {"instance": instance, "p": p}, status, metrics)

    return [outcome(number, *run) for number, run in enumerate(runs)]


def test_resume_runs_only_what_is_missing_or_was_cut_short(cli, searched, monkeypatch):
    search = execution._search

    def stopping_seed_2(request, files, stop, *rest):
        if request.options["seed"] == 2:
            stop.set()
        return search(request, files, stop, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(execution, "_search", stopping_seed_2)
        cli(*SWEEP, "seed=1,2,3")
    before = runs_in("out")
    assert [run["status"] for run in before] == ["iterations", "interrupted", "iterations"]
    shutil.rmtree(Path("out", before[2]["folder"]))
    searched.clear()

    done = cli(*SWEEP, "seed=0,1,2,3", "resume=true")
    assert (done.status, done.err, searched) == (0, "", [0, 2, 3])
    after = runs_in("out")
    assert after[1] == before[0] | {"run": "1"}
    assert sorted(run["folder"] for run in after) == [path.name for path in run_folders("out")]
    assert summary_in("out")[0]["runs"] == "4"


def test_resume_mixes_in_no_run_with_other_settings(cli, searched):
    cli(*SWEEP, "seed=0")
    tables = Path("out/summary.csv").read_bytes()
    done = cli(*SWEEP, "seed=0", "search.tenure=9", "resume=true")
    assert done.status == 2 and "search.tenure was 3, and is now 9" in done.err
    Path("shop.fjs").write_text("1 1 1\n1 1 1 5")
    done = cli(*SWEEP, "seed=0", "resume=true")
    assert done.status == 2 and "the content of instance has changed" in done.err
    assert (searched, Path("out/summary.csv").read_bytes()) == ([0], tables)
    assert cli(*SWEEP, "seed=0", "resume=true", "overwrite=true").status == 0
    assert [run["makespan"] for run in runs_in("out")] == ["5"]


def test_resume_neither_takes_nor_replaces_a_result_that_was_changed_since(cli, searched):
    cli(*SWEEP, "seed=0")
    (run,) = run_folders("out")
    (run / "result.json").write_text("{}")
    done = cli(*SWEEP, "seed=0", "resume=true")
    assert (done.status, searched, (run / "result.json").read_text()) == (2, [0], "{}")


def test_a_run_that_was_cut_short_counts_in_no_figure():
    runs = outcomes(("a", 1, 110), ("a", 1, 114), ("a", 1, 150, "interrupted"))
    (row,) = summary.rows(runs)
    assert (row["runs"], row["stopped"], row["mean"], row["gap_percent"]) == (2, 1, 112, 12)
    assert (row["std"], row["best_known"]) == (pytest.approx(8**0.5), 100)
    assert summary.metrics(runs)["gap_percent"] == 12 and not runs[2].compares


def test_the_overall_mean_weighs_instances_alike_and_needs_them_all(folder):
    runs = outcomes(
        *[("a", 1, 110), ("a", 1, 114), ("a", 2, 105)],
        *[("bb", 1, 204), ("bb", 2, 300, "interrupted")],
    )
    summary.write(runs, folder)
    lines = (folder / "summary.md").read_text().splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")] for line in lines if "|" in line)
    one, two = (dict(zip(header, row, strict=True)) for row in rows[-2:])
    assert (one["instance"], one["runs"], one["gap_percent"]) == ("overall mean", "3", "7.00")
    assert (two["p"], two["stopped"], two["gap_percent"]) == ("2", "1", "-")
    assert len(summary_in(folder)) == 4


def test_a_users_text_stays_text_in_markdown_and_latex():
    table = Table(["a_b", "n"], [["[x](http://y) <b>|_z_ 5% \\\n--", "1"]], [], 1, [])
    assert table.as_markdown().splitlines()[2] == (
        r"| \[x\](http\://y) \<b\>\|\_z\_ 5% \\ -- | 1 |"
    )
    assert table.as_latex().splitlines()[4] == (
        r"{[}x{]}(http://y) \textless{}b\textgreater{}\textbar{}"
        r"\_z\_ 5\% \textbackslash{} -{}- & 1 \\"
    )
