"""The search of a timetable, on drawn shops that mix every rule."""

import numpy as np
import pytest

from fjsp_torch import generate, solve
from fjsp_torch._kernels.reinsertion import Draft
from fjsp_torch._ops.backend import Backend
from fjsp_torch._search.core.ruin_and_recreate import RuinAndRecreate, suits
from fjsp_torch._search.driver.engine import _prepare
from fjsp_torch._search.driver.options import Options
from tests.replan.support import any_schedule
from tests.ruled_shops import resource_shop

OBJECTIVES = ("tardiness", "flow_time", "makespan")


def searching(seed):
    """The search of a drawn shop that it suits, and a first schedule."""
    shops = (resource_shop(seed + 10**6 * n, jobs=8, operations=5) for n in range(99))
    shop = next(filter(suits, shops))
    options = Options.checked(objective=OBJECTIVES[seed % 3], time_limit=None, seed=seed)
    context = _prepare(shop, options, Backend.choose("cpu", 1, ruled=True), None)
    context.progress.record_schedule(first := any_schedule(shop))
    return RuinAndRecreate(context), first


def require_true_costs(seed):
    search, first = searching(seed)
    some = np.random.default_rng(seed).random(len(first.assignment)) < 0.7
    draft = Draft.of(first._timetable, is_sound=some)
    for steps, heat in ((0, 0), (5, 10**6), (5, 10**4), (5, 0)):
        halt = search.progress.halt_flag.data_ptr()
        draft = search.kernel.improved(draft, seed, halt=halt, price=0, steps=steps, hot=heat)
        schedule = draft.schedule(first.instance)  # which checks it
        assert search._cost(draft) == schedule._cost(search.progress.objective)
        assert draft.makespan == schedule.makespan_ticks


@pytest.mark.parametrize("seed", range(40))
def test_every_draft_is_feasible_and_costs_what_the_kernel_says(seed):
    require_true_costs(seed)


@pytest.mark.parametrize("seed", range(10))
def test_a_feasible_plan_is_read_and_written_as_it_is(seed):
    search, first = searching(seed)
    draft = Draft.of(first._timetable, np.ones(len(first.assignment), bool))
    again = search.kernel.improved(draft, seed, halt=0, price=0, steps=0)
    assert again.schedule(first.instance) == first


def test_periods_are_joined_into_one_plan_whatever_the_threads():
    people = {"operators": 12, "shifts": (20, 60), "changeovers": (0, 5), "tools": 3}
    shop = generate(130, 16, due=(1.2, 2), releases=(0, 600), seed=3, **people)
    first, one, two = (
        solve(shop, time_limit=None, iterations=iterations, threads=threads, seed=1)
        for iterations, threads in ((0, 1), (2, 1), (2, 2))
    )
    assert shop.num_operations > 800
    assert one.schedule == two.schedule
    assert one.tardiness == one._objective_history[-1][2] < 0.9 * first.tardiness
