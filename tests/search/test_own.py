"""A search that the user writes, from Python."""

import runpy
from functools import partial
from pathlib import Path

import pytest
import torch

from fjsp_torch import InputError, generate, read, solve
from fjsp_torch._search.driver import own

DEMO = read("demo")
PLANT = generate(8, 4, due=(1, 2), changeovers=(1, 5), seed=2)
UNTIMED = {"time_limit": None, "threads": 1}
anneal = runpy.run_path(Path(__file__).parents[2] / "examples/annealer.py")["anneal"]


def rows_of_best(context, count=1):
    return torch.tensor(context.best.assignment).repeat(count, 1)


@pytest.mark.parametrize("shop", [DEMO, PLANT], ids=["plain", "rules"])
def test_the_annealer_improves_on_its_first_iteration_and_repeats(shop):
    search = partial(anneal, chains=4)
    first, one, other = (solve(shop, search=search, iterations=n, **UNTIMED) for n in (1, 30, 30))
    assert (one.search, one.status, one.iterations) == ("anneal", "iterations", 30)
    assert one.objective_value < first.objective_value
    assert one.schedule == other.schedule


def test_with_now_it_sees_only_the_rest_and_the_past_stays():
    first, sizes = solve(PLANT, iterations=0).schedule, []

    def search(context):
        sizes.append(context.instance.num_operations)
        anneal(context, chains=4)

    result = solve(PLANT, search=search, init=first, now=30, iterations=5, **UNTIMED)
    begun = first.start_ticks < 30
    assert sizes == [(~begun).sum()] and begun.any()
    assert (result.schedule.start_ticks[begun] == first.start_ticks[begun]).all()
    assert result.tardiness <= first.tardiness


@pytest.mark.parametrize("returns", [False, True])
def test_a_schedule_from_elsewhere_counts_if_it_is_of_the_shop(returns):
    good = solve(read("demo"), iterations=5, **UNTIMED).schedule
    result = solve(DEMO, search=lambda context: good if returns else context.record(good))
    assert (result.schedule, result.status) == (good, "exhausted")
    with pytest.raises(InputError, match="record: expected a Schedule of context"):
        solve(PLANT, search=lambda context: context.record(good))


def test_after_the_end_every_row_still_has_a_schedule():
    makespans = []

    def search(context):
        found = context.evaluate(rows_of_best(context, 3), "tabu")
        makespans.extend(found.schedule(row).makespan for row in range(3))

    assert solve(DEMO, search=search, target=10_000, p=1).status == "target"
    assert len(makespans) == 3


def test_a_search_that_ignores_the_limits_is_ended(monkeypatch):
    monkeypatch.setattr(own, "_GRACE_SECONDS", 0)

    def endless(context):
        while True:
            context.evaluate(rows_of_best(context))

    assert solve(DEMO, search=endless, time_limit=0.01).status == "time_limit"


def test_it_may_train_a_model():
    weight = torch.ones(1, requires_grad=True)

    def search(context):
        (weight * context.evaluate(rows_of_best(context)).objective_value).sum().backward()

    assert solve(DEMO, search=search).makespan == weight.grad


def test_its_error_passes_through_with_the_best_result():
    good = solve(DEMO, iterations=5, **UNTIMED).schedule
    with pytest.raises(ZeroDivisionError) as caught:
        solve(DEMO, search=lambda context: context.record(good) or 1 / 0)
    assert (caught.value.result.schedule, caught.value.result.status) == (good, "failed")


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"_target_": anneal, "temperatur": 1}, "search.temperatur: anneal .* it has temperature"),
        ({"_target_": "anneal"}, "expected a name like my_module.anneal"),
        ({"_target_": "nowhere.anneal"}, "there is no module nowhere"),
        ({"_target_": "math.anneal"}, "math has no function anneal"),
        (lambda: None, "cannot call <lambda> with a context"),
        (lambda context: (yield), "must be a plain function"),
    ],
)
def test_a_search_that_cannot_be_called_is_named(search, message):
    with pytest.raises(InputError, match=message):
        solve(DEMO, search=search)
