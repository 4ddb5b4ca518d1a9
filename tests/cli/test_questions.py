"""`promise` and `compare` on the command line."""

import json
import os
import shutil
import signal
from pathlib import Path

import pytest

from fjsp_torch._cli.run import outputs
from fjsp_torch._questions import budget
from tests.cli.support import UNTRACKED, names_in, result_in
from tests.questions.conftest import short_iterations  # noqa: F401

BRIEFLY = "time_limit=null", "iterations=1", "threads=1"
TABLES = {
    "Orders": "Order,Product,Quantity,Release,Due\n"
    "A1,Axle,60,2027-01-04 06:00,2027-01-04 12:00\nA2,Axle,60,,2027-01-04 13:00\n"
    "B1,Bolt,10,,2027-01-08\n",
    "Routings": "Product,Step,Operation,Machine,Setup (min),Time per piece (min)\n"
    "Axle,10,Turn,Lathe,60,5\nBolt,10,Turn,Lathe,0,3.33\nBolt,20,Thread,Roller,10,1\n",
    "Machines": "Machine,Calendar,Count\nLathe,Early,1\nRoller,,1\n",
    "Shifts": "Calendar,Days,From,To\nEarly,Mon-Fri,06:00,14:00\n",
}
PLAN = """job,operation,machine,start
A1,Turn,Lathe,2027-01-04 06:00
A2,Turn,Lathe,2027-01-04 12:00
B1,Turn,Lathe,2027-01-05 10:00
B1,Thread,Roller,2027-01-05 11:00
"""
ASKED = "promise", "instance=shop", "init=plan.csv", "product=Bolt", "quantity=20"


@pytest.fixture(autouse=True)
def shop(folder, monkeypatch):
    """Pictures have tests of their own, and take most of a short run."""
    monkeypatch.setattr(outputs, "_VIEWS", {"schedule.csv": outputs._VIEWS["schedule.csv"]})
    Path("shop").mkdir()
    for title, rows in TABLES.items():
        Path(f"shop/{title}.csv").write_text(rows)
    Path("plan.csv").write_text(PLAN)


def test_a_promise_gives_both_answers_and_its_plan_fits_the_row_that_it_asks_for(cli):
    done = cli(*ASKED, "order=R 1", "now=2027-01-04", "07:00", *BRIEFLY, "out=out", UNTRACKED)
    assert (done.status, done.err) == (0, "")
    assert "promise      Tue 5 Jan 2027 11:37, and nothing is reordered\n" in done.out
    assert "at any cost  Mon 4 Jan 2027 13:37, 22 h sooner" in done.out
    assert "A2 ends Tue 5 Jan 11:06 instead of Tue 5 Jan 10:00, which is 22 h 7 min" in done.out
    assert 'Order "R 1", Product "Bolt", Quantity 20, Due 2027-01-05 11:37' in done.out
    answers = json.loads(Path("out/promise.json").read_text())
    assert answers["safe"]["finish_time"] == "2027-01-05T11:36:36"
    assert [delay["job_name"] for delay in answers["rush"]["delays"]] == ["A2"]
    assert cli("check", "instance=out/with_order.json", "schedule=out/result.json").status == 0

    Path("shop/Orders.csv").write_text(TABLES["Orders"] + "R 1,Bolt,20,,2027-01-05 11:37\n")
    for plan in ("result.json", "schedule.csv", "at_any_cost.xlsx"):
        assert cli("check", "instance=shop", f"schedule=out/{plan}").status == 0
    again = cli("instance=shop", "init=out/result.json", "iterations=0", "out=again", UNTRACKED)
    assert (again.err, result_in("again")["schedule"]) == ("", result_in("out")["schedule"])


def test_a_promise_in_a_plain_shop_copies_a_job(cli):
    assert cli("instance=shop.fjs", "iterations=0", "out=old", UNTRACKED).status == 0
    asked = "promise", "instance=shop.fjs", "init=old/result.json", "product=J2", "iterations=0"
    assert "instance=out/with_order.json" in cli(*asked, "out=out").out.replace(os.sep, "/")
    assert cli("check", "instance=out/with_order.json", "schedule=out/schedule.csv").status == 0
    assert len(result_in("out")["schedule"]) == 42


def test_a_comparison_names_each_folder_after_its_file_and_says_what_a_machine_gains(cli):
    shutil.copytree("shop", "copy/shop")
    shutil.copytree("shop", "two lathes")
    Path("two lathes/Machines.csv").write_text(TABLES["Machines"].replace("Early,1", "Early,2"))
    done = cli("compare", "shop", "copy/shop", "two lathes", *BRIEFLY, "out=out")
    assert (done.status, done.err) == (0, "")
    assert "late orders         1 of 3" in done.out
    assert "shop-2 against shop: no difference" in done.out
    assert "two lathes against shop: better. The weighted lateness is 21 h less.\n" in done.out
    assert 'No longer late: "A2"' in done.out
    assert names_in("out") == {"shop", "shop-2", "two lathes", "comparison.txt"}
    assert Path("out/comparison.txt").read_text() in done.out
    for shop, folder in (("shop", "shop-2"), ("two lathes", "two lathes")):
        assert cli("check", f"instance={shop}", f"schedule=out/{folder}/result.json").status == 0
    assert "exists" in cli("compare", "shop", "copy/shop", *BRIEFLY, "out=out").err


def test_ctrl_c_keeps_a_plan_for_each_version(cli, monkeypatch):
    def interrupted(*arguments, stop, solve=budget.solve, **options):
        if not stop.is_set():
            signal.raise_signal(signal.SIGINT)
            stop.wait()
        return solve(*arguments, stop=stop, **options)

    monkeypatch.setattr(budget, "solve", interrupted)
    assert cli("compare", "shop.fjs", "shop.fjs", "time_limit=600", "out=out").status == 130
    assert result_in("out/shop")["schedule"] == result_in("out/shop-2")["schedule"]
    assert result_in("out/shop")["status"] == "interrupted"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (ASKED[:3], "promise takes instance=FILE, init=FILE, product=NAME"),
        (ASKED[:4], 'quantity: say how many of "Bolt"'),
        ((*ASKED, "product=Blot"), '"Blot" is not in the routings'),
        ((*ASKED, "quantity=-3"), "not a number above 0"),
        ((*ASKED, "p=8"), 'promise does not take "p"'),
        ((*ASKED, "out=shop"), "holds the instance's tables"),
        (("compare", "shop"), "two or more files"),
        (("compare", "shop", "nothing.xlsx"), "nothing.xlsx: there is no such file"),
        (("compare", "shop", "shop.fjs", "out=."), "holds the instance's tables"),
    ],
)
def test_a_bad_question_is_refused_and_writes_nothing(cli, words, message):
    before = set(Path().rglob("*"))
    done = cli(*words)
    assert (done.status, message in done.err) == (2, True), done.err
    assert set(Path().rglob("*")) == before


def test_a_run_and_both_questions_say_what_they_assume_of_progress(cli):
    Path("shop/Progress.csv").write_text("Order,Step,Status,Quantity done\nA1,10,running,20\n")
    for words in (("instance=shop", "p=1"), ASKED, ("compare", "shop", "shop")):
        done = cli(*words, *BRIEFLY, UNTRACKED)
        assert done.out.count("Work that is not reported has not begun (progress=complete)") == 1
