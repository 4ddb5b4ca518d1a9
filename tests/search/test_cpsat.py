import itertools
import math
import signal
import sys
import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import InputError, InputWarning, Instance, Schedule, generate
from fjsp_torch._kernels.timing import timed
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._search.exact.cpsat import library, require_ortools, run_cpsat, running
from fjsp_torch._search.exact.cpsat.domains import Domains
from fjsp_torch._search.exact.cpsat.model import Model
from tests.brute_force import optima
from tests.brute_force_ticks import best_plan, figures_of
from tests.report.shops import greedy
from tests.ruled_shops import resource_shops, ruled_shops, tiny_resource_shops, tiny_ruled_shops

HARD = generate(20, 8, operations=(8, 8), options=(1, 2), durations=(1, 99), seed=3)


def outcome(instance, objective="auto", **options):
    options = {"time_limit": 60, "workers": 1, "seed": 0} | options
    return run_cpsat(instance, Objective.of(instance, objective), **options)


def run(instance, **options):
    return outcome(instance, **options)[:2]


def rank(schedule, objective):
    cost = Objective.of(schedule.instance, objective).cost(schedule._job_end_ticks)
    return cost, schedule.makespan_ticks


def one_by_one(instance):
    """A poor schedule: each operation on its first machine, in any order that precedence allows."""
    order = rules_of(instance).precedence.order
    machines = instance.option_machine[instance.first_option[:-1]]
    return timed(instance, machines, order)


def optimum(instance):
    """Tries every order of the operations with every assignment."""
    jobs = instance.to_jobs()

    def makespans(order):
        chains = [iter(job) for job in jobs]
        for choice in itertools.product(*(next(chains[job]).items() for job in order)):
            job_free, machine_free = [0] * len(jobs), [0] * instance.num_machines
            for job, (machine, duration) in zip(order, choice, strict=True):
                end = max(job_free[job], machine_free[machine]) + duration
                job_free[job] = machine_free[machine] = end
            yield max(job_free)

    return min(min(makespans(order)) for order in set(itertools.permutations(instance.job)))


@pytest.mark.parametrize("seed", range(20))
def test_proves_the_brute_force_optimum(seed):
    shop = generate(3, 3, operations=(1, 2), options=(1, 2), durations=(0, 4), seed=seed)
    schedule, bound = run(shop, hint=greedy(shop) if seed % 2 else None)
    assert schedule.makespan == bound == optimum(shop)


@settings(max_examples=40)
@given(tiny_ruled_shops(), st.booleans())
def test_finds_the_best_schedule_under_any_rules_and_proves_only_what_is_true(shop, is_hinted):
    ours, anyones = optima(shop), optima(shop, any_tie_order=True)
    for objective, least in anyones.items():
        found = outcome(shop, objective, hint=one_by_one(shop) if is_hinted else None)
        assert rank(found.schedule, objective) == ours[objective]
        assert found[1:] == (least[0], ours[objective] == least, True)


objectives = st.sampled_from(["makespan", "tardiness", "flow_time"])


@settings(max_examples=40)
@given(tiny_resource_shops(), objectives, st.booleans())
def test_with_people_and_processes_its_bound_holds_and_its_proof_is_true(shop, name, is_hinted):
    found = outcome(shop, name, hint=one_by_one(shop) if is_hinted else None)
    rules = rules_of(shop)
    least = best_plan(shop, name, any_tie_order=True).figures
    ours = figures_of(found.schedule, Objective.of(shop, name))
    assert found.is_finished and found.bound <= least[1]
    assert ours == least if found.is_optimal else ours >= least
    is_relaxed = rules.changeovers or (
        rules.has_operators and (rules.has_overlaps or rules.has_loads)
    )
    assert found.is_optimal or is_relaxed


def test_no_proof_where_only_changeovers_without_an_operator_reach_the_bound():
    stated = StatedRules(
        operators=["Setter"],
        machine_crew=dict.fromkeys([0, 1], Crew([0])),
        machine_family=dict.fromkeys([0, 1], "z"),
        changeovers=[Changeover(None, None, None, 3)],
    )
    found = outcome(with_rules(Instance.from_jobs([[{0: 2}], [{1: 2}]]), stated))
    assert (found.schedule.makespan, *found[1:]) == (10, 7, False, True)


def test_it_hands_work_over_at_a_change_of_shift():
    stated = StatedRules(
        operators=["Early", "Late"],
        machine_crew={0: Crew([0, 1])},
        operator_breaks={0: [[480, 1440]], 1: [[0, 480]]},
    )
    found = outcome(with_rules(Instance.from_jobs([[{0: 600}]]), stated))
    turns = [tuple(turn.values()) for turn in found.schedule.rows()[0]["operators"]]
    assert found.is_optimal and turns == [("Early", 0, 480), ("Late", 480, 600)]


def test_pins_that_cannot_all_be_kept_are_missed_by_the_least():
    plain = Instance.from_jobs([[{0: 9}], [{0: 2}]])
    shop = with_rules(plain, StatedRules(pin_start={0: 0, 1: 1}))
    hint = Schedule(shop, [0, 0], [0, 9])
    assert outcome(shop, hint=hint).schedule.start_ticks.tolist() == [2, 0]


@pytest.mark.parametrize(
    ("begun", "makespan"),
    [
        ({"booked": np.array([[0, 0, 3]])}, 7),
        ({"tools_held": np.array([[0, 5]])}, 9),
        ({"last_share": np.array([WHOLE // 2]), "last_share_from": np.array([6])}, 8),
    ],
)
def test_it_allows_for_work_that_has_begun(begun, makespan):
    stated = StatedRules(
        operators=["A"], machine_crew={0: Crew([0])}, tools=["Jig"], needs={0: [0]}
    )
    shop = with_rules(Instance.from_jobs([[{0: 4}]]), stated)
    schedule, bound = run(replace(shop, _rules=replace(shop._rules, **begun)))
    assert schedule.makespan == bound == makespan


@settings(max_examples=50)
@given(ruled_shops(4, 3, 3) | resource_shops(4, 3, 3), objectives)
def test_the_hint_is_a_whole_solution_of_the_model(shop, name):
    hint, objective = one_by_one(shop), Objective.of(shop, name)
    model = Model(shop, Domains.of(shop, objective, hint), hint, numbered_ties=True)
    list(model.build())
    missed, cost = model.missed(), model.cost(objective)
    assert len(model.cp.proto.solution_hint.vars) == len(model.cp.proto.variables)
    solver = require_ortools().CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.status_name(solver.solve(model.cp)) == "OPTIMAL"
    assert (solver.value(missed), solver.value(cost)) == figures_of(hint, objective)[:2]


def test_no_proof_where_only_another_order_of_tied_zero_durations_reaches_the_bound():
    changeovers = [Changeover(None, "J1", "J2", 5)]
    shop = with_rules(
        Instance.from_jobs([[{0: 0}], [{0: 0}]]), StatedRules(changeovers=changeovers)
    )
    schedule, bound, is_optimal, is_finished = outcome(shop)
    assert (schedule.makespan, bound, is_optimal, is_finished) == (1, 0, False, True)


def test_a_changeover_pauses_for_a_break():
    stated = StatedRules(changeovers=[Changeover(None, None, None, 3)], breaks={0: [[3, 10]]})
    schedule, bound = run(with_rules(Instance.from_jobs([[{0: 2}], [{0: 2}]]), stated))
    assert schedule.makespan == bound == 14


def test_the_makespan_breaks_ties_but_never_outweighs_tardiness():
    plain = Instance.from_jobs([[{0: 1}, {1: 9}], [{0: 5}], [{0: 3}]])
    found = outcome(with_rules(plain, StatedRules(due={1: 5})))
    assert (found.schedule.tardiness, found.schedule.makespan, found.is_optimal) == (0, 15, True)


def test_a_zero_duration_cannot_slip_inside_another_operation():
    schedule, bound = run(Instance.from_jobs([[{0: 10}], [{1: 5}, {0: 0}, {1: 5}]]))
    assert schedule.makespan == bound == 15


def test_the_bound_is_in_ticks():
    schedule, bound = run(Instance.from_jobs([[{0: 1.25}], [{0: 0.5}]]))
    assert (schedule.makespan, bound) == (1.75, 175)


def test_callbacks_get_strict_improvements_in_the_calling_thread():
    shop = generate(6, 4, operations=(4, 4), seed=2)
    hint, makespans, bounds, threads = greedy(shop), [], [], set()

    def on_schedule(schedule):
        makespans.append(schedule.makespan)
        threads.add(threading.current_thread())

    schedule, bound = run(shop, hint=hint, on_schedule=on_schedule, on_bound=bounds.append)
    assert makespans == sorted(set(makespans), reverse=True) and makespans[0] < hint.makespan
    assert bounds == sorted(set(bounds))
    assert makespans[-1] == schedule.makespan == bound == bounds[-1]
    assert threads == {threading.current_thread()}


def test_no_operation_waits_needlessly():
    schedule, _ = run(generate(6, 4, operations=(4, 4), seed=2))
    assert set(schedule.start_ticks) <= {0, *schedule.end_ticks}


def test_with_no_time_the_hint_and_the_bound_come_back():
    hint = greedy(HARD)
    assert run(HARD, time_limit=0, hint=hint, lower_bound=7) == (hint, 7)
    assert run(HARD, time_limit=0) == (None, 0)


def test_stop_ends_the_search_and_ctrl_c_stays_with_python():
    stop, signals = threading.Event(), []

    def on_schedule(schedule):
        if not stop.is_set():
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, lambda number, _: (signals.append(number), stop.set()))
    try:
        schedule, bound = run(HARD, workers=2, stop=stop, on_schedule=on_schedule)
    finally:
        signal.signal(signal.SIGINT, before)
    assert signals == [signal.SIGINT]
    assert bound < schedule.makespan


def test_an_error_in_a_callback_ends_the_solver():
    threads = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        run(HARD, on_schedule=lambda schedule: 1 / 0)
    assert threading.active_count() == threads


def test_a_work_limit_gives_the_same_outcome_for_any_workers():
    hint = greedy(HARD)
    one, four = (run(HARD, time_limit=None, workers=n, work_limit=0.05, hint=hint) for n in (1, 4))
    assert one == four
    assert 0 < one[1] < one[0].makespan < hint.makespan


def test_a_solver_that_hangs_is_left_behind_and_the_hint_is_kept(monkeypatch):
    stop, released, hint = threading.Event(), threading.Event(), greedy(HARD)
    monkeypatch.setattr(running, "_PATIENCE", 0.05)
    monkeypatch.setattr(
        require_ortools().CpSolver, "solve", lambda *_: stop.set() or released.wait()
    )
    with pytest.warns(InputWarning, match="CP-SAT did not stop"):
        found = outcome(HARD, hint=hint, lower_bound=7, work_limit=1, stop=stop)
    released.set()
    assert found == (hint, 7, False, False)


@pytest.mark.parametrize(
    ("system", "loaded", "workers"),
    [("darwin", "pyarrow", 1), ("darwin", "numpy", 4), ("linux", "pyarrow", 4)],
)
def test_on_macos_pyarrow_leaves_one_worker(system, loaded, workers, monkeypatch):
    require_ortools()
    monkeypatch.setattr(library, "sys", SimpleNamespace(platform=system, modules=[loaded]))
    monkeypatch.setattr(running, "can_use_threads", library.can_use_threads.__wrapped__)
    budget = running.Budget(math.inf, None, 4, 0, threading.Event())
    assert budget.solver(size=1).parameters.num_workers == workers


def test_the_compiled_solver_is_loaded_before_the_module_that_brings_pyarrow(monkeypatch):
    asked, load = [], library.import_module
    monkeypatch.setattr(library, "import_module", lambda name: asked.append(name) or load(name))
    require_ortools.__wrapped__()
    assert [name.split(".")[-1] for name in asked] == ["ortools", "cp_model_helper", "cp_model"]


@pytest.mark.parametrize(
    ("found", "said"),
    [(None, "needs OR-Tools"), (SimpleNamespace(__version__="9.14.6206"), "newer")],
)
def test_without_a_recent_ortools_the_error_names_the_extra(found, said, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", found)
    with pytest.raises(InputError, match=rf'{said}.*"exact" extra.*"ortools>=9\.15"'):
        require_ortools.__wrapped__()
