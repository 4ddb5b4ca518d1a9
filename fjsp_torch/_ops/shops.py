"""A batch of different plain shops, which one operator call serves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any, overload

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._ops.shop import Shop
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.dense import Padded
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, is_plain


class Shops:
    """Plain shops of any sizes. Tensors about them have a row for each, padded at its end.

    `shops[i]` is an `Instance`. A slice, a mask or a list of positions gives `Shops` again.
    """

    device: torch.device  # where `to_dense` and `dispatch` put their results

    def __init__(self, instances: Iterable[Instance], device: torch.device | str = "cpu") -> None:
        given = instances_in(instances)
        if not given:
            raise InputError("shops: expected at least one Instance")
        for i, instance in enumerate(given):
            if not is_plain(instance):
                raise InputError(f"shops[{i}]: {instance.name} has rules, and Shops takes none")
        first_operation, first_option, option_machine, option_ticks = map(
            _stacked, zip(*(instance._arrays for instance in given), strict=True)
        )
        arrays = Padded(
            np.maximum.accumulate(first_operation, 1),
            np.maximum.accumulate(first_option, 1),
            option_machine,
            option_ticks,
            np.array([instance.decimals for instance in given]),
            np.array([instance.num_machines for instance in given]),
        )
        self._hold(arrays, device, given)

    @classmethod
    def from_dense(cls, times: Any, job_lengths: Any) -> Shops:
        """From `times` [batch, operations, machines] and `job_lengths` [batch, jobs].

        A time of 0 stands for "cannot run". A smaller shop is padded with rows of 0 after its
        last operation, and with jobs of length 0.
        """
        device = times.device if isinstance(times, Tensor) else "cpu"
        return cls.__new__(cls)._hold(Padded.from_dense(times, job_lengths, is_batch=True), device)

    def to_dense(self) -> tuple[Tensor, Tensor]:
        """Return the `times` and the `job_lengths` that `from_dense` takes."""
        times, job_lengths = map(torch.from_numpy, self._arrays.to_dense())
        if times.is_floating_point():
            times = times.to(widest_float(self.device))
        return times.to(self.device), job_lengths.to(self.device)

    def __len__(self) -> int:
        return len(self._arrays.decimals)

    @overload
    def __getitem__(self, index: int) -> Instance: ...
    @overload
    def __getitem__(self, index: slice | list[int] | np.ndarray | Tensor) -> Shops: ...
    def __getitem__(self, index: Any) -> Instance | Shops:
        index = index.cpu().numpy() if isinstance(index, Tensor) else index
        chosen = np.arange(len(self))[index]
        if isinstance(chosen, Integral):
            row, given = int(chosen), self._instances
            return given[row] if given else Instance._from_padded(self._arrays, row, f"shop_{row}")
        if chosen.ndim != 1 or not len(chosen):
            raise InputError("shops: expected an index that chooses at least one, along one axis")
        instances = self._instances and [self._instances[row] for row in chosen]
        return Shops.__new__(Shops)._hold(self._arrays.rows(chosen), self.device, instances)

    def __iter__(self) -> Iterator[Instance]:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        operations, machines = self._arrays.first_option.shape[1] - 1, self._arrays.machines.max()
        return f"<Shops: {len(self)}, padded to {operations} operations and {machines} machines>"

    def _hold(
        self, arrays: Padded, device: torch.device | str, instances: list[Instance] | None = None
    ) -> Shops:
        self._arrays, self.device, self._instances = arrays, torch.device(device), instances
        self._copies: dict[torch.device, Shop] = {}
        return self

    def _on(self, device: torch.device) -> Shop:
        """Return the shops as the operators take them. They are copied to a device only once."""
        if device not in self._copies:
            tensors = [torch.from_numpy(a.astype(np.int32)).to(device) for a in self._arrays[:4]]
            self._copies[device] = Shop.from_tensors(tensors, int(self._arrays.machines.max()))
        return self._copies[device]


def instances_in(shops: object) -> list[Instance]:
    if not isinstance(shops, Iterable) or isinstance(shops, str):
        raise InputError(
            f"shops: expected Shops or a list of Instance, found {type(shops).__name__}"
        )
    instances = list(shops)
    for i, instance in enumerate(instances):
        if not isinstance(instance, Instance):
            found = type(instance).__name__
            raise InputError(f"shops[{i}]: expected an Instance, found a {found}; `read` gives one")
    return instances


def widest_float(device: torch.device) -> torch.dtype:
    """Apple's MPS has no float64."""
    return torch.float32 if device.type == "mps" else torch.float64


def _stacked(rows: tuple[Ints, ...]) -> Ints:
    """[rows, the longest], padded with zeros."""
    lengths = np.array([len(row) for row in rows])
    table = np.zeros((len(rows), lengths.max()), np.int64)
    table[np.arange(lengths.max()) < lengths[:, None]] = np.concatenate(rows)
    return table
