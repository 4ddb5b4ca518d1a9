"""One GPU with the kernels loaded on it."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any

from fjsp_torch._ops.cuda import driver
from fjsp_torch._ops.cuda.cubin import cubin_for
from fjsp_torch._ops.task import ENTRIES

LANES = 32


def entry_name(kernel: str, shared: bool) -> str:
    return f"fjsp_{kernel}_{'shared' if shared else 'global'}"


class Gpu:
    """It works in the device's primary context, which is torch's, and holds it for good."""

    def __init__(self, index: int) -> None:
        driver.call("cuInit", 0)
        device = driver.get("cuDeviceGet", index)

        def attribute(which: int) -> int:
            return driver.get("cuDeviceGetAttribute", which, device)

        # The kernels have no static shared memory, so all of this can be dynamic.
        self.shared_bytes = attribute(driver.MAX_SHARED_MEMORY_PER_BLOCK_OPTIN)
        cubin = cubin_for(
            attribute(driver.COMPUTE_CAPABILITY_MAJOR), attribute(driver.COMPUTE_CAPABILITY_MINOR)
        )
        self._context = driver.get("cuDevicePrimaryCtxRetain", device)
        with self._current():
            module = driver.get("cuModuleLoadData", cubin)
            self._functions = {
                entry_name(kernel, shared): self._function(module, kernel, shared)
                for kernel, shared in product(ENTRIES, (True, False))
            }

    @staticmethod
    @cache
    def at(index: int) -> Gpu:
        return Gpu(index)

    def address_of(self, pinned: int) -> int:
        """Where kernels find pinned host memory. It can differ for memory pinned after the fact."""
        with self._current():
            return driver.get("cuPointerGetAttribute", driver.DEVICE_POINTER, pinned)

    def launch(
        self, entry: str, blocks: int, shared_bytes: int, stream: int, arguments: Sequence[Any]
    ) -> None:
        """Queue blocks of one warp. The driver copies the ctypes `arguments` before it returns."""
        pointers = (ctypes.c_void_p * len(arguments))(*map(ctypes.addressof, arguments))
        shape = (blocks, 1, 1, LANES, 1, 1)
        function = self._functions[entry]
        with self._current():
            driver.call("cuLaunchKernel", function, *shape, shared_bytes, stream, pointers, None)

    def _function(self, module: int, kernel: str, shared: bool) -> int:
        function = driver.get("cuModuleGetFunction", module, entry_name(kernel, shared).encode())
        if shared:  # a launch may ask for more than 48 KiB only after this
            limit = driver.MAX_DYNAMIC_SHARED_SIZE_BYTES
            driver.call("cuFuncSetAttribute", function, limit, self.shared_bytes)
        return function

    @contextmanager
    def _current(self) -> Iterator[None]:
        """The calling thread may have another device's context, or none; it gets that back."""
        driver.call("cuCtxPushCurrent_v2", self._context)
        try:
            yield
        finally:
            driver.get("cuCtxPopCurrent_v2")
