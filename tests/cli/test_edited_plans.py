"""Pins and turns in the plans that `check` and `init` read."""

import json

import pytest


def save(folder, row, **pin):
    """Two jobs on a saw, and a plan of them whose second row is given."""
    cut = {"name": "Cut", "options": {"Saw": 10}}
    jobs = [{"name": "A", "operations": [cut]}, {"name": "B", "operations": [cut | pin]}]
    (folder / "shop.json").write_text(json.dumps({"machines": ["Saw"], "jobs": jobs}))
    rows = f"job,operation,machine,start,end,Pinned\nA,Cut,Saw,0,10,\nB,Cut,Saw,{row}\n"
    (folder / "plan.csv").write_text(rows)


def test_a_pinned_row_stays_where_it_is(cli, folder):
    save(folder, "70,80,yes")
    assert cli("instance=shop.json", "init=plan.csv", "out=run", "iterations=2").status == 0
    result = json.loads((folder / "run" / "result.json").read_text())
    assert (result["schedule"][1]["start"], result["unmet"]) == (70, [])


@pytest.mark.parametrize(
    ("row", "status", "verdict"),
    [
        ("40,50", 0, "feasible: makespan 50"),
        ("20,30", 3, "feasible, with 1 pin not kept: makespan 30"),
        ("5,15", 1, "infeasible: 1 violation, with 1 pin not kept"),
    ],
)
def test_check_tells_misses_from_violations(cli, folder, row, status, verdict):
    save(folder, row, pin={"start": 40})
    run = cli("check", "instance=shop.json", "schedule=plan.csv")
    assert (run.status, run.out.splitlines()[-1]) == (status, verdict)
    assert ("is pinned to start at 40" in run.out) == (status > 0)


def test_check_says_why_a_moved_row_has_no_operator(cli, folder):
    shop = {"machines": [{"name": "Saw", "operators": ["Sawyer"]}], "operators": ["Sawyer"]}
    jobs = [{"name": "A", "operations": [{"name": "Cut", "options": {"Saw": 10}}]}]
    (folder / "shop.json").write_text(json.dumps(shop | {"jobs": jobs}))
    for turns, status in (("Sawyer: 0 to 10", 1), ("", 0)):
        rows = f"job,operation,machine,start,end,Operator,Turns\nA,Cut,Saw,5,15,Sawyer,{turns}\n"
        (folder / "plan.csv").write_text(rows)
        run = cli("check", "instance=shop.json", "schedule=plan.csv")
        assert (run.status, "move its Turns too" in run.out) == (status, bool(turns))
