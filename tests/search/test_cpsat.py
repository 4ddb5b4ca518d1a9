import itertools
import signal
import sys
import threading

import pytest

from fjsp_torch import InputError, Instance, generate
from fjsp_torch._search.cpsat import require_ortools, run_cpsat
from tests.report.shops import greedy

HARD = generate(20, 8, operations=(8, 8), options=(1, 2), durations=(1, 99), seed=3)


def run(instance, **options):
    return run_cpsat(instance, **{"time_limit": 60, "workers": 1, "seed": 0} | options)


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


def test_without_ortools_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    with pytest.raises(InputError, match='"exact" extra'):
        require_ortools()
