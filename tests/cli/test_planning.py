"""Shops with rules and dates on the command line: show, solve, plan again, check, sweep."""

import json
from pathlib import Path

import pytest
import yaml

from fjsp_torch._cli.run import execution, outputs
from tests.cli.support import UNTRACKED, ended, result_in, run_folders, summary_in

BRIEFLY = "time_limit=null", "iterations=1"
TABLES = {
    "Orders": "Order,Product,Quantity,Release,Due\n"
    "A1,Axle,100,2027-01-04 06:00,2027-01-06 12:00\nB1,Bolt,10,,2027-01-08\n",
    "Routings": "Product,Step,Operation,Machine,Setup (min),Time per piece (min),Wait after (min)\n"
    "Axle,10,Cut,Saw,30,6,60\nAxle,20,Bake,Oven,0,1.2,0\nBolt,10,Cut,Saw,0,3.333,0\n",
    "Machines": "Machine,Calendar\nSaw,Early\nOven,\n",
    "Shifts": "Calendar,Days,From,To\nEarly,Mon-Fri,06:00,14:00\n",
}
BY_HAND = """job,operation,machine,start,end
A1,Cut,Saw,2027-01-04 06:00,5.1.2027 8:30
A1,Bake,Oven,"Jan 5, 2027 9:30 am",2027-01-05T11:30
B1,Cut,Saw,2027-01-11 06:00,11.01.2027 06:33:19.8
"""


@pytest.fixture(autouse=True)
def shop(folder, monkeypatch):
    """Pictures and the speedup have tests of their own, and take most of a short run."""
    tables = {name: view for name, view in outputs._VIEWS.items() if name.startswith("schedule")}
    monkeypatch.setattr(outputs, "_VIEWS", tables)
    monkeypatch.setattr(execution, "_speedup", lambda _: None)
    Path("shop").mkdir()
    for title, rows in TABLES.items():
        Path(f"shop/{title}.csv").write_text(rows)


def test_show_says_how_a_file_is_read_without_loading_torch(start):
    done = ended(start("show", "instance=shop", python=["-X", "importtime"]))
    assert done.status == 0
    assert "Routings" in done.out
    assert "A1 (due Wed 6 Jan 2027 12:00)\n  Cut: 630 on Saw (then wait 60)" in done.out
    assert "torch" not in {line.split("|")[-1].strip() for line in done.err.splitlines()}


def test_the_template_solves_and_replaces_nothing(cli):
    assert cli("template", "my plan.xlsx").status == 0
    assert cli("instance=my plan.xlsx", *BRIEFLY, UNTRACKED).status == 0
    assert cli("template", "my plan.xlsx").status == 2


def test_a_run_records_the_search_the_objective_and_the_start_that_the_shop_settled(
    cli, experiment
):
    done = cli("instance=shop", *BRIEFLY)
    assert "Routings" in done.out
    assert "running search=memetic" in done.out
    (out,) = Path("runs").iterdir()
    stored = yaml.safe_load((out / "config.yaml").read_text())
    assert "_memetic_" in out.name
    assert stored["search"] == yaml.safe_load(cli("search=memetic", "--cfg", "job").out)["search"]
    (logged,) = experiment.runs()
    for record in (stored, logged.data.params, result_in(out)):
        assert (record["objective"], record["start"]) == ("tardiness", "2027-01-04T06:00:00")
    assert logged.data.params["search"] == "memetic"
    assert logged.data.metrics["best_tardiness"] == logged.data.metrics["tardiness"] == 0


def test_each_job_of_a_sweep_suits_its_own_shop(cli):
    assert cli("-m", "instance=shop,shop.fjs", *BRIEFLY, "out=out", UNTRACKED).status == 0
    results = list(map(result_in, run_folders("out")))
    assert [result["search"] for result in results] == ["memetic", "meta2"]
    assert [(row["objective"], float(row["best"])) for row in summary_in("out")] == [
        ("tardiness", results[0]["tardiness"]),
        ("makespan", results[1]["makespan"]),
    ]


def test_a_run_does_not_write_among_its_tables(cli):
    for words in ([], ["-m", "seed=0,1"]):
        assert "holds the instance's tables" in cli("instance=shop", "out=shop/", *words).err


def test_planning_again_says_what_changed_and_passes_the_check(cli):
    Path("plan.csv").write_text(BY_HAND)
    Path("shop/Downtime.csv").write_text("Machine,From,To\nSaw,2027-01-05 07:00,2027-01-06 10:00\n")
    Path("shop/Orders.csv").write_text(TABLES["Orders"].replace("B1", "Rush"))
    now = "now=2027-01-05 07:00"
    done = cli("instance=shop", "init=plan.csv", now, *BRIEFLY, "out=out", UNTRACKED)
    assert (
        "kept         0 operations done, 1 running (1 lengthened by new downtime)\n"
        'new          1 order: "Rush"\n'
        'gone         1 order: "B1"\n'
        "reordered    0 of 1 operation not yet begun\n"
    ) in done.out
    assert 'became late  1 order: "A1"\n' in done.out
    result = result_in("out")
    assert result["now_time"] == "2027-01-05T07:00:00"
    assert result["schedule"][0]["end_time"] == "2027-01-06T11:30:00"
    for words in (["result.json"], ["schedule.csv", now], ["schedule.xlsx", "start=2027-01-01"]):
        checked = cli("check", "instance=shop", f"schedule=out/{words[0]}", *words[1:])
        assert (checked.status, checked.out.endswith("tardiness 150\n")) == (0, True)


def test_a_start_that_was_only_assumed_gives_way_to_an_earlier_plan(cli):
    Path("plan.csv").write_text(BY_HAND)
    orders = TABLES["Orders"].replace("100,2027-01-04 06:00", "100,")
    Path("shop/Orders.csv").write_text(orders.replace("10,,", "10,2027-01-07,"))
    assert cli("check", "instance=shop", "schedule=plan.csv").status == 0
    again = "init=plan.csv", "now=2027-01-05T07:00", "out=out"
    assert cli("instance=shop", *again, *BRIEFLY, UNTRACKED).err == ""
    assert result_in("out")["schedule"][1]["start_time"] == "2027-01-05T09:30:00"


def test_check_takes_typed_dates_and_answers_in_dates(cli):
    Path("plan.csv").write_text(BY_HAND)
    done = cli("check", "instance=shop", "schedule=plan.csv")
    assert (done.status, done.out.endswith("tardiness 3273.33\n")) == (0, True)

    Path("plan.csv").write_text(BY_HAND.replace("04 06:00", "04 05:00"))
    done = cli("check", "instance=shop", "schedule=plan.csv", "start=2027-01-04")
    assert done.status == 1
    assert "(2027-01-04 05:00 to 2027-01-05 08:30) starts in a break of Saw" in done.out
    assert cli("check", "instance=shop", "schedule=plan.csv", "now=2027-01-04T12:00").status == 0


def test_dates_that_could_be_either_way_are_taken_near_the_start(cli):
    rows = (
        "A1,Cut,Saw,01/04/2027 06:00\nA1,Bake,Oven,01/05/2027 09:30\nB1,Cut,Saw,01/06/2027 06:00\n"
    )
    Path("plan.csv").write_text("job,operation,machine,start\n" + rows)
    done = cli("check", "instance=shop", "schedule=plan.csv")
    assert (done.status, done.out.endswith("tardiness 0\n")) == (0, True)
    assert "as month first" in done.err


def test_zero_durations_that_tie_stand_in_the_order_of_a_results_rows(cli):
    jobs = [{"name": name, "operations": [{"options": {"Saw": 0}}]} for name in "AB"]
    changeovers = [{"from": "A", "to": "B", "time": 5}]
    Path("ties.json").write_text(json.dumps({"changeovers": changeovers, "jobs": jobs}))
    for order, status in (((0, 1), 1), ((1, 0), 0)):
        rows = [{"job": job, "operation": 0, "machine": 0, "start": 0, "end": 0} for job in order]
        Path("plan.json").write_text(json.dumps({"format": 1, "schedule": rows}))
        assert cli("check", "instance=ties.json", "schedule=plan.json").status == status
