"""Prints each error and warning as one plain message."""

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
    with suppress(OSError):  # A closed terminal must not end the run.
        print("\n".join(lines), file=sys.stderr, flush=True)


def tell(*lines: str) -> None:
    """Print lines safely, although they may hold names from the user's files."""
    if lines:
        say("\n".join(map(printable, lines)))


def describe(error: BaseException) -> str:
    """Return an InputError's message, a traceback for the user's code, or else type and message."""
    if lines := traceback_of(error):
        return f"your search failed:\n{lines}"
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def is_bad_input(error: BaseException) -> bool:
    """An InputError in a user's own search is a fault in that code, and so is not bad input."""
    return isinstance(error, InputError) and not traceback_of(error)


@contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)  # This holds even under `python -W error`.
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        yield


@contextmanager
def dispensable(what: str) -> Iterator[None]:
    """Turn an error into a warning, for work whose failure must not cost the result."""
    try:
        yield
    except Exception as error:
        warnings.warn(f"no {what}: {describe(error)}", InputWarning, stacklevel=3)
