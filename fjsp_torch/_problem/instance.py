"""A flexible job shop, held as flat arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.carried import Carried
from fjsp_torch._problem.clock import Clock
from fjsp_torch._problem.dense import Padded
from fjsp_torch._problem.earlier import EarlierPlan
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.names import unique_names
from fjsp_torch._problem.order_book import OrderBook
from fjsp_torch._problem.past import Past
from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.ticks import Time, exact_time, in_ticks

Jobs = Sequence[Sequence[Mapping[Any, Time]]]  # job -> operation -> {machine: duration}
_MAPPINGS = (dict, Mapping)  # A dict comes first, since the abstract test is slow.


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Jobs of operations, each with its options: (machine, duration) pairs; and the shop's rules.

    Build one with `read`, `from_jobs` or `from_dense`. Operations are numbered from 0, job after
    job, and an operation's options are sorted by machine. A tick is `10 ** -decimals` of the user's
    unit of time.
    """

    name: str
    first_operation: Ints  # [jobs + 1], where each job's operations begin
    first_option: Ints  # [operations + 1], where each operation's options begin
    option_machine: Ints  # [options]
    option_ticks: Ints  # [options]
    decimals: int
    job_names: tuple[str, ...]
    operation_names: tuple[str, ...]
    machine_names: tuple[str, ...]
    _rules: Rules | None = None  # None in a plain shop: see `rules_of`
    _clock: Clock | None = None  # None in a shop without dates
    _past: Past | None = None  # only in the shop of a plan that was made again
    _earlier: EarlierPlan | None = None  # likewise: the plan that it was made from
    _carried: Carried | None = None  # what that plan added to the shop's tables
    _book: OrderBook | None = None  # only in a shop that was read from tables

    @classmethod
    def from_jobs(
        cls,
        jobs: Jobs,
        *,
        name: str = "shop",
        machines: int | Sequence[str] | None = None,
        job_names: Sequence[str] | None = None,
        operation_names: Sequence[Sequence[str]] | None = None,
    ) -> Instance:
        """Build from `jobs[job][operation] = {machine: duration}`.

        A machine is a position from 0 or a name. `machines` gives their number or their names in
        order; without it, they are those that `jobs` mentions.
        """
        _require_chains(jobs)
        operations = [options for job in jobs for options in job]
        limits.require_at_most(len(operations), limits.MAX_OPERATIONS, "operations")
        limits.require_at_most(sum(map(len, operations)), limits.MAX_OPTIONS, "options")
        machine_names = _machine_names(operations, machines)
        job_names = unique_names(
            _numbered("J", len(jobs)) if job_names is None else job_names, "job"
        )
        if operation_names is None:
            operation_names = [_numbered("", len(job)) for job in jobs]
        if len(job_names) != len(jobs):
            raise InputError(f"job_names has {len(job_names)} names for {len(jobs)} jobs")
        if list(map(len, operation_names)) != list(map(len, jobs)):
            raise InputError("operation_names needs a list for each job, a name for each operation")

        option_machine, option_ticks, decimals = _flatten_options(jobs, machine_names)
        return cls(
            name=name,
            first_operation=np.cumsum([0, *map(len, jobs)]),
            first_option=np.cumsum([0, *map(len, operations)]),
            option_machine=option_machine,
            option_ticks=option_ticks,
            decimals=decimals,
            job_names=job_names,
            operation_names=tuple(map(str, chain.from_iterable(operation_names))),
            machine_names=machine_names,
        )

    @classmethod
    def from_dense(cls, times: Any, job_lengths: Any, *, name: str = "shop") -> Instance:
        """Build from `times` [operations, machines], with 0 for "cannot run", and `job_lengths`.

        They may be tensors, arrays or lists, and may be padded as for `Shops.from_dense`.
        """
        return cls._from_padded(Padded.from_dense(times, job_lengths, is_batch=False), 0, name)

    @classmethod
    def _from_padded(cls, shops: Padded, row: int, name: str) -> Instance:
        first_operation = np.unique(shops.first_operation[row])
        first_option = shops.first_option[row, : first_operation[-1] + 1].copy()
        lengths, options = np.diff(first_operation).tolist(), first_option[-1]
        return cls(
            name=name,
            first_operation=first_operation,
            first_option=first_option,
            option_machine=shops.option_machine[row, :options].copy(),
            option_ticks=shops.option_ticks[row, :options].copy(),
            decimals=int(shops.decimals[row]),
            job_names=tuple(_numbered("J", len(lengths))),
            operation_names=tuple(name for length in lengths for name in _numbered("", length)),
            machine_names=tuple(_numbered("M", shops.machines[row])),
        )

    def __post_init__(self) -> None:
        longest = np.maximum.reduceat(self.option_ticks, self.first_option[:-1])
        total = sum(longest.tolist())
        if total > limits.MAX_TOTAL_TICKS:
            raise InputError(
                f"the durations add up to {self.time(total):,}, over the limit of "
                f"{self.time(limits.MAX_TOTAL_TICKS):,} for {self.decimals} decimals; "
                "round them or use a larger unit"
            )
        if self._rules:
            self._require_room(self._rules, self._rules.horizon(self))
        for array in self._arrays:
            array.flags.writeable = False

    def _require_room(self, rules: Rules, horizon: int) -> None:
        overdue = max(0, -int(rules.due.min()))
        if max(horizon, overdue) > limits.MAX_TOTAL_TICKS:
            raise InputError(
                "with its releases, due dates, breaks, lags and changeovers the plan could span "
                f"{self.time(max(horizon, overdue)):,}, over the limit of "
                f"{self.time(limits.MAX_TOTAL_TICKS):,} for {self.decimals} decimals; "
                "round the times, use a larger unit, or count from a nearer time 0"
            )
        weights = rules.weight.tolist()
        if (
            max(weights) > limits.MAX_TOTAL_TICKS
            or sum(weights) * (horizon + overdue) > limits.MAX_COST
        ):
            raise InputError("the weights are too large or too fine; scale them down or round them")

    @property
    def num_jobs(self) -> int:
        return len(self.job_names)

    @property
    def num_operations(self) -> int:
        return len(self.operation_names)

    @property
    def num_machines(self) -> int:
        return len(self.machine_names)

    @property
    def flexibility(self) -> float:
        """The mean number of eligible machines of an operation."""
        return len(self.option_machine) / self.num_operations

    @cached_property
    def job(self) -> Ints:
        """[operations], the job of each."""
        return np.repeat(np.arange(self.num_jobs), np.diff(self.first_operation))

    @cached_property
    def option_operation(self) -> Ints:
        """[options], the operation of each."""
        return np.repeat(np.arange(self.num_operations), np.diff(self.first_option))

    def ticks_on(self, assignment: Ints) -> Ints:
        """[operations], each one's duration on its machine, or -1 where that is not eligible."""
        return self._on(assignment, self.option_ticks)

    def _option_on(self, assignment: Ints) -> Ints:
        """[operations], the option that each takes, or -1 where its machine is not eligible."""
        return self._on(assignment, np.arange(len(self.option_machine)))

    def _on(self, assignment: Ints, of_options: Ints) -> Ints:
        chosen = self.option_machine == assignment[self.option_operation]
        return np.maximum.reduceat(np.where(chosen, of_options, -1), self.first_option[:-1])

    def _label(self, operation: int) -> str:
        """The name of an operation in a message, with the name of its job."""
        job = self.job_names[self.job[operation]]
        return f"job {job} operation {self.operation_names[operation]}"

    def time(self, ticks: int) -> int | float:
        """Ticks in the user's units. A float prints as the exact decimal."""
        return int(ticks) / 10**self.decimals if self.decimals else int(ticks)

    def to_jobs(self) -> list[list[dict[int, int | float]]]:
        """The nested lists that `from_jobs` takes, with machines as positions."""
        times = map(self.time, self.option_ticks.tolist())
        options = zip(self.option_machine.tolist(), times, strict=True)
        operations = (dict(next(options) for _ in range(n)) for n in np.diff(self.first_option))
        return [[next(operations) for _ in range(n)] for n in np.diff(self.first_operation)]

    def to_dense(self) -> tuple[np.ndarray, Ints]:
        """The arrays that `from_dense` takes, without any rules."""
        parts = (*self._arrays, self.decimals, self.num_machines)
        times, job_lengths = Padded(*(np.asarray(part)[None] for part in parts)).to_dense()
        return times[0], job_lengths[0]

    @cached_property
    def _plain_rules(self) -> Rules:
        return Rules.plain(self)

    @property
    def _arrays(self) -> tuple[Ints, ...]:
        return self.first_operation, self.first_option, self.option_machine, self.option_ticks

    @property
    def _labels(self) -> tuple[object, ...]:
        return self.decimals, self.job_names, self.operation_names, self.machine_names

    def __eq__(self, other: object) -> bool:
        """Whether it is the same shop, whatever its `name` and however far its work has come."""
        if not isinstance(other, Instance):
            return NotImplemented
        same_arrays = all(map(np.array_equal, self._arrays, other._arrays))
        same_rules = (self._rules, self._clock) == (other._rules, other._clock)
        return same_arrays and same_rules and self._labels == other._labels

    def __hash__(self) -> int:
        return hash(self._labels)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name}: {self.num_jobs} jobs, {self.num_machines} machines, "
            f"{self.num_operations} operations>"
        )


def rules_of(instance: Instance) -> Rules:
    """The rules of any shop. A plain shop has the defaults, which constrain nothing."""
    return instance._rules or instance._plain_rules


def is_plain(instance: Instance) -> bool:
    """Whether it has nothing but jobs, and the makespan as its usual objective."""
    return not instance._past and not (instance._rules and instance._rules.in_force)


def _require_chains(jobs: Jobs) -> None:
    if not isinstance(jobs, Sequence) or not jobs:
        raise InputError("there are no jobs: expected a list with at least one")
    for j, job in enumerate(jobs):
        if not isinstance(job, Sequence) or not job:
            raise InputError(f"jobs[{j}]: expected a list of at least one operation")
        for i, options in enumerate(job):
            if not isinstance(options, _MAPPINGS) or not options:
                raise InputError(f"jobs[{j}][{i}]: expected {{machine: duration}}, at least one")


def _machine_names(
    operations: list[Mapping[Any, Time]], machines: int | Sequence[str] | None
) -> tuple[str, ...]:
    if machines is None:
        mentioned = list(dict.fromkeys(machine for options in operations for machine in options))
        positions = [int(machine) for machine in mentioned if isinstance(machine, Integral)]
        if 0 < len(positions) < len(mentioned):
            raise InputError("machines must be all positions or all names, not a mix")
        machines = max(positions) + 1 if positions else mentioned
    if isinstance(machines, Integral):
        limits.require_at_most(int(machines), limits.MAX_MACHINES, "machines")
        return tuple(_numbered("M", int(machines)))
    # Numbers will not do as names: in an operation they would be taken for positions.
    names: list[Any] = list(machines) if isinstance(machines, Iterable) else [machines]
    if isinstance(machines, str) or not all(isinstance(name, str) for name in names):
        raise InputError("machines: expected their number, or their names as a list of text")
    limits.require_at_most(len(names), limits.MAX_MACHINES, "machines")
    return unique_names(names, "machine")


def _flatten_options(jobs: Jobs, machine_names: tuple[str, ...]) -> tuple[Ints, Ints, int]:
    """The machine and the ticks of each option, and the number of decimals in a tick."""
    position: dict[Any, int] = {name: m for m, name in enumerate(machine_names)}
    position |= {m: m for m in range(len(machine_names))}
    operations = list(chain.from_iterable(jobs))
    try:
        machine = np.fromiter(map(position.__getitem__, chain.from_iterable(operations)), np.int64)
        ticks, decimals = in_ticks(list(chain.from_iterable(o.values() for o in operations)))
    except (KeyError, InputError):
        raise InputError(next(_faulty_options(jobs, position))) from None
    operation = np.repeat(np.arange(len(operations)), list(map(len, operations)))
    keys = operation * len(machine_names) + machine
    order = keys.argsort(kind="stable")
    if not np.diff(keys[order]).all():
        raise InputError(next(_faulty_options(jobs, position)))
    return machine[order], ticks[order], decimals


def _faulty_options(jobs: Jobs, position: dict[Any, int]) -> Iterator[str]:
    """Go through the operations one by one, to say where each fault is."""
    for j, job in enumerate(jobs):
        for i, options in enumerate(job):
            try:
                pairs = {position[m]: exact_time(time) for m, time in options.items()}
                if len(pairs) < len(options):
                    yield f"jobs[{j}][{i}]: a machine is given by name and by position"
            except KeyError as machine:
                yield f"jobs[{j}][{i}]: there is no machine {machine}"
            except InputError as error:
                yield f"jobs[{j}][{i}]: {error}"


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]
