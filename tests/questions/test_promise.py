import threading

import pytest

from fjsp_torch import InputError, InputWarning, Schedule, promise, read, solve
from tests.questions.shops import BRIEFLY, job, random_shop

NO_SEARCH = BRIEFLY | {"iterations": 0}


def finishes(plan):
    ends = {}
    for row in plan.rows():
        ends[row["job_name"]] = max(row["end"], ends.get(row["job_name"], 0))
    return ends


def saw_queue(*dues, **shop):
    """Jobs A, B and so on take 10 each on one saw, and are planned in that order."""
    jobs = [job(name, {"Saw": 10}, due=due) for name, due in zip("ABCD", dues, strict=False)]
    shop = read({"jobs": jobs, **shop})
    return shop, Schedule(shop, [0] * len(dues), [10 * place for place in range(len(dues))])


def test_orders_with_time_to_spare_make_room_and_the_others_pay_for_a_rush():
    shop, plan = saw_queue(10, 15, 40, 50)
    answer = promise(shop, init=plan, product="A", **NO_SEARCH)
    assert finishes(answer.safe.schedule) == {"A": 10, "B": 20, "New order": 30, "C": 40, "D": 50}
    assert (answer.safe.finish, answer.safe.delays, answer.rush.finish) == (30, [], 10)
    assert [delay[1:] for delay in answer.rush.delays] == [("A", 10, 10, 20), ("B", 15, 20, 30)]
    assert answer.result.schedule is answer.safe.schedule


def test_an_order_with_time_to_spare_gives_up_its_place_ahead_of_one_without():
    shop, plan = saw_queue(100, 20, 30)
    answer = promise(shop, init=plan, product="A", **BRIEFLY)
    assert finishes(answer.safe.schedule) == {"New order": 10, "B": 20, "C": 30, "A": 40}


def test_work_that_has_begun_stays_and_a_release_is_waited_for():
    shop, plan = saw_queue(100, 100, 100)
    assert promise(shop, init=plan, product="A", now=12, **BRIEFLY).rush.finish == 30
    answer = promise(shop, init=plan, product="A", order="Rush", release=45, **BRIEFLY)
    assert (answer.order, answer.safe.finish, answer.rush.finish) == ("Rush", 55, 55)


def test_without_any_due_dates_the_planned_finishes_hold():
    shop = read({"jobs": [job("A", {"Saw": 10}, {"Mill": 10}), job("B", {"Mill": 5})]})
    answer = promise(shop, init=Schedule(shop, [0, 1, 1], [0, 10, 0]), product="B", **BRIEFLY)
    assert (answer.safe.finish, answer.rush.finish) == (10, 5)
    assert [delay[1:] for delay in answer.rush.delays] == [("B", None, 5, 10)]


def test_a_pin_is_kept_even_at_any_cost():
    pinned = {"name": "B", "due": 99, "operations": [{"options": {"Saw": 10}, "pin": {"start": 5}}]}
    shop = read({"jobs": [job("A", {"Saw": 10}, due=99), pinned]})
    answer = promise(shop, init=Schedule(shop, [0, 0], [15, 5]), product="A", **BRIEFLY)
    assert (answer.rush.finish, finishes(answer.rush.schedule)["B"]) == (25, 15)


def test_a_lot_joins_a_load_that_has_room():
    jobs = [job(name, {"Oven": 60}, due=60, family="steel") for name in "AB"]
    shop = read({"machines": [{"name": "Oven", "capacity": 3}], "jobs": jobs})
    answer = promise(shop, init=Schedule(shop, [0, 0], [0, 0]), product="A", **NO_SEARCH)
    assert answer.safe.finish == 60


def test_a_longest_wait_of_the_new_order_passes_over_a_gap_that_is_too_early():
    steps = [{"options": {"Saw": 5}, "max_wait": 0}, {"options": {"Mill": 5}}]
    jobs = [
        {"name": "A", "due": 200, "release": 100, "operations": steps},
        job("B", {"Saw": 20}, release=5, due=25),
        job("C", {"Mill": 30}, due=30),
    ]
    shop = read({"jobs": jobs})
    plan = Schedule(shop, [0, 1, 0, 1], [100, 105, 5, 0])
    answer = promise(shop, init=plan, product="A", **NO_SEARCH)
    assert (answer.safe.finish, answer.result.unmet) == (35, [])


@pytest.mark.filterwarnings("ignore::fjsp_torch.InputWarning")
@pytest.mark.parametrize("seed", range(8))
def test_the_guarantee_holds_under_every_rule(seed):
    shop = random_shop(seed)
    old = solve(shop, seed=seed, **BRIEFLY)
    now = seed * 3 % 20
    answer = promise(shop, init=old, product=shop.job_names[seed % 6], now=now, **BRIEFLY)
    due = dict(zip(shop.job_names, map(shop.time, shop._rules.due), strict=True))
    for offer in (answer.rush, answer.safe):
        new, planned = finishes(offer.schedule), finishes(old.schedule)
        harmed = {name for name in planned if new[name] > max(due[name], planned[name])}
        assert harmed == {delay.job_name for delay in offer.delays}
        assert new[answer.order] == offer.finish
        for was, row in zip(old.schedule.rows(), offer.schedule.rows(), strict=False):
            assert row == was if was["start"] < now else row["start"] >= now
        misses = {miss[:2] for miss in offer.schedule._misses if miss.operation < len(shop.job)}
        assert misses <= {miss[:2] for miss in old.schedule._misses}
    assert not answer.safe.delays
    assert answer.rush.finish <= answer.safe.finish


def test_a_stop_still_gives_a_promise_that_holds():
    shop, plan = saw_queue(10, 15, 40, 50)
    (stop := threading.Event()).set()
    answer = promise(shop, init=plan, product="A", stop=stop)
    assert (answer.safe.finish, answer.safe.delays) == (50, [])
    assert answer.result.status == "interrupted"


def test_a_plan_that_the_shop_has_outrun_is_repaired_first():
    _, plan = saw_queue(10, 20)
    shop, _ = saw_queue(10, 20, machines=[{"name": "Saw", "breaks": [[25, 30]]}])
    assert promise(shop, init=plan, product="A", **BRIEFLY).safe.finish == 35
    shop = read(
        {"machines": [{"name": "Saw", "breaks": [[5, 8]]}], "jobs": [job("A", {"Saw": 10}, due=10)]}
    )
    with pytest.warns(InputWarning, match="plan again first"):
        assert promise(shop, init=plan, now=0, product="A", **BRIEFLY).safe.finish == 23


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"product": "Z"}, 'no job "Z"; name a job to copy, such as "A", "B"'),
        ({"quantity": 5}, "states no quantities"),
        ({"order": "B"}, 'there is an order "B" already'),
        ({"release": "soon"}, 'release: "soon" is not a number'),
        ({"init": None}, "needs the plan"),
        ({"time_limit": None}, "give it or iterations"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(keys, message):
    shop, plan = saw_queue(10, 20)
    with pytest.raises(InputError, match=message):
        promise(shop, **{"init": plan, "product": "A", **keys})
