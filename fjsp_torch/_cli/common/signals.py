"""Ctrl-C and SIGTERM: leave at once while there is nothing to lose, else stop and save."""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

_NAMES = ("SIGINT", "SIGTERM", "SIGBREAK")  # the last is Ctrl-Break, on Windows
_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
_ECHO_SECONDS = 1.0  # `timeout` and the like deliver one signal twice

Handler = Callable[[int, Any], None] | signal.Handlers


class Stop(threading.Event):
    """Set by a signal, once `listen` or `stopping` is in force. A second signal leaves at once."""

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
        """After a stop, wait for `when_safe`, then break out of a block that cannot be asked to."""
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
                    watcher.join()  # so that its interruption cannot land after this block
        finally:
            left.set()
            sys.unraisablehook = report

    def _on_signal(self, number: int, frame: Any) -> None:
        if self._abandon:
            self._abandon = False
            raise KeyboardInterrupt
        if self._first is None:
            self._first, self.exit_status = time.monotonic(), 128 + number
            _thread.start_new_thread(self.set, ())  # this thread may be holding the event's lock
        elif time.monotonic() - self._first > _ECHO_SECONDS:
            _leave(number, frame)


def leaving() -> AbstractContextManager[None]:
    """An exception would not do: raised inside torch's import, it can abort the process."""
    return _handled_by(_leave)


def ignoring() -> AbstractContextManager[None]:
    """For the moment of starting processes, which inherit it."""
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
