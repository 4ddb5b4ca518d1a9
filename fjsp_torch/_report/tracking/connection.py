"""The pipes to MLflow's process. Requests never block, and a wait ends if that process stalls."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from collections import deque
from concurrent import futures
from pathlib import Path
from typing import Any

Answer = futures.Future[Any]

_open: dict[str, Connection] = {}


def connect(uri: str) -> Connection:
    """Return this process's connection to a store. Its runs share it, so MLflow loads once."""
    if uri not in _open or _open[uri].ended:
        _open[uri] = Connection(uri)
    return _open[uri]


class Connection:
    def __init__(self, uri: str) -> None:
        self.cpu_seconds = 0.0  # The worker has used this much processor time.
        self.ended = False
        self._awaited: deque[Answer] = deque()
        self._heard = time.monotonic()
        self._worker = subprocess.Popen(
            [sys.executable, str(Path(__file__).with_name("worker.py"))],
            env={**os.environ, "MLFLOW_TRACKING_URI": uri},  # An argument would show in `ps`.
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # The terminal's Ctrl-C must not reach it.
            # The same goes for Windows.
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        threading.Thread(target=self._listen, daemon=True).start()

    def ask(self, method: str, **arguments: Any) -> Answer:
        assert self._worker.stdin
        answer = Answer()
        if not self._awaited:
            self._heard = time.monotonic()
        self._awaited.append(answer)
        with contextlib.suppress(OSError):  # `_listen` notices a dead worker.
            self._worker.stdin.write(json.dumps([method, arguments]).encode() + b"\n")
            self._worker.stdin.flush()
        return answer

    def wait(self, answer: Answer, patience: float, stop: threading.Event | None = None) -> None:
        """Wait until the answer comes, or the worker has been idle for `patience` seconds.

        Only idle time counts: a slow machine is not a store that hangs.
        """
        while not (answer.done() or self.ended or (stop and stop.is_set())):
            if time.monotonic() - self._heard > patience:
                return
            futures.wait([answer], timeout=0.05)

    def _listen(self) -> None:
        assert self._worker.stdout
        for line in self._worker.stdout:
            if not line.startswith(b'{"cpu"'):  # A sitecustomize module may print.
                continue
            message = json.loads(line)
            self._heard, self.cpu_seconds = time.monotonic(), message["cpu"]
            if "error" in message:
                self._awaited.popleft().set_exception(RuntimeError(message["error"]))
            elif "answer" in message:
                self._awaited.popleft().set_result(message["answer"])
        self._worker.wait()
        self.ended = True
