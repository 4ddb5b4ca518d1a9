"""Plain shops as the dense tables of times that learning libraries use, and as padded arrays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.errors import InputError

_NOISE = 1e-11  # what arithmetic in float64 leaves behind, as in ticks.py


class Padded(NamedTuple):
    """The arrays of an `Instance`, with a row for each shop.

    The first two are padded by repeating their last entries, and the next two with zeros.
    """

    first_operation: Ints  # [shops, jobs + 1]
    first_option: Ints  # [shops, operations + 1]
    option_machine: Ints  # [shops, options]
    option_ticks: Ints  # [shops, options]
    decimals: Ints  # [shops]
    machines: Ints  # [shops]

    @classmethod
    def from_dense(cls, times: Any, job_lengths: Any, is_batch: bool) -> Padded:
        """Build from the tables of times, [operations, machines], and of job lengths, [jobs].

        With `is_batch`, both have a further first axis of shops.
        """
        times = _array("times", times, ["batch"] * is_batch + ["operations", "machines"])
        lengths = _array("job_lengths", job_lengths, ["batch"] * is_batch + ["jobs"])
        _require("times", times, np.isfinite(times), "is not a number; 0 stands for cannot run")
        _require("times", times, times >= 0, "is negative; 0 stands for cannot run")
        most = limits.MAX_TOTAL_TICKS
        _require("times", times, times <= np.float64(most), f"is over {most:,}; use a larger unit")
        is_count = (
            (lengths >= 0) & (lengths <= limits.MAX_OPERATIONS) & (lengths.round() == lengths)
        )
        _require("job_lengths", lengths, is_count, "is not a number of operations")
        if times.shape[:-2] != lengths.shape[:-1]:
            raise InputError(f"times has {len(times)} shops, and job_lengths has {len(lengths)}")
        lengths, option_counts = lengths.astype(np.int64), np.count_nonzero(times, -1)
        _require_a_row_for_each_operation(option_counts > 0, lengths.sum(-1))
        options = option_counts.sum(-1).reshape(-1)
        limits.require_at_most(times.shape[-2], limits.MAX_OPERATIONS, "operations")
        limits.require_at_most(times.shape[-1], limits.MAX_MACHINES, "machines")
        limits.require_at_most(int(options.max()), limits.MAX_OPTIONS, "options")

        ticks, decimals = _in_ticks(times)
        lengths, option_counts = np.atleast_2d(lengths, option_counts)
        lengths = np.take_along_axis(lengths, (lengths == 0).argsort(1, kind="stable"), 1)
        option_machine, option_ticks = np.zeros((2, len(options), options.max()), np.int64)
        is_option, places = np.arange(options.max()) < options[:, None], np.flatnonzero(times)
        option_machine[is_option] = places % times.shape[-1]
        option_ticks[is_option] = ticks.flat[places]
        return cls(
            np.pad(lengths.cumsum(1), ((0, 0), (1, 0))),
            np.pad(option_counts.cumsum(1), ((0, 0), (1, 0))),
            option_machine,
            option_ticks,
            decimals.reshape(-1),
            machines=np.full(len(options), times.shape[-1]),
        )

    def to_dense(self) -> tuple[np.ndarray, Ints]:
        """The times, [shops, operations, machines], and the job lengths, [shops, jobs].

        The times are int64 or float64.
        """
        counts = np.diff(self.first_option)
        is_option = np.arange(self.option_ticks.shape[1]) < self.first_option[:, -1:]
        if not self.option_ticks[is_option].all():
            raise InputError("a duration of 0 has no dense form, in which 0 stands for cannot run")
        ticks = np.zeros((counts.size, self.machines.max()), np.int64)
        row = np.arange(counts.size).repeat(counts.ravel())
        ticks[row, self.option_machine[is_option]] = self.option_ticks[is_option]
        ticks = ticks.reshape(*counts.shape, -1)
        times = ticks / 10 ** self.decimals[:, None, None] if self.decimals.any() else ticks
        return times, np.diff(self.first_operation)

    def rows(self, index: Any) -> Padded:
        return Padded(*(array[index] for array in self))


def _array(name: str, given: Any, axes: list[str]) -> np.ndarray:
    if hasattr(given, "detach"):  # a tensor, on any device; numpy has no bfloat16
        given = given.detach().cpu()
        given = given.float() if "bfloat" in str(given.dtype) else given
    wanted = f"{name}: expected numbers of shape [{', '.join(axes)}]"
    try:
        array = np.asarray(given)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{wanted}: {error}") from None
    if array.dtype.kind not in "iuf" or array.ndim != len(axes) or not array.size:
        raise InputError(f"{wanted}, found {array.dtype} of shape {list(array.shape)}")
    return array


def _first(is_wrong: Bools) -> tuple[tuple[int, ...], str]:
    """The first true entry's index, and that as a subscript."""
    place = np.argwhere(is_wrong)[0].tolist()
    return tuple(place), str(place or "")


def _require(name: str, values: np.ndarray, holds: Bools, fault: str) -> None:
    if not holds.all():
        place, subscript = _first(~holds)
        raise InputError(f"{name}{subscript}: {values[place]!s} {fault}")


def _require_a_row_for_each_operation(can_run: Bools, operations: Ints) -> None:
    """Check the times against the job lengths.

    `can_run` is [..., rows], and `operations` is [...].
    """
    rows, operations = can_run.shape[-1], np.asarray(operations)
    fits = (operations > 0) & (operations <= rows)
    _require("job_lengths", operations, fits, f"operations in all, but times has {rows} rows")
    if (is_wrong := can_run != (np.arange(rows) < operations[..., None])).any():
        place, subscript = _first(is_wrong)
        count = f"job_lengths gives {operations[place[:-1]]} operations"
        if can_run[place]:
            raise InputError(f"times{subscript}: {count}, so this row is padding and must be 0")
        raise InputError(
            f"times{subscript}: no machine can run this operation; {count}, "
            "and any padding comes after all of them"
        )


def _in_ticks(times: np.ndarray) -> tuple[Ints, Ints]:
    """The times in ticks, and the decimals of a tick for each shop.

    Those are the fewest that give the shop's times back in their own precision.
    """
    ticks, decimals = times.astype(np.int64), np.zeros(times.shape[:-2], np.int64)
    while times.dtype.kind == "f":
        scale = 10 ** decimals[..., None, None]
        ticks = (times.astype(np.float64) * scale).round().astype(np.int64)
        back = ticks / scale
        is_exact = (back.astype(times.dtype) == times) | (abs(back - times) <= _NOISE)
        is_exact &= (ticks > 0) == (times > 0)
        if is_exact.all():
            break
        decimals = np.asarray(decimals + ~is_exact.all((-2, -1)))
        is_allowed = is_exact | (decimals <= limits.MAX_DECIMALS)[..., None, None]
        _require("times", times, is_allowed, "has too many decimals; round the times")
    total = np.asarray(ticks.max(-1).sum(-1, np.float64))
    fault = "in all is too long for its decimals; round the times or use a larger unit"
    _require("times", np.asarray(total / 10**decimals), total <= limits.MAX_TOTAL_TICKS, fault)
    return ticks, decimals
