"""One GPU with a module of kernels loaded on it."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any

from fjsp_torch._ops.cuda import driver
from fjsp_torch._ops.cuda.cubin import cubin_for
from fjsp_torch._ops.cuda.flags import PolledFlags
from fjsp_torch._ops.cuda.modules import Module, entries_of, function_name

LANES = 32


class Gpu:
    """It works in the device's primary context, which is torch's, and holds it for good."""

    def __init__(self, index: int, module: Module) -> None:
        driver.call("cuInit", 0)
        device = driver.get("cuDeviceGet", index)

        def attribute(which: int) -> int:
            return driver.get("cuDeviceGetAttribute", which, device)

        # The kernels have no static shared memory, so all of this can be dynamic.
        self.shared_bytes = attribute(driver.MAX_SHARED_MEMORY_PER_BLOCK_OPTIN)
        self.flags = PolledFlags()
        capability = driver.COMPUTE_CAPABILITY_MAJOR, driver.COMPUTE_CAPABILITY_MINOR
        cubin = cubin_for(module, *map(attribute, capability))
        self._context = driver.get("cuDevicePrimaryCtxRetain", device)
        with self._current():
            loaded = driver.get("cuModuleLoadData", cubin)
            self._functions = {
                (entry, shared): self._function(loaded, entry, shared)
                for entry, shared in product(entries_of(module), (True, False))
            }

    @staticmethod
    @cache
    def at(index: int, module: Module) -> Gpu:
        return Gpu(index, module)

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
        function = self._functions[entry, shared_bytes > 0]
        with self._current():
            driver.call("cuLaunchKernel", function, *shape, shared_bytes, stream, pointers, None)

    def _function(self, loaded: int, entry: str, shared: bool) -> int:
        function = driver.get("cuModuleGetFunction", loaded, function_name(entry, shared).encode())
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
