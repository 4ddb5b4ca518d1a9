"""Plan after plan of a shop whose every table is edited: the past is kept, and so is all work."""

import os
import random

import pytest

from fjsp_torch import InputError, solve, write
from fjsp_torch._formats.schedules.reading import read_stated
from fjsp_torch._replan.checking import checked
from fjsp_torch._replan.resuming import resumed
from tests.replan.changing_shop import KINDS, ChangingShop, moment
from tests.replan.support import any_schedule, quietly, result_of

FILES = ("result.json", "schedule.csv", "schedule.xlsx")
SEEDS = range(*map(int, os.environ.get("FJSP_TORCH_CHAINS", "0:3").split(":")))


def first_unit(name):
    return name.removesuffix(" 1")


def state_at(now, row):
    if not (row["has_begun"] or row["start"] < now):
        return "waiting"
    return "done" if row["end"] <= now else "running"


def report(shop, rows, now):
    """For the orders of one lot: the truth, with any number of a running step's pieces made."""
    shop.progress, made = [], {}
    for (lot, step), row in rows.items():
        is_there = shop.is_only_lot(lot) and step in shop.routings[lot.product]
        if is_there and state_at(now, row) == "done":
            shop.progress.append((lot.order, step.number, "done", "", ""))
        elif is_there and state_at(now, row) == "running":
            machine = row["machine_name"] if shop.counts[step.machine] > 1 else step.machine
            if row["machine_name"] == machine or row["machine_name"] == f"{machine} 1":
                made[lot, step] = shop.rng.randrange(lot.quantity)
                machine += " 1" * (machine in KINDS and shop.counts[machine] > 1)
                shop.progress.append((lot.order, step.number, "running", machine, made[lot, step]))
    return made


def rows_of(shop, schedule):
    rows, past = shop.rows(schedule), schedule.instance._past
    for i, row in enumerate(rows.values()):
        row["has_begun"] = bool(past) and i in past.operations
    return rows


def assert_work_is_kept(shop, old, new, now, work, made):
    """`work` is what each operation needs: from when on, and how many minutes."""
    for key, row in new.items():
        (lot, step), was = key, old.get(key)
        state = state_at(now, was) if was else "waiting"
        if key in made:
            is_moved = first_unit(row["machine_name"]) != first_unit(was["machine_name"])
            minutes = step.setup * is_moved + step.each * (lot.quantity - made[key])
            work[key] = now, minutes, "remainder"
        elif state == "waiting":
            assert row["start"] >= now and not row["has_begun"], key
            if len(work.get(key, ())) < 3:
                work[key] = now, step.setup + step.each * lot.quantity
            else:  # its routing may have changed since
                work[key] = now, shop.worked(row), "remainder"
                assert work[key][1] < step.setup + step.each * lot.quantity + 1
        else:
            assert first_unit(row["machine_name"]) == first_unit(was["machine_name"]), key
            assert row["start"] == was["start"], key
        if state == "done":
            assert (row["end"], row.get("operators")) == (was["end"], was.get("operators")), key
        else:
            assert shop.worked(row, work[key][0]) == work[key][1], (key, row, was)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_work_is_lost_done_twice_or_moved_in_the_past(seed, tmp_path):
    shop, now, work = ChangingShop(rng := random.Random(seed)), 0, {}
    plan = any_schedule(shop.read(tmp_path / "first"))
    assert_work_is_kept(shop, {}, rows := rows_of(shop, plan), now, work, {})
    for file in FILES:
        write(result_of(plan), tmp_path / file)
    for day in range(5):
        now = rng.choice(
            [
                now + 90,
                *(
                    r["start"] + rng.choice([-10, 30])
                    for r in rows.values()
                    if now + 10 < r["start"] < now + 2000
                ),
            ]
        )
        for edit in (edits := rng.sample(shop.EDITS, 3)):
            edit(shop, now)
        shop.progress = []
        made = report(shop, rows, now) if rng.random() < 0.3 else {}
        today = shop.read(tmp_path / f"day {day}")
        try:
            starts = [
                quietly(resumed, today, init, moment(now), progress="exceptions")
                for init in (plan, *(tmp_path / file for file in FILES))
            ]
        except InputError as error:
            # A lot that is replaced by another can look like one that is edited.
            assert "cannot tell which" in str(error)
            assert {ChangingShop.add_lot, ChangingShop.move_due_date} & {*edits}
            return
        assert all(each.schedule.rows() == starts[0].schedule.rows() for each in starts)
        plan = starts[0].schedule
        if day % 2:
            plan = quietly(
                solve, today, init=starts[0], iterations=0, threads=1, time_limit=None
            ).schedule
        old, rows = rows, rows_of(shop, plan)
        assert_work_is_kept(shop, old, rows, now, work, made)
        for file in FILES:
            write(result_of(plan), tmp_path / file)
            assert quietly(checked, today, read_stated(tmp_path / file, today)).faults == []
