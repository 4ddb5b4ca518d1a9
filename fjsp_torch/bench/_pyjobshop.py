"""PyJobShop on CP-SAT, the open alternative for shops with rules. It is an optional extra."""

from __future__ import annotations

import multiprocessing
from importlib.util import find_spec
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._kernels.timing import timed
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch.bench import _pyjobshop_operators
from fjsp_torch.bench._journal import NOT_MODELLED

# PyJobShop may overrun its limit by this much. Building a large plant's model would take hours.
BUILDING_SECONDS = 60
_OBJECTIVES = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "flow_time": "weight_total_flow_time",
}
_MODELLED = {
    *("releases", "due dates", "precedence graphs", "lags", "longest waits"),
    *("changeovers", "breaks", "operators"),
}


class Answer(NamedTuple):
    schedule: Schedule | None
    remark: str | None = None


def require_pyjobshop() -> None:
    if not find_spec("pyjobshop"):
        raise InputError(
            'PyJobShop is not installed. Install the "bench" extra: pip install ".[bench]" in the '
            "checkout, or leave pyjobshop out of --solvers"
        )


def unmodelled(instance: Instance) -> list[str]:
    """The shop's rules that are not in the model. PyJobShop has no loads and no handovers."""
    rules = rules_of(instance)
    with_operators = {
        "handovers": rules.calendars.last_break_end or rules.operator_calendars.last_break_end,
        "attended changeovers": rules.changeovers,
        "unattended work": (rules.attended != NEVER).any(),
    }
    return [
        *(kind for kind, holds in with_operators.items() if holds and rules.has_operators),
        *(kind for kind in rules.in_force if kind not in _MODELLED),
    ]


def solve_apart(instance: Instance, objective: Objective, **setting: Any) -> Answer:
    """`solve` in a process of its own, since nothing else can stop it while it builds its model."""
    if missing := unmodelled(instance):
        return Answer(None, f"{NOT_MODELLED} ({', '.join(missing)})")
    context = _processes()
    answers, sender = context.Pipe(duplex=False)
    child = context.Process(target=_send, args=(sender, instance, objective), kwargs=setting)
    child.start()
    sender.close()
    try:
        if answers.poll(setting["time_limit"] + BUILDING_SECONDS):
            return answers.recv()
        return Answer(None, f"stopped {BUILDING_SECONDS} s after its limit")
    except EOFError:
        return Answer(None, "failed or ran out of memory")
    finally:
        child.kill()
        child.join()


def solve(
    instance: Instance, objective: Objective, *, time_limit: float, workers: int, seed: int
) -> Answer:
    """The time limit is all the solver's: building the model is not counted.

    PyJobShop lets a changeover go on through a break. A schedule that our check refuses keeps its
    machines and their orders, and is timed again by the rules.
    """
    model, operator_of_mode = _model(instance, objective)
    result = model.solve(
        time_limit=time_limit, display=False, num_workers=workers, random_seed=seed % 2**31
    )
    tasks = result.best.tasks[: instance.num_operations]
    if not tasks:
        return Answer(None)
    rows = [(min(task.resources), task.mode, task.start, task.end) for task in tasks]
    assignment, mode, start, end = np.array(rows).T  # The machines are the first resources.
    turns = _pyjobshop_operators.turns(instance, operator_of_mode[mode], start, end)
    try:
        return Answer(Schedule(instance, assignment, start, turns))
    except InputError:
        in_order = np.lexsort((end, start))
        return Answer(timed(instance, assignment, in_order), "infeasible until timed again")


def _processes() -> Any:
    """Uses a fork server where there is one, which saves each run some seconds of imports."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    multiprocessing.set_forkserver_preload([__name__, "pyjobshop"])
    return multiprocessing.get_context("forkserver")


def _send(sender: Connection, instance: Instance, objective: Objective, **setting: Any) -> None:
    sender.send(solve(instance, objective, **setting))


def _model(instance: Instance, objective: Objective) -> tuple[Any, Ints]:
    """Gives PyJobShop's model, and the operator of each of its modes."""
    from pyjobshop import Model

    model, rules = Model(), rules_of(instance)
    for machine in range(instance.num_machines):
        model.add_machine(breaks=list(map(tuple, rules.calendars.breaks(machine).tolist())))
    for weight, release, due in np.column_stack([rules.weight, rules.release, rules.due]).tolist():
        model.add_job(weight, release, due_date=due)
    may_pause = rules.pauses & (rules.calendars.last_break_end > 0)
    for job, earliest, pauses in np.column_stack(
        [instance.job, rules.earliest, may_pause]
    ).tolist():
        model.add_task(model.jobs[job], earliest_start=earliest, allow_breaks=bool(pauses))

    tasks, lag = model.tasks, rules.lag.tolist()
    operator_of_mode = _pyjobshop_operators.add_modes(model, instance)
    for earlier, later in rules.precedence.arcs.tolist():
        model.add_end_before_start(tasks[earlier], tasks[later], lag[earlier])
    for earlier, later in rules.precedence.within.tolist():
        if (most := int(rules.max_wait[earlier])) != NEVER:
            model.add_start_before_end(tasks[later], tasks[earlier], -most)
    for machine in np.unique(instance.option_machine) if rules.changeovers else ():
        queue = instance.option_operation[instance.option_machine == machine]
        _add_changeovers(model, instance, machine, queue)
    model.set_objective(**{_OBJECTIVES[objective.name]: 1})
    return model, operator_of_mode


def _add_changeovers(model: Any, instance: Instance, machine: Any, queue: Ints) -> None:
    """The machine's first family is an instant task at its first moment of work."""
    rules, resource = rules_of(instance), model.resources[machine]
    tasks, family = [model.tasks[operation] for operation in queue], rules.family[queue]
    before = list(zip(tasks, family, strict=True))
    if rules.machine_family[machine] != ANY:
        opens = int(rules.calendars.resume(machine, rules.machine_ready[machine]))
        first = model.add_task(earliest_start=opens, latest_start=opens)
        model.add_mode(first, resource, 0)
        before.append((first, rules.machine_family[machine]))
    for earlier, its_family in before:
        needed = rules.changeovers.ticks(machine, its_family, family).tolist()
        for later, ticks in zip(tasks, needed, strict=True):
            if ticks and later is not earlier:
                model.add_setup_time(resource, earlier, later, ticks)
