"""Handles Ctrl-C and SIGTERM. A command stops and saves, or exits if it has nothing to lose."""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

_NAMES = ("SIGINT", "SIGTERM", "SIGBREAK")  # SIGBREAK is Ctrl-Break on Windows.
_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
_ECHO_SECONDS = 1.0  # Programs such as `timeout` deliver one signal twice.

Handler = Callable[[int, Any], None] | signal.Handlers


class Stop(threading.Event):
    """A signal sets this event, once `listen` or `stopping` is in force. A second one exits."""

    def __init__(self) -> None:
        super().__init__()
        self.exit_status = 128 + signal.SIGINT
        self._first: float | None = None
        self._abandon = False

    def listen(self) -> None:
        for number in _SIGNALS:
            signal.signal(number, self._on_signal)

    def stopping(self) -> AbstractContextManager[None]:
        return _handled_by(self._on_signal)

    @contextmanager
    def abandoning(self, when_safe: Callable[[], None]) -> Iterator[None]:
        """After a stop, call `when_safe` and then interrupt a block that has no way to stop."""
        left, raised, report = threading.Event(), threading.Event(), sys.unraisablehook

        def watch() -> None:
            while not left.wait(0.05):
                if self.is_set() and not raised.is_set():
                    when_safe()
                    raised.set()
                    self._abandon = True
                    _thread.interrupt_main()

        def swallowed(unraisable: Any) -> None:
            """Python drops an exception that lands in a finaliser, so it must be raised again."""
            if unraisable.exc_type is KeyboardInterrupt:
                raised.clear()
            else:
                report(unraisable)

        watcher = threading.Thread(target=watch, daemon=True)
        sys.unraisablehook = swallowed
        try:
            with suppress(KeyboardInterrupt):
                watcher.start()
                try:
                    yield
                finally:
                    left.set()
                    watcher.join()  # Its interruption must not arrive after this block.
        finally:
            left.set()
            sys.unraisablehook = report

    def _on_signal(self, number: int, frame: Any) -> None:
        if self._abandon:
            self._abandon = False
            raise KeyboardInterrupt
        if self._first is None:
            self._first, self.exit_status = time.monotonic(), 128 + number
            # The interrupted thread may hold the event's lock.
            _thread.start_new_thread(self.set, ())
        elif time.monotonic() - self._first > _ECHO_SECONDS:
            _leave(number, frame)


def leaving() -> AbstractContextManager[None]:
    """Exit at once on a signal. An exception inside torch's import could abort the process."""
    return _handled_by(_leave)


def ignoring() -> AbstractContextManager[None]:
    """Ignore signals while processes are started, so that they inherit this setting."""
    return _handled_by(signal.SIG_IGN)


def _leave(number: int, frame: Any) -> None:
    with suppress(OSError):
        os.write(2, b"stopped\n")
    os._exit(128 + number)


@contextmanager
def _handled_by(handler: Handler) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in _SIGNALS}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
