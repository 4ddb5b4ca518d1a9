"""The lower level alone, for people who bring their own batches of shops or of assignments."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import torch

from fjsp_torch._conf import DEFAULT
from fjsp_torch._formats.place import listed
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._ops.cores import available_threads
from fjsp_torch._ops.cpu import MOST_THREADS
from fjsp_torch._ops.shop import Shop, is_ruled
from fjsp_torch._ops.shops import Shops
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective, require_objective
from fjsp_torch._search.core.evaluation import Evaluation
from fjsp_torch._search.core.evaluator import Evaluator
from fjsp_torch._search.core.given import as_tensor, chosen_inner, evaluated
from fjsp_torch._search.core.parameters import one_of, whole
from fjsp_torch._search.core.priorities import RULES, dispatching_by
from fjsp_torch._search.driver.options import require_instance
from fjsp_torch._search.driver.supervision import supervised

# A call is brief if its rows have few operations in all, and that number times the steps is small
# too. It then ends too soon to need Ctrl-C, and a thread of its own would take longer than the
# work.
_BRIEF_OPERATIONS, _BRIEF_WORK = 30_000, 10_000_000
_HOST = torch.device("cpu")

Source = Instance | Shops


def evaluate(
    instance: Source | Sequence[Instance],
    assignments: Any,
    inner: str | Mapping[str, Any] = DEFAULT["inner"],
    *,
    start: Any = None,
    steps: int | None = None,
    seed: Any = DEFAULT["seed"],
    objective: str = DEFAULT["objective"],
    p: int | None = None,
    backend: str = DEFAULT["backend"],
    threads: int | None = DEFAULT["threads"],
) -> Evaluation:
    """Schedule each assignment, in one shop or each in its own.

    Args:
        instance: One shop for all rows, or `Shops` with one for each row.
        assignments: [batch, operations], the machine of each: a tensor, an array or nested lists.
        inner: "none" only times the order of `start`, and "insa" builds one if there is none.
            "tsab" and "tsab_full" improve the order, and "tabu" changes machines too.
        start: [batch, operations], times or any other numbers. Machines take operations in their
            order, but an operation is held back until its predecessors have come.
        steps: The number of steps of `inner`'s search, in place of its default.
        seed: The seed of "tabu": one number for all rows, or [batch].
        p: The most rows in one call of a kernel; all, by default.
        backend: "torch" runs on the assignments' device, and "auto" takes a GPU if they are on it.
    """
    source, given = _source(instance), as_tensor("assignments", assignments)
    chosen = chosen_inner(inner, steps)
    goal, evaluator = _prepared(source, objective, given.device, p, backend, threads)
    return _interruptibly(
        lambda: evaluated(source, goal, evaluator, given, chosen, start, seed=seed),
        evaluator,
        operations=given.numel(),
        steps=getattr(chosen, "steps", 0),
    )


def dispatch(
    instance: Source | Sequence[Instance],
    rule: str = "mwkr",
    *,
    objective: str = DEFAULT["objective"],
    backend: str = DEFAULT["backend"],
    threads: int | None = DEFAULT["threads"],
) -> Evaluation:
    """A schedule for each shop by a dispatching rule: "spt", "mwkr", "mor" or "fifo".

    Of the operations that can start soonest, the rule picks one. It goes to the machine where it
    ends soonest. The results are on the device of `Shops`, or else on the host.
    """
    source = _source(instance)
    one_of("rule", rule, RULES)
    device, rows = (source.device, len(source)) if isinstance(source, Shops) else (_HOST, 1)
    goal, evaluator = _prepared(source, objective, device, None, backend, threads)
    shop = evaluator.shop
    return _interruptibly(
        lambda: Evaluation(
            source, shop, evaluator.scheduled(dispatching_by(rule, shop)), device, goal
        ),
        evaluator,
        operations=rows * shop.operations,
        steps=0,
    )


def _source(given: Any) -> Source:
    if isinstance(given, list | tuple):
        return Shops(given)
    if not isinstance(given, Shops):
        require_instance(given)
    return given


def _prepared(
    source: Source,
    objective: str,
    near: torch.device,
    p: int | None,
    backend: str,
    threads: int | None,
) -> tuple[Objective | None, Evaluator]:
    """`near` is the device that the caller's tensors are on."""
    require_objective(objective)
    threads = available_threads() if threads is None else whole("threads", threads, 1, MOST_THREADS)
    # Measuring which device is faster would take longer than most batches do.
    wanted = "cpu" if backend == "auto" and near.type != "cuda" else backend
    if isinstance(source, Shops):
        if objective not in ("auto", "makespan"):
            raise InputError(
                f"objective: Shops have only the makespan; for {objective}, give one shop"
            )
        chosen = Backend.choose(wanted, threads, near, of_shops=True)
        goal, shop = None, source._on(chosen.device)
    else:
        objectives, copies = _kept_for_evaluate(source)
        if objective not in objectives:
            goal = Objective.of(source, objective)
            objectives[objective] = goal, is_ruled(source, goal)
        goal, ruled = objectives[objective]
        chosen = Backend.choose(wanted, threads, near, ruled=ruled)
        if (objective, chosen.device) not in copies:
            copies[objective, chosen.device] = Shop.of(source, chosen.device, goal)
        shop = copies[objective, chosen.device]
    most = LARGEST if p is None else whole("p", p, 1)
    return goal, Evaluator(shop, chosen, most, chosen.halt_flag())


@computed_once
def _kept_for_evaluate(
    instance: Instance,
) -> tuple[dict[str, tuple[Objective, bool]], dict[tuple[str, torch.device], Shop]]:
    """Gives two caches: the shop's objectives, and its tensors for each objective and device.

    Each objective comes with whether it needs the kernels for rules.
    """
    return {}, {}


def _interruptibly(
    work: Callable[[], Evaluation], evaluator: Evaluator, operations: int, steps: int
) -> Evaluation:
    """Does the work so that Ctrl-C can end it, and warns of what its schedules miss."""
    steps += evaluator.shop.operations  # INSA takes a step for each operation.
    if operations <= _BRIEF_OPERATIONS and operations * steps <= _BRIEF_WORK:
        found = work()
    else:
        if evaluator.backend.name == "cuda":  # The worker's thread has a stream of its own.
            torch.cuda.current_stream(evaluator.backend.device).synchronize()
        found = supervised(work, evaluator.backend, lambda: 0.1, lambda: evaluator.halt.fill_(1))
    if evaluator.shop.is_listed and found._objective:
        _warn_of_misses(found._schedules.cost >> found._objective.value_bits > 0)
    return found


def _warn_of_misses(misses: torch.Tensor) -> None:
    """`misses` is [batch], true for a candidate that misses a pin or a longest wait."""
    if rows := misses.nonzero()[:, 0].tolist():
        message = (
            f"{len(rows):,} of {len(misses):,} schedules miss a pin or a longest wait, "
            f"in rows {listed([str(row) for row in rows])}"
        )
        warnings.warn(message, InputWarning, stacklevel=4)
