import numpy as np
import pytest

from fjsp_torch import Instance, Schedule, generate, read
from fjsp_torch._plan.holdups import HoldUp, HoldUps
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.waits import Cause
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.remainder import Begun, with_past
from fjsp_torch._problem.stated import StatedRules, with_rules
from fjsp_torch._problem.turns import Turns
from tests.plan.plans import any_plan, as_of, dated, dispatched, in_order, job, step, two_orders
from tests.ruled_shops import resource_shop

EVERY_RULE = {
    **{"releases": (0, 20), "lags": (0, 3), "changeovers": (0, 4), "breaks": (1, 6)},
    **{"no_pause": 0.3, "branches": 0.3, "assemblies": 0.3, "due": (1, 2)},
}


def holdups(schedule):
    found = HoldUps(Timeline(schedule))
    return [found[job] for job in range(schedule.instance.num_jobs)]


def test_each_kind_of_wait_at_a_machine():
    assert holdups(two_orders()) == [
        HoldUp(0, 210, ((Cause.LAG, 0, 60),)),
        HoldUp(0, 510, ((Cause.BREAK, 0, 960), (Cause.MACHINE, 0, 120), (Cause.CHANGEOVER, 0, 30))),
    ]


def test_only_the_branch_that_came_last_held_it_up():
    branches = step(2, name="a"), step(5, "Oven", name="b", after=[]), step(1, after=["a", "b"])
    schedule = dispatched(read({"jobs": [job("A", step(2)), job("B", *branches)]}))
    assert holdups(schedule)[1] == HoldUp(0, 6, ())


def test_breaks_within_a_queue_are_the_queues_but_not_one_that_it_arrived_in():
    machines = [{"name": "Saw", "breaks": [[0, 10], [12, 100]]}]
    shop = read({"machines": machines, "jobs": [job("A", step(3)), job("B", step(1))]})
    assert holdups(dispatched(shop))[1].waits == ((Cause.MACHINE, 0, 91), (Cause.BREAK, 0, 10))
    assert Reasons(Timeline(dispatched(shop))).why_late(1) == (
        "Waited 91 for its turn on Saw (88 of it in breaks) and 10 for breaks of Saw."
    )


def test_what_may_not_pause_waits_for_the_break_that_it_would_meet():
    machines = [{"name": "Saw", "breaks": [[2, 10]]}]
    shop = read({"machines": machines, "jobs": [job("A", step(3, pause=False))]})
    assert holdups(dispatched(shop))[0].waits == ((Cause.BREAK, 0, 10),)


def test_a_changeover_done_before_the_order_arrives_holds_nothing_up():
    jobs = [job("A", step(1)), job("B", step(1), release=4)]
    shop = read({"changeovers": [{"time": 5}], "jobs": jobs})
    assert holdups(dispatched(shop))[1].waits == (
        (Cause.RELEASE, NONE, 4),
        (Cause.CHANGEOVER, 0, 2),
    )


def test_needless_waiting_is_told_from_time_that_has_gone_by():
    schedule = Schedule(read({"jobs": [job("A", step(1))]}), np.array([0]), np.array([10]))
    assert holdups(schedule)[0].waits == ((Cause.SLACK, NONE, 10),)
    assert holdups(as_of(schedule, 7))[0].waits == ((Cause.PAST, NONE, 7), (Cause.SLACK, NONE, 3))


SAW = {"name": "Saw", "operators": ["Setter"]}
DRILL = SAW | {"name": "Drill"}
OVEN = {"name": "Oven", "capacity": 2}


@pytest.mark.parametrize(
    ("jobs", "shop", "waits"),
    [
        (
            [job("A", step(7, "Drill")), job("B", step(1))],
            {"machines": [SAW, DRILL], "operators": ["Setter"]},
            "7 for an operator for Saw",
        ),
        (
            [job("B", step(5))],
            {"machines": [SAW | {"breaks": [[2, 4]]}],
             "operators": [{"name": "Setter", "breaks": [[2, 9]]}]},
            "5 for an operator for Saw and 2 for breaks of Saw",
        ),
        (
            [job("A", step(7, "Drill", tools=["Jig"])), job("B", step(1, tools=["Jig"]))],
            {"tools": ["Jig"]},
            "7 for tool Jig",
        ),
        (
            [job("A", step(1, "Oven"), release=6, family="f"),
             job("B", step(1, "Oven"), family="f")],
            {"machines": [OVEN], "shared": [1]},
            "6 for its load on Oven to fill",
        ),
        (
            [job("B", step(100, name="Cut", overlap=0.2), step(50, "Drill"))],
            {},
            "40 for pieces from operation Cut",
        ),
        (
            [job("A", step(5)), job("B", step(1))],
            {"machines": [SAW | {"breaks": [[4, 6]]}],
             "operators": [{"name": "Setter", "breaks": [[0, 1], [3, 9]]}]},
            "12 for its turn on Saw (2 of it in breaks and 5 of it for want of an operator)",
        ),
        ([job("B", step(1, name="Cut", pin={"start": 8}))], {}, "8 for the pin of operation Cut"),
        (
            [job("B", step(10, name="Clean", max_wait=5), step(10, "Booth"))],
            {"machines": ["Saw", {"name": "Booth", "breaks": [[0, 100]]}]},
            "85 to keep the longest wait after operation Clean and 5 for breaks of Booth",
        ),
    ],
)  # fmt: skip
def test_the_waits_for_people_tools_and_processes(jobs, shop, waits):
    schedule = in_order(*jobs, **shop)
    assert Reasons(Timeline(schedule)).why_late(len(jobs) - 1) == f"Waited {waits}."
    assert_adds_up(schedule)


def test_a_skill_that_has_a_name_is_named():
    crew = {0: Crew([0], skill="Sawing")}
    stated = StatedRules(operators=["Setter"], operator_breaks={0: [(0, 4)]}, machine_crew=crew)
    schedule = any_plan(with_rules(Instance.from_jobs([[{0: 1}]]), stated), seed=0)
    assert Reasons(Timeline(schedule)).why_late(0) == "Waited 4 for an operator with skill Sawing."


def test_an_operations_own_release_is_told_from_its_jobs():
    schedule = in_order(job("A", step(12, "Drill")), job("B", step(1), step(2, "Drill", release=9)))
    assert Reasons(Timeline(schedule)).why_late(1) == (
        "Operation 2 released at 9, then waited 3 for its turn on Drill."
    )


def test_after_now_it_may_still_have_to_wait_for_an_operator():
    operators = [{"name": "Setter", "breaks": [[5, 20]]}]
    shop = read({"machines": [SAW], "operators": operators, "jobs": [job("A", step(1))]})
    schedule = Schedule(shop, np.array([0]), np.array([20]), Turns(*np.array([[0, 0, 20, 21]]).T))
    assert holdups(as_of(schedule, 7))[0].waits == ((Cause.OPERATOR, 0, 13), (Cause.PAST, NONE, 7))


@pytest.mark.parametrize("manned", [0, 1])
def test_a_past_before_time_0_waited_for_no_operator(manned):
    stated = StatedRules(operators=["Setter"], machine_crew={manned: Crew([0])})
    shop = with_rules(Instance.from_jobs([[{0: 2, 1: 2}] * 2]), stated)
    both, start = np.arange(2), np.array([-9, -4])
    turns = Turns(both, 0 * both, start, start + 2)
    shop = with_past(shop, 5, Begun(both, 0 * both, start, start + 2, turns))
    assert holdups(Schedule(shop, 0 * both, start, turns)) == [
        HoldUp(-9, 4, ((Cause.PAST, NONE, 3),))
    ]


@pytest.mark.parametrize("seed", range(60))
def test_the_parts_add_up_under_people_tools_and_processes(seed):
    schedule = any_plan(resource_shop(seed), seed)
    assert_adds_up(schedule)
    assert_adds_up(as_of(schedule, schedule.makespan_ticks + 1))


def assert_adds_up(schedule):
    for holdup, finish in zip(holdups(schedule), schedule._job_end_ticks, strict=True):
        assert all(wait.ticks > 0 for wait in holdup.waits) and holdup.work >= 0
        assert holdup.since + holdup.work + sum(wait.ticks for wait in holdup.waits) == finish


@pytest.mark.parametrize("seed", range(30))
def test_the_parts_add_up_to_the_finish(seed):
    schedule = dispatched(
        generate(6, 3, operations=(1, 4), durations=(0, 5), seed=seed, **EVERY_RULE)
    )
    assert_adds_up(schedule)
    assert_adds_up(as_of(schedule, schedule.makespan + 1))


@pytest.mark.parametrize("seed", range(10))
def test_a_schedule_without_needless_waits_has_a_cause_for_each(seed):
    schedule = dispatched(generate(6, 3, durations=(1, 5), seed=seed, **EVERY_RULE))
    assert not any(holdup.waited(Cause.SLACK) for holdup in holdups(schedule))


@pytest.mark.parametrize("seed", range(30))
def test_they_add_up_after_a_past_that_broke_every_rule(seed):
    shop, rng = (
        generate(5, 2, operations=(1, 4), seed=seed, **EVERY_RULE),
        np.random.default_rng(seed),
    )
    machine, start, length = rng.integers([0, -20, 0], [2, 40, 15], (shop.num_operations, 3)).T
    begun = Begun(np.arange(shop.num_operations), machine, start, start + length)
    assert_adds_up(Schedule(with_past(shop, 40, begun), machine, start))


@pytest.mark.parametrize(
    ("jobs", "reason"),
    [
        (
            [job("B", step(60), release=1440, due=1460)],
            "Waited 1 d for its release on Tue 5 Jan 06:00, too late for its 1 h of work.",
        ),
        (
            [job("A", step(1500)), job("B", step(60), release=1440, due=1510)],
            "Released on Tue 5 Jan 06:00, then waited 1 h for its turn on Saw.",
        ),
        ([job("B", step(90), due=60)], "Its 1 h 30 min of work cannot be done in time."),
        ([job("B", step(90), due=0)], "Already due when the plan begins."),
        (
            [job("B", step(1, name="Glue", lag=600), step(1), due=60)],
            "Waited 10 h for the lag after operation Glue.",
        ),
        (
            [job("A", step(50)), job("Axle", step(5)), job("B", step(1), after=["Axle"], due=9)],
            "Waited 55 min for part Axle (which waited 50 min for its turn on Saw).",
        ),
        (
            [job("B", *(step(1, lag=lag) for lag in (5, 4, 3, 2, 1, 0)), due=9)],
            "Waited 5 min for the lag after operation 1, 4 min for the lag after operation 2, "
            "3 min for the lag after operation 3 and 3 min in shorter waits.",
        ),
    ],
)
def test_reasons_in_words(jobs, reason):
    schedule = dispatched(dated(read({"jobs": jobs})))
    assert Reasons(Timeline(schedule)).why_late(len(jobs) - 1) == reason
