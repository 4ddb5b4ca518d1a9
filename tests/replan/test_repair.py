"""Outdated plans become feasible ones. A Schedule checks itself, so building one is the proof."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import InputError, InputWarning, Schedule, generate, read, write
from fjsp_torch._problem.timetable import machine_order
from fjsp_torch._replan.resuming import resumed
from tests.replan.support import RULES, any_schedule, job, quietly, ruled, times
from tests.shops import seeds

mixes = st.sets(st.sampled_from(sorted(RULES)))


@settings(max_examples=60)
@given(mixes, seeds, st.integers(0, 40))
def test_with_no_change_a_plan_stays_as_it_is(kinds, seed, now):
    plan = any_schedule(ruled(kinds, seed))
    first = resumed(plan.instance, plan, now)
    assert first.is_intact
    assert resumed(plan.instance, first.schedule, now + 3).is_intact


@settings(max_examples=100)
@given(mixes, mixes, seeds, st.booleans(), st.integers(3, 7), st.integers(0, 40))
def test_any_plan_is_a_start_for_any_shop(before, after, seed, same_routings, jobs, now):
    plan = any_schedule(ruled(before, seed))
    today = ruled(after, seed + (not same_routings), jobs)
    old, new = times(plan), times(quietly(resumed, today, plan, now).schedule)
    for name, (machine, start, end) in new.items():
        if name in old and old[name][1] < now:
            assert (machine, start) == old[name][:2]
            assert end == old[name][2] or now < old[name][2] < end
        else:
            assert start >= max(now, old[name][1] if name in old else 0)


@settings(max_examples=30)
@given(mixes, seeds)
def test_new_rules_keep_the_machines_and_their_orders(kinds, seed):
    def shop(*kinds):
        return generate(5, 3, seed=seed, **{kind: RULES[kind] for kind in kinds})

    def order(schedule):
        return machine_order(schedule.assignment, schedule.start_ticks, schedule.end_ticks).tolist()

    plan = any_schedule(shop())
    new = quietly(resumed, shop(*kinds - {"assemblies", "branches"}), plan).schedule
    assert (new.assignment.tolist(), order(new)) == (plan.assignment.tolist(), order(plan))


def two_jobs(first=10, **rules):
    jobs = [job("A", ("Cut", {"Saw": first}), **rules), job("B", ("Cut", {"Saw": 5}))]
    return read({"machines": ["Saw"], "jobs": jobs})


@pytest.mark.parametrize("today", [two_jobs(release=3), two_jobs(13)], ids=["rule", "duration"])
@pytest.mark.parametrize("form", ["schedule", "file"])
def test_an_outdated_init_is_repaired_with_a_warning(today, form, tmp_path):
    plan = Schedule(two_jobs(), np.array([0, 0]), np.array([0, 10]))
    write(plan, tmp_path / "plan.csv")
    with pytest.warns(InputWarning, match="repaired to fit"):
        first = resumed(today, plan if form == "schedule" else tmp_path / "plan.csv")
    assert times(first.schedule)["B Cut"] == ("Saw", 13, 18)


def test_an_init_on_a_machine_that_has_become_several_is_repaired(tmp_path):
    write(Schedule(two_jobs(), np.array([0, 0]), np.array([0, 10])), tmp_path / "plan.csv")
    today = read({"jobs": [job(name, ("Cut", {"Saw 1": 5, "Saw 2": 5})) for name in "AB"]})
    with pytest.warns(InputWarning, match='no machine "Saw".*repaired'):
        assert resumed(today, tmp_path / "plan.csv").schedule.makespan == 15


@pytest.mark.parametrize(
    ("today", "rows", "message"),
    [
        (two_jobs(), "A,Cut,Saw,0,10\nB,Cut,Saw,9,14", "overlaps"),
        (two_jobs(), "A,Cut,Saw,0,10", "is missing"),
        (two_jobs(release=3), "X,Cut,Saw,0,10", 'no job "X"'),
    ],
)
def test_a_broken_or_foreign_init_is_refused(today, rows, message, tmp_path):
    (tmp_path / "plan.csv").write_text("job,operation,machine,start,end\n" + rows)
    with pytest.raises(InputError, match=message):
        quietly(resumed, today, tmp_path / "plan.csv")
