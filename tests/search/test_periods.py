"""Periods that are annealed apart fit together."""

import pytest
import torch
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fjsp_torch import Schedule, generate, solve
from fjsp_torch._search.core import dispatching, periods
from fjsp_torch._search.memetic import annealing
from tests.ops.test_ruled_kernels import EVERY_RULE
from tests.ruled_shops import ruled_shops

PLANT = generate(150, 6, operations=(7, 9), breaks=(5, 40), **EVERY_RULE)
UNTIMED = {"search": {"name": "memetic", "steps": 40}, "time_limit": None, "iterations": 3}
sums = st.sampled_from(["tardiness", "flow_time"])


@pytest.fixture
def merges(monkeypatch):
    """Any shop is cut in three. Each merge is noted: the tries, the periods and the result."""
    noted, merged = [], periods._merged

    def note(context, tries, period, count):
        noted.append((tries, period[0], merged(context, tries, period, count)))
        return noted[-1][-1]

    monkeypatch.setattr(dispatching, "_ROUNDS", 0)
    monkeypatch.setattr(annealing, "_MOST_CROSSED_OPERATIONS", 0)
    monkeypatch.setattr(annealing, "_UNTIMED_LANES", 3)
    monkeypatch.setattr(periods, "most_periods", lambda shop: 3)
    monkeypatch.setattr(periods, "_merged", note)
    return noted


def assert_none_is_delayed(merges):
    for tries, period, merged in merges:
        assert (merged.start <= tries.start.gather(0, period[None])).all()


@pytest.mark.parametrize("objective", ["tardiness", "flow_time", "makespan"])
def test_no_period_delays_another(merges, objective):
    solve(PLANT, objective=objective, **UNTIMED)
    assert len(merges) == 3
    assert_none_is_delayed(merges)


def merge_at_least_once(merges, instance, objective):
    """A shop whose first schedule is optimal does not count as an example."""
    merges.clear()
    solve(instance, objective=objective, **UNTIMED)
    assume(merges)


@settings(max_examples=20)
@given(ruled_shops().filter(lambda shop: shop.option_ticks.all()), sums)
def test_on_awkward_shops(merges, instance, objective):
    merge_at_least_once(merges, instance, objective)
    assert_none_is_delayed(merges)


@settings(max_examples=20)
@given(ruled_shops().filter(lambda shop: not shop.option_ticks.all()), sums)
def test_a_cut_among_zero_durations_that_tie_may_delay_but_breaks_no_rule(
    merges, instance, objective
):
    merge_at_least_once(merges, instance, objective)
    for _, _, merged in merges:
        checked = Schedule(instance, merged.assignment[0].numpy(), merged.start[0].numpy())
        assert checked.makespan_ticks == merged.makespan


def test_the_gains_add_up(merges):
    solve(PLANT, **UNTIMED)
    assert all(merged.cost < tries.cost.min() for tries, _, merged in merges)


def test_a_lane_leaves_the_other_periods_on_their_machines(merges):
    solve(PLANT, **UNTIMED)
    (_, _, before), (tries, period, _) = merges[:2]
    is_moved = tries.assignment != before.assignment
    assert is_moved.any()
    assert not (is_moved & (period != torch.arange(3)[:, None])).any()


def test_a_seed_gives_one_schedule_whatever_the_threads(merges, monkeypatch):
    monkeypatch.setattr(annealing, "_UNTIMED_LANES", 4)  # so that two try the first period
    alone, together = (solve(PLANT, threads=n, p=n**2, **UNTIMED) for n in (1, 2))
    assert merges and alone.schedule == together.schedule
