"""Loads, tools, overlaps, longest waits and pins, through `init`, `now` and `check`."""

import random

import numpy as np
import pytest

from fjsp_torch import InputError, InputWarning, Schedule, read, solve, write
from fjsp_torch._formats.nested.export import to_nested
from fjsp_torch._formats.results import as_stated
from fjsp_torch._replan.checking import checked
from fjsp_torch._replan.resuming import resumed
from tests.formats.support import check_schedule
from tests.replan.support import (
    any_schedule,
    is_miss,
    mixed_plan,
    outside_faults,
    quietly,
    result_of,
    script,
    times,
)


def order(name, *steps, **rules):
    """Each step is a machine, a duration and its rules."""
    operations = [{"name": m, "options": {m: time}, **own} for m, time, own in steps]
    return {"name": name, "operations": operations, **rules}


def plan_of(shop, *starts):
    shop = read(shop)
    return Schedule(shop, shop.option_machine, np.array(starts))


def spans(today, init, now=None):
    return times(resumed(read(today), init, now).schedule, "start", "end")


def test_a_plan_of_a_shop_that_has_not_changed_stays_at_any_time(checker):
    for seed in range(25):
        plan = mixed_plan(seed, without=["pins", "longest waits"] * (seed % 2))
        shop = to_nested(plan.instance)
        for now in random.Random(seed).sample(range(plan.makespan + 3), 2):
            first = resumed(plan.instance, plan, now).schedule
            assert first == plan or plan._misses, (seed, now)
            assert all(map(is_miss, outside_faults(checker, shop, first.rows()))), (seed, now)
            stated = as_stated(first, plan.instance)
            assert not checked(plan.instance, stated).faults, (seed, now)


def test_a_plant_with_every_rule_keeps_its_plan(checker, public_resources, tmp_path):
    shop = script(public_resources / "works.py")["works"](60, 1)
    options = {"time_limit": None, "iterations": 0}
    plan = solve(instance := read(shop), **options).schedule
    write(result_of(plan), path := tmp_path / "result.json")
    for now in np.quantile(plan.start_ticks, [0.1, 0.5]).astype(int).tolist():
        again = solve(instance, init=path, now=now, **options).schedule
        assert resumed(instance, path, now).schedule == plan
        assert again == plan or again.tardiness < plan.tardiness  # timed again, it can gain
        assert outside_faults(checker, shop, again.rows()) == []


def test_a_repair_leaves_alone_the_turns_of_work_that_it_does_not_reach(public_resources):
    shop = script(public_resources / "works.py")["works"](60, 1)
    plan = any_schedule(read(shop))
    *before, last = sorted(plan.rows(), key=lambda row: row["start"])
    shop["jobs"][last["job"]]["operations"][last["operation"]]["release"] = plan.makespan
    *same, moved = sorted(
        quietly(resumed, read(shop), plan).schedule.rows(), key=lambda row: row["start"]
    )
    assert same == before
    assert moved["start"] >= plan.makespan


def test_running_work_holds_its_tool_but_not_an_unlimited_machine():
    machines = [{"name": "Plater", "unlimited": True}, "Saw"]
    jobs = [order("A", ("Plater", 100, {"tools": ["Rack"]}))]
    plan = plan_of(shop := {"machines": machines, "tools": ["Rack"], "jobs": jobs}, 0)
    new = [order("B", ("Plater", 10, {})), order("C", ("Saw", 10, {"tools": ["Rack"]}))]
    planned = spans(shop | {"jobs": jobs + new}, plan, 5)
    assert (planned["B Plater"], planned["C Saw"]) == ((5, 15), (100, 110))


def oven(breaks=(), **lots):
    jobs = [order(name, ("Oven", time, {}), family="steel") for name, time in lots.items()]
    return {"machines": [{"name": "Oven", "capacity": 3, "breaks": [*breaks]}], "jobs": jobs}


def test_a_running_load_stays_whole_and_takes_nothing_more(stored):
    plan = plan_of(oven(A=90, B=60), 0, 0)
    assert spans(oven([[70, 80]], A=90, B=60, C=10), stored(plan), 70) == {
        "A Oven": (0, 100),
        "B Oven": (0, 100),
        "C Oven": (100, 110),
    }


def test_a_repair_keeps_loads_together():
    plan = plan_of(oven(A=90, B=60, C=30), 0, 90, 0)
    planned = spans(oven([[0, 10]], A=90, B=60, C=30), plan, 0)
    assert planned == {"A Oven": (10, 100), "B Oven": (100, 160), "C Oven": (10, 100)}


def line(breaks=(), second=(), **rules):
    machines = [{"name": "Saw", "breaks": [*breaks]}, {"name": "Mill", "breaks": [*second]}]
    return {"machines": machines, "jobs": [order("A", ("Saw", 100, rules), ("Mill", 50, {}))]}


@pytest.mark.parametrize(("now", "mill"), [(50, (90, 140)), (65, (60, 140))])
def test_a_breakdown_holds_up_what_an_overlap_feeds(now, mill):
    plan = plan_of(line(overlap=0.2), 0, 60)
    assert spans(line([[70, 100]], overlap=0.2), plan, now) == {"A Saw": (0, 130), "A Mill": mill}


@pytest.mark.parametrize(("start", "end", "faults"), [(49.5, 129.5, 1), (50.5, 130.5, 0)])
def test_an_overlap_is_judged_between_ticks(tmp_path, start, end, faults):
    """The last fifth may begin at 100. It begins just before the mill's break, or just after it."""
    rows = f"job,operation,machine,start,end\nA,Saw,Saw,0,100\nA,Mill,Mill,{start},{end}\n"
    (tmp_path / "plan.csv").write_text(rows)
    found = check_schedule(read(line(second=[[90, 120]], overlap=0.2)), tmp_path / "plan.csv")
    assert ["runs out of pieces" in fault for fault in found] == [True] * faults


def test_a_longest_wait_counts_from_work_that_has_begun():
    plan = plan_of(line(), 0, 150)
    result = solve(read(line(max_wait=10)), init=plan, now=50, time_limit=None, iterations=1)
    assert (result.schedule.start_ticks[1], result.unmet) == (100, [])
    with pytest.warns(InputWarning, match="misses 1 longest wait"):
        result = solve(read(line(second=[[0, 150]], max_wait=10)), init=plan, now=50, iterations=1)
    assert [(miss.rule, miss.amount) for miss in result.unmet] == [("max_wait", 40)]


def test_misses_come_before_the_objective():
    def shop(**rules):
        jobs = [order("A", ("Saw", 10, {}), ("Mill", 50, {})), order("B", ("Mill", 10, {}), due=20)]
        jobs[0]["operations"][0] |= rules
        return {"machines": ["Saw", "Mill"], "jobs": jobs}

    plan = plan_of(shop(), 0, 20, 10)
    result = solve(read(shop(max_wait=0)), init=plan, now=10, time_limit=None, iterations=3)
    assert (plan.tardiness, result.tardiness, result.unmet) == (0, 50, [])
    assert result._objective_history[-1][2] == 50


def queue(**pins):
    jobs = [order(name, ("Saw", 10, {"pin": pins[name]} if name in pins else {})) for name in "ABC"]
    return {"machines": ["Saw"], "jobs": jobs}


def test_a_pin_on_work_that_has_begun_is_no_miss():
    first = resumed(read(queue(A={"start": 50})), plan_of(queue(), 0, 10, 20), 5).schedule
    assert (first.start_ticks.tolist(), first._misses) == ([0, 10, 20], [])


def test_a_repair_takes_other_work_round_a_new_pin():
    planned = spans(queue(C={"start": 15}), plan_of(queue(), 0, 10, 20), 5)
    assert planned == {"A Saw": (0, 10), "B Saw": (25, 35), "C Saw": (15, 25)}


@pytest.fixture
def pinned(tmp_path):
    def save(row):
        rows = f"A,Saw,Saw,0,10,\nB,Saw,Saw,10,20,no\n{row}\n"
        (tmp_path / "plan.csv").write_text("job,operation,machine,start,end,Pinned\n" + rows)
        return tmp_path / "plan.csv"

    return save


@pytest.mark.filterwarnings("ignore:.*repaired to fit")
@pytest.mark.parametrize("now", [None, 5])
@pytest.mark.parametrize("start", [70, 15.5])
def test_a_pinned_row_keeps_its_start_through_a_search(pinned, now, start):
    path = pinned(f"C,Saw,Saw,{start},{start + 10},Yes")
    result = solve(read(queue()), init=path, now=now, time_limit=None, iterations=2)
    assert (times(result.schedule)["C Saw"], result.unmet) == (("Saw", start, start + 10), [])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("C,Saw,Saw,20,30,perhaps", 'row 4: Pinned "perhaps" is neither yes nor no'),
        ("C,Saw,Lathe,20,30,yes", 'row 4: job C operation Saw is pinned to "Lathe", which cannot'),
    ],
)
def test_a_pin_that_makes_no_sense_is_refused(pinned, row, message):
    with pytest.raises(InputError, match=message):
        resumed(read(queue()), pinned(row))


def test_a_pinned_row_overrules_the_shops_pin_with_a_warning(pinned):
    with pytest.warns(InputWarning, match="the shop pins job C operation Saw differently"):
        assert spans(queue(C={"start": 40}), pinned("C,Saw,Saw,70,80,yes"))["C Saw"] == (70, 80)
