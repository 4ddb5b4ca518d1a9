"""Operators in the plans that `check` and `init` read, and in the work that `now` keeps."""

import json
from pathlib import Path

import pytest

from fjsp_torch import InputError, InputWarning, read, write
from fjsp_torch._replan.resuming import resumed
from tests.formats.support import check_schedule, noticed
from tests.replan.support import (
    any_schedule,
    dated,
    is_miss,
    job,
    outside_faults,
    quietly,
    result_of,
    turns,
)

EARLY, LATE = {"name": "Early", "breaks": [[100, 300]]}, {"name": "Late", "breaks": [[0, 100]]}


def shop(operators=(EARLY, LATE, "Spare"), breaks=(), **rules):
    """Axle is cut from 20 to 140, with a handover at 100. Bolt follows from 160 to 190."""
    names = [each["name"] if isinstance(each, dict) else each for each in operators]
    jobs = [job("Axle", ("Cut", {"Saw": 120})), job("Bolt", ("Cut", {"Saw": 30}))]
    jobs[0]["operations"][0] |= rules
    return {
        "machines": [{"name": "Saw", "operators": names, "family": "none", "breaks": [*breaks]}],
        "operators": [*operators],
        "changeovers": [{"time": 20}],
        "jobs": jobs,
    }


def two_shifts(**rules):
    return shop([EARLY, LATE], **rules)


PLAN = any_schedule(read(two_shifts()))
PLANNED = {
    "Axle Cut": (20, 140, [("Early", 0, 100), ("Late", 100, 140)]),
    "Bolt Cut": (160, 190, [("Late", 140, 190)]),
}
EXACT = "Early: 0 to 100; Late: 100 to 140"


@pytest.fixture
def table(tmp_path):
    def save(headings, axle, bolt, times="20,140"):
        rows = f"Axle,Cut,Saw,{times},{axle}\nBolt,Cut,Saw,160,190,{bolt}\n"
        (tmp_path / "plan.csv").write_text(f"job,operation,machine,start,end,{headings}\n{rows}")
        return tmp_path / "plan.csv"

    return save


@pytest.mark.parametrize("form", [read, dated])
def test_every_file_gives_back_its_turns(stored, form):
    plan = any_schedule(form(two_shifts()))
    first, notices = noticed(resumed, plan.instance, stored(plan))
    assert (turns(first.schedule), notices) == (PLANNED, "")


@pytest.mark.parametrize("names", [("Shift: 1; a", "Shift: 1"), ("=A1", "007"), ("8 to 4", "x, y")])
def test_awkward_names_come_back(stored, names):
    plan = any_schedule(read(shop([EARLY | {"name": names[0]}, LATE | {"name": names[1]}])))
    first, notices = noticed(resumed, plan.instance, stored(plan))
    assert (first.schedule, notices) == (plan, "")


@pytest.mark.parametrize(
    "cells",
    [
        ("Turns", EXACT, "Late: 140 to 190"),
        ("Operator", "Early; Late", "Late"),
        ("Worker", '"Early, Late"', "Late"),
        ("Operator,Turns", "Early; Late,", "Late,Late: 140.0 to 190;"),
    ],
)
def test_either_column_is_enough(table, cells):
    assert turns(resumed(PLAN.instance, table(*cells)).schedule) == PLANNED


def test_an_operator_edited_alone_wins_with_a_warning(table):
    path = table("Operator,Turns", f"Early; Spare,{EXACT}", "Spare,Late: 140 to 190")
    with pytest.warns(InputWarning, match=r"row 2: Operator and Turns .*1 more.*Operator counts"):
        planned = turns(resumed(read(shop()), path).schedule)
    assert planned["Axle Cut"][2] == [("Early", 0, 100), ("Spare", 100, 140)]
    assert planned["Bolt Cut"][2] == [("Spare", 140, 190)]


def test_the_first_of_two_names_may_be_a_setter(table):
    path = table("Operator", "Spare", "Late; Spare")
    planned = turns(resumed(read(shop()), path).schedule)
    assert planned["Bolt Cut"][2] == [("Late", 140, 160), ("Spare", 160, 190)]


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        (("Operator", "Early; Late", "Night"), 'row 3: there is no operator "Night"'),
        (("Operator", "Early; Late", ""), "needs an operator for 30, but has one for 0"),
        (("Operator", "Early", "Late"), "(20 to 140) must take 120"),
        (("Turns", EXACT, "Late: 130 to 190"), "Late is still at job Axle"),
    ],
)
def test_faults_of_operators_are_named(table, cells, fault):
    assert fault in "\n".join(check_schedule(PLAN.instance, table(*cells)))


@pytest.mark.parametrize("text", ["Late", "Late: 140", "Late 140 to 150; Late: 150 to 190"])
def test_turns_that_cannot_be_read_are_refused(table, text):
    with pytest.raises(InputError, match=r'row 3: Turns .* is not like "Name: START to END'):
        check_schedule(PLAN.instance, table("Turns", EXACT, text))


@pytest.mark.parametrize("listed", [[{"start": 0, "end": 5}], [{"name": "Late", "end": 5}], [[]]])
def test_faulty_turns_in_a_result_are_refused(tmp_path, listed):
    write(result_of(PLAN), path := tmp_path / "result.json")
    result = json.loads(path.read_text())
    result["schedule"][1]["operators"] = listed
    path.write_text(json.dumps(result))
    with pytest.raises(InputError, match=r'schedule\[1\]: "operators" must list turns'):
        check_schedule(PLAN.instance, path)


def test_a_repair_keeps_the_operators(table):
    path = table("Operator", "Spare", "Spare")
    planned = turns(quietly(resumed, read(shop(release=50)), path).schedule)
    assert [(start, {name for name, *_ in some}) for start, _, some in planned.values()] == [
        (50, {"Spare"}),
        (190, {"Spare"}),
    ]


def test_a_turn_of_no_length_moves_out_of_a_turn_that_has_come_to_cover_it():
    """Such a turn names the operator whose speed counts, and may lie before its operation."""

    def inspected(release):
        jobs = [
            job("Axle", ("Cut", {"Saw": {"Setter": 10}}), release=release),
            job("Bolt", ("Sign", {"Desk": {"Setter": 0, "Spare": 5}}), release=10),
        ]
        return read({"machines": ["Saw", "Desk"], "operators": ["Setter", "Spare"], "jobs": jobs})

    plan = any_schedule(inspected(release=0))
    assert turns(plan)["Bolt Sign"] == (10, 10, [("Setter", 10, 10)])
    planned = turns(quietly(resumed, inspected(release=5), plan).schedule)
    assert planned == {
        "Axle Cut": (5, 15, [("Setter", 5, 15)]),
        "Bolt Sign": (10, 10, [("Setter", 5, 5)]),
    }


def on_leave(operator, span):
    return operator | {"breaks": [*operator["breaks"], span]}


@pytest.mark.parametrize(
    ("today", "end", "expected"),
    [
        (shop([on_leave(EARLY, [60, 100]), LATE, "Spare"]), 140, [("Early", 60), ("Spare", 140)]),
        (shop([on_leave(EARLY, [60, 100]), LATE]), 180, [("Early", 60), ("Late", 180)]),
        (shop([EARLY, on_leave(LATE, [100, 130])]), 170, [("Early", 100), ("Late", 170)]),
        (two_shifts(breaks=[[60, 110]]), 190, [("Early", 60), ("Late", 190)]),
    ],
    ids=["handed over", "waits for the next shift", "relief comes late", "machine is down"],
)
def test_running_work_goes_on_after_new_leave_or_downtime(stored, checker, today, end, expected):
    first = resumed(read(today), stored(PLAN), 60).schedule
    _, found, taken = turns(first)["Axle Cut"]
    assert (found, [(name, until) for name, _, until in taken]) == (end, expected)
    assert outside_faults(checker, today, first.rows()) == []
    assert resumed(read(today), stored(first), 70).is_intact


def test_an_operator_who_has_left_stays_in_the_past_and_is_relieved(stored):
    today = read(shop([LATE, "Spare"]))
    with pytest.warns(InputWarning, match='"Early", whom the shop lacks'):
        first = resumed(today, stored(PLAN), 60).schedule
    assert turns(first)["Axle Cut"] == (20, 140, [("Early", 0, 60), ("Spare", 60, 140)])
    assert quietly(resumed, today, stored(first), 70).is_intact


def test_a_changeover_under_way_is_finished_after_a_breakdown(stored, checker):
    today = two_shifts(breaks=[[145, 200]])
    first = resumed(read(today), stored(PLAN), 145).schedule
    start, _, taken = turns(first)["Bolt Cut"]
    assert (start, taken[0][:2]) == (215, ("Late", 140))
    assert outside_faults(checker, today, first.rows()) == []


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ("20,170", (20, 170, [("Early", 0, 100), ("Late", 100, 170)])),
        ("20,90", (20, 90, [("Early", 0, 90)])),
    ],
)
def test_turns_follow_a_corrected_end(table, times, expected):
    path = table("Turns", EXACT, "Late: 140 to 190", times)
    assert turns(resumed(PLAN.instance, path, 120).schedule)["Axle Cut"] == expected


def test_the_turns_of_a_row_that_has_not_begun_after_all_are_not_past(table):
    path = table("Turns", EXACT, "Late: 140 to 190", "100,220")
    first = resumed(PLAN.instance, path, 100).schedule
    assert turns(first)["Axle Cut"] == (120, 240, [("Late", 100, 240)])


BEFORE_OPERATORS = Path(__file__).with_name("before_operators")


@pytest.mark.filterwarnings("ignore:.*in the order of their rows")
def test_a_result_of_a_release_that_ignored_operators_and_tools_is_still_a_start():
    """The result is as that release wrote it: never regenerate it."""
    today, path = read(BEFORE_OPERATORS / "shop.csv"), BEFORE_OPERATORS / "result.json"
    old = json.loads(path.read_text())["schedule"]
    with pytest.warns(InputWarning, match="repaired to fit"):
        rows = resumed(today, path).schedule.rows()
    assert [row["machine_name"] for row in rows] == [row["machine_name"] for row in old]
    assert all(row["operators"] for row in rows)

    first = quietly(resumed, today, path, 10).schedule
    for was, row in zip(old, first.rows(), strict=True):
        assert row["start"] == was["start"] if was["start"] < 10 else row["start"] >= was["start"]
        assert row["operators"][0]["start"] >= 10
    sawyer = [each for _, _, some in turns(first).values() for each in some if each[0] == "Sawyer"]
    assert sum(end - start for _, start, end in sawyer) == (60 - 10) + (80 - 10) + 70
    assert resumed(today, first, 20).is_intact


def with_rush(first, rush, operators):
    """A's changeover is under way at 15. B is of its family, and is pinned to go first."""
    jobs = [job("A", ("Cut", {"Saw": first}), family="steel")]
    base = {"machines": [{"name": "Saw", "family": "none"}], "changeovers": [{"time": 20}]}
    base["operators"] = operators
    plan = any_schedule(read(base | {"jobs": jobs}))
    jobs.append(job("B", ("Cut", {"Saw": rush}), family="steel"))
    jobs[1]["operations"][0]["pin"] = {"start": 20}
    return plan, base | {"jobs": jobs}


def test_a_changeover_keeps_its_turns_though_another_one_cannot_serve_the_operation():
    """Both machines are being changed over to steel, and the Spare cannot run A on the Mill."""
    jobs = [
        job("A", ("Cut", {"Saw": {"Setter": 10}, "Mill": {"Setter": 99}}), family="steel"),
        job("B", ("Cut", {"Mill": {"Spare": 10}}), family="steel"),
    ]
    machines = [{"name": name, "family": "none"} for name in ("Saw", "Mill")]
    rules = {"operators": ["Setter", "Spare"], "changeovers": [{"time": 20}]}
    plan = any_schedule(read({"machines": machines, "jobs": jobs, **rules}))
    assert turns(resumed(plan.instance, plan, 15).schedule) == turns(plan)


@pytest.mark.parametrize(
    ("first", "rush", "expected"),
    [
        ({"Setter": 10}, {"Setter": 5, "Spare": 5}, (20, 25, [("Setter", 0, 25)])),
        ({"Setter": 10}, 5, (20, 25, [])),
        ({"Setter": 10}, {"Spare": 5}, (35, 40, [("Spare", 15, 40)])),
        ({"Setter": 10}, {"Setter": 9, "Spare": 5}, (35, 40, [("Spare", 15, 40)])),
        (10, {"Spare": 5}, (35, 40, [("Spare", 15, 40)])),
    ],
    ids=["able", "needs nobody", "unable", "of another speed", "begun by nobody"],
)
@pytest.mark.filterwarnings("ignore:.*no machine or option names one")
def test_a_changeover_under_way_serves_only_what_its_operator_can_run(
    stored, checker, first, rush, expected
):
    plan, today = with_rush(first, rush, ["Setter", "Spare"])
    again = resumed(read(today), stored(plan), 15).schedule
    assert turns(again)["B Cut"] == expected
    assert all(map(is_miss, outside_faults(checker, today, again.rows())))
    assert turns(resumed(read(today), stored(again)).schedule) == turns(again)
