"""What the searches do differently where a schedule is a list."""

import pytest

from fjsp_torch import generate, solve
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.cuda.samples import EVERY_RESOURCE, EVERY_RULE
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._search.driver.engine import _prepare
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.memetic.machines_first import by_machines_first

SHOPS = {
    "alike": generate(10, 5, operators=4, skills=(4, 4)),
    "speeds": generate(10, 5, operators=4, speeds=(1, 2)),
    "ovens": generate(14, 4, ovens=2, families=2, due=(1, 2)),
}


def context_of(instance, **options):
    return _prepare(instance, Options.checked(**options), Backend.choose("cpu", 1), None)


@pytest.mark.parametrize("name", SHOPS)
@pytest.mark.parametrize(
    "budget", [{"time_limit": 10, "iterations": 2}, {"time_limit": None, "iterations": 2}]
)
def test_memetic_beats_its_first_schedule(name, budget):
    stop = {"iterations": 0, "time_limit": None}
    first, found = (solve(SHOPS[name], **limits) for limits in (stop, budget))
    assert found.objective_value < first.objective_value


@pytest.mark.parametrize("search", ["paper", "meta2", "memetic"])
def test_the_threads_change_nothing(search):
    shop = generate(
        5, 4, operations=(3, 4), **EVERY_RULE, **EVERY_RESOURCE | {"pins": 0, "max_waits": None}
    )
    one, two = (
        solve(shop, search=search, iterations=2, time_limit=None, threads=n) for n in (1, 2)
    )
    assert one.schedule == two.schedule


def test_a_plan_for_the_machines_alone_is_timed_with_the_operators():
    context, seen = context_of(SHOPS["alike"], time_limit=1000), []

    def search(relaxed):
        seen.append(rules_of(relaxed.instance).in_force)
        relaxed.first_schedule()
        context.progress.halt("interrupted")
        seen.append(relaxed.progress.status)

    found = by_machines_first(context, search)
    assert seen == [(), "interrupted"]
    assert context.progress.best.schedule.makespan == found.makespan
    assert all(row["operators"] for row in context.progress.best.schedule.rows())


@pytest.mark.parametrize("name", ["speeds", "ovens"])
def test_that_is_not_tried_with_speeds_or_for_a_sum(name):
    assert by_machines_first(context_of(SHOPS[name], time_limit=1000), pytest.fail) is None
