"""Keeps a halt flag alive while a kernel may poll it, even if the caller has dropped it.

A pending copy from the flag would do that too. But torch then calls CUDA when the flag is freed,
and after a kernel's fault that call fails in a destructor, which aborts the process.
"""

import threading

import torch
from torch import Tensor


class PolledFlags:
    def __init__(self) -> None:
        self._held: list[tuple[Tensor, torch.cuda.Event]] = []
        self._lock = threading.Lock()

    def hold(self, flag: Tensor, stream: torch.cuda.Stream) -> None:
        """Until the work now on the stream is over. Earlier flags go if their own work is."""
        with self._lock:
            self._held.append((flag, stream.record_event()))
            while self._held and self._held[0][1].query():
                del self._held[0]
