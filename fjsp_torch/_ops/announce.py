"""Tells the user of a wait or a choice that is no fault, and so no warning."""

import sys
from contextlib import suppress


def announce(text: str) -> None:
    """Print on standard error, which leaves standard output to the caller's own program."""
    with suppress(OSError):  # a closed terminal must not end the run
        print(text, file=sys.stderr, flush=True)
