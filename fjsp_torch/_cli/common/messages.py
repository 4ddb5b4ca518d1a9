"""Errors and warnings as one plain message each."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._report.terminal import say
from fjsp_torch._report.text import printable
from fjsp_torch._report.tracking import redacted
from fjsp_torch._search.driver.users_code import traceback_of


def complain(kind: str, message: object) -> None:
    lines = map(printable, redacted(f"{kind}: {message}").splitlines())
    with suppress(OSError):  # a closed terminal must not end the run
        print("\n".join(lines), file=sys.stderr, flush=True)


def tell(*lines: str) -> None:
    """Lines that may hold the user's names."""
    if lines:
        say("\n".join(map(printable, lines)))


def describe(error: BaseException) -> str:
    """Our own messages speak for themselves; others need their type, and the user's their place."""
    if lines := traceback_of(error):
        return f"your search failed:\n{lines}"
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def is_bad_input(error: BaseException) -> bool:
    """Not if we refused a call from the user's own search, which is a fault in its code."""
    return isinstance(error, InputError) and not traceback_of(error)


@contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)  # even under `python -W error`
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        yield


@contextmanager
def dispensable(what: str) -> Iterator[None]:
    """For work whose failure must not cost the result."""
    try:
        yield
    except Exception as error:
        warnings.warn(f"no {what}: {describe(error)}", InputWarning, stacklevel=3)
