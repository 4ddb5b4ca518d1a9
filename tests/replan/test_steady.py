"""The price of a reordering, the freeze, and the changes that a result reports."""

import json
from datetime import timedelta
from itertools import combinations

import numpy as np
import pytest

from fjsp_torch import InputError, InputWarning, Schedule, read, solve
from fjsp_torch._formats.nested.export import to_nested
from fjsp_torch._formats.results import write_result
from fjsp_torch._problem.reordering import reordered
from tests.replan.support import dated, job, mixed_plan, quietly, times, turns

QUICK = {"time_limit": None, "iterations": 4, "threads": 1}


def saw_shop(**dues):
    jobs = [job(name, ("Cut", {"Saw": 60}), due=due) for name, due in dues.items()]
    return dated({"machines": [{"name": "Saw"}], "jobs": jobs})


def in_turn(shop):
    count = shop.num_operations
    return Schedule(shop, np.zeros(count, int), 60 * np.arange(count))


def order(result):
    return "".join(
        row["job_name"] for row in sorted(result.schedule.rows(), key=lambda r: r["start"])
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_fewest_operations_are_called_reordered(seed):
    old_machine, machine = np.random.default_rng(seed).integers(2, size=(2, 8)) * [[1], [seed % 2]]
    old_start, start = np.random.default_rng(seed).integers(6, size=(2, 8))

    def may_stay(some):
        pairs = [(i, k) for i in some for k in some if machine[i] == machine[k]]
        in_order = not any(start[i] < start[k] and old_start[i] > old_start[k] for i, k in pairs)
        return in_order and all(machine[i] == old_machine[i] for i in some)

    staying = np.flatnonzero(~reordered(old_machine, old_start, machine, start))
    assert may_stay(staying)
    assert not any(map(may_stay, combinations(range(8), len(staying) + 1)))


@pytest.mark.parametrize("search", ["memetic", "meta2", "paper", "exact"])
@pytest.mark.parametrize(("stability", "wanted"), [(119.5, "ADBC"), (121, "ABCD")])
def test_a_reordering_happens_only_where_it_pays(search, stability, wanted):
    shop = saw_shop(A=60, B=999, C=999, D=120)  # going first saves D 120 minutes
    result = solve(shop, init=in_turn(shop), now=1, stability=stability, search=search, **QUICK)
    assert order(result) == wanted
    assert result.objective_value == result.tardiness == (0 if wanted == "ADBC" else 120)
    assert result._objective_history[-1][2] == result.tardiness
    assert (result.search, result.changes.stability) == (search, stability)


def test_the_makespan_pays_for_reorderings_too():
    shop = read([[{0: 1}], [{0: 10}], [{0: 10, 1: 10}]])
    plan = Schedule(shop, np.zeros(3, int), np.array([0, 1, 11]))
    spans = [solve(shop, init=plan, now=1, stability=p, **QUICK).makespan for p in (None, 9, 11)]
    assert spans == [11, 11, 21]


def test_the_usual_price_grows_with_the_durations_and_the_weights():
    def price(duration, weight):
        jobs = [job(name, ("Cut", {"Saw": duration}), due=0, weight=weight) for name in "ABCDE"]
        plan = solve(shop := read({"machines": ["Saw"], "jobs": jobs}), **QUICK)
        return solve(shop, init=plan, now=0.5, **QUICK).changes.stability

    assert [price(60, 1), price(600, 1), price(60, 2.5), price(0.6, 1)] == [12, 120, 30, 0.12]


@pytest.mark.parametrize(
    ("freeze", "wanted"),
    [(None, "ADBC"), ("1h", "ABDC"), (59, "ADBC"), (timedelta(hours=2), "ABCD"), ("1d", "ABCD")],
)
def test_a_freeze_holds_what_starts_within_it(freeze, wanted):
    shop = saw_shop(A=60, B=999, C=999, D=120)
    result = solve(shop, init=in_turn(shop), now=1, stability=1, freeze=freeze, **QUICK)
    assert order(result) == wanted


def test_a_rush_order_waits_for_the_end_of_the_freeze():
    plan = in_turn(saw_shop(A=999, B=999, C=999))
    today = saw_shop(A=999, B=999, C=999, R=0)
    assert order(solve(today, init=plan, now=1, **QUICK)) == "ARBC"
    assert order(solve(today, init=plan, now=1, freeze="1h", stability=0, **QUICK)) == "ABRC"


def test_frozen_work_leaves_a_machine_that_stays_down():
    def shop(*breaks):
        jobs = [job(name, ("Cut", {"Saw": 60, "Spare": 70}), due=130) for name in "AB"]
        machines = [{"name": "Saw", "breaks": breaks}, {"name": "Spare"}]
        return dated({"machines": machines, "jobs": jobs})

    def machine_of_b(*breaks):
        result = solve(shop(*breaks), init=in_turn(shop()), now=60, freeze="8h", **QUICK)
        return times(result.schedule)["B Cut"][0]

    assert [machine_of_b([60, 400]), machine_of_b([60, 1500])] == ["Saw", "Spare"]


def test_a_free_search_starts_from_the_mended_plan():
    """The saw is down. The quick repair leaves B there, and dispatching gives the spare to C."""

    def shop(*breaks):
        jobs = [job("B", ("Cut", {"Saw": 60, "Spare": 70}), due=70, weight=9)]
        jobs += [job("C", ("Cut", {"Spare": 10}), due=999)]
        return dated(
            {"machines": [{"name": "Saw", "breaks": breaks}, {"name": "Spare"}], "jobs": jobs}
        )

    plan = Schedule(shop(), np.array([0, 1]), np.array([0, 100]))
    options = {"stability": 0, "search": {"name": "dispatch", "rule": "spt"}}
    result = solve(shop([0, 500]), init=plan, now=0, **options, **QUICK)
    assert (result.tardiness, result.changes.stability) == (0, 0)


def test_a_delay_slides_the_plan_and_leaves_the_operators_where_they_were():
    def shop(*breaks):
        crew = {"operators": ["Early", "Late", "Spare"]}
        machines = [{"name": "Saw", "breaks": breaks, **crew}, {"name": "Mill", **crew}]
        jobs = [job(name, ("Cut", {"Saw": 60}), ("Mill", {"Mill": 50}), due=0) for name in "ABCD"]
        return read({"machines": machines, "jobs": jobs, **crew})

    def people(result):
        return {name: {turn[0] for turn in row[2]} for name, row in turns(result.schedule).items()}

    plan = solve(shop(), **QUICK)
    result = solve(shop([70, 100]), init=plan, now=70, **QUICK)
    assert (result.makespan, result.changes.reordered) == (plan.makespan + 30, [])
    assert people(result) == people(plan)


def test_changes_name_what_is_new_gone_and_reordered(tmp_path):
    plan = in_turn(saw_shop(A=60, B=999, C=999, D=120, E=999))
    result = solve(saw_shop(A=60, B=170, D=120, E=240, R=999), init=plan, now=1, **QUICK)
    write_result(result, tmp_path / "result.json")
    changes = json.loads((tmp_path / "result.json").read_text())["changes"]
    assert order(result) == "ADBER"
    assert [[row["job_name"] for row in changes[key]] for key in ("new", "gone")] == [["R"], ["C"]]
    (moved,) = changes["reordered"]
    places = {"D": (2, 1), "B": (1, 2)}[moved["job_name"]]
    assert (moved["old_place"], moved["place"], changes["waiting"]) == (*places, 3)
    finishes = {row["job_name"]: (row["old_finish"], row["finish"]) for row in changes["orders"]}
    assert finishes == {
        **{"A": (60, 60), "B": (120, 180), "D": (240, 120), "E": (300, 240)},
        **{"R": (None, 300), "C": (None, None)},
    }
    assert solve(plan.instance, **QUICK).changes is None


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"stability": -1}, "stability: expected a number of at least 0"),
        ({"stability": "high"}, "stability: expected a number"),
        ({"freeze": "soon"}, "freeze: expected a time such as 8h"),
        ({"freeze": -5}, "freeze: expected a time such as 8h"),
    ],
)
def test_bad_terms_are_refused(options, complaint):
    shop = saw_shop(A=60, B=60)
    with pytest.raises(InputError, match=complaint):
        solve(shop, init=in_turn(shop), now=1, **options)


def test_hours_in_a_shop_without_dates_are_taken_as_minutes_with_a_warning():
    plan = in_turn(read([[{0: 60}], [{0: 60}]]))
    with pytest.warns(InputWarning, match="taken to be minutes"):
        assert solve(plan.instance, init=plan, now=1, freeze="8h").changes.frozen_until == 481


def queues(result):
    """Each machine's operations of some length, by their starts. A load's go by their numbers."""
    schedule = result.schedule
    has_queue = ~schedule._timetable.rules.unlimited[schedule.assignment]
    order = np.lexsort((schedule.start_ticks, schedule.assignment))
    return order[(has_queue & (schedule.end_ticks > schedule.start_ticks))[order]].tolist()


@pytest.mark.parametrize("seed", range(12))
def test_drawn_shops_are_mended_without_needless_reorderings(seed):
    """The plan is drawn at random, and then a machine breaks down."""
    plan, rng = (
        mixed_plan(seed, jobs=8, without=["loads"] * (seed % 2)),
        np.random.default_rng(seed),
    )
    shop, now = to_nested(plan.instance), int(rng.integers(1 + plan.makespan // 2))
    for each in shop["jobs"]:
        each.pop("due", None)
    broken = rng.integers(len(shop["machines"]))
    machine = shop["machines"][broken]
    machine = shop["machines"][broken] = machine if isinstance(machine, dict) else {"name": machine}
    machine["breaks"] = [*machine.get("breaks", []), [now, now + int(rng.integers(1, 9))]]
    has_loads = plan._timetable.rules.has_loads  # frozen loads may still be joined or split
    options = QUICK | {"init": plan, "now": now, "objective": ("flow_time", "makespan")[seed % 2]}
    repaired = quietly(solve, read(shop), **options | {"iterations": 0})
    stiff = quietly(solve, read(shop), stability=10**6, **options)
    frozen = quietly(solve, read(shop), stability=0, freeze=10**6, **options)
    usual = quietly(solve, read(shop), **options)
    free = quietly(solve, read(shop), stability=0, **options)

    def charged(result, price):
        value = result.objective_value + price * len(result.changes.reordered)
        return result.schedule._missed_ticks, value

    for result in (stiff, frozen, usual, free):
        price = result.changes.stability
        assert charged(result, price) <= charged(repaired, price)
    assert queues(frozen) == queues(repaired) or repaired.changes.reordered or has_loads
