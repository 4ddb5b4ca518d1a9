"""Where in the input something was found, and the wording that all messages share."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from fjsp_torch._problem.errors import InputError, InputWarning


@dataclass(frozen=True)
class Place:
    """A place in the input, such as `plan.xlsx, sheet "May", row 14`."""

    text: str

    def at(self, detail: str) -> Place:
        return Place(f"{self.text}, {detail}")

    def row(self, number: int) -> Place:
        return self.at(f"row {number}")

    def error(self, message: str) -> InputError:
        return InputError(f"{self.text}: {message}")

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.text}: {message}", InputWarning, stacklevel=2)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this place in front of errors from code that knows of no file."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from None


def option(key: str, *values: object) -> str:
    """How to set an option of `read`, on the command line and in Python."""
    typed = " or ".join(f"read.{key}={value}" for value in values)
    return f"{typed} (in Python, {key}={values[0]!r})"


def column_option(role: str, heading: str) -> str:
    return f"read.columns.{role}={heading} (in Python, columns={{{role!r}: {heading!r}}})"


def quoted(value: object) -> str:
    """The user's text in quotes, cut short and without characters that a terminal would obey."""
    text = str(value)
    shown = "".join(c if c.isprintable() else " " for c in text[:60])
    return f'"{shown}{"..." if len(text) > 60 else ""}"'


def listed(values: Iterable[object], most: int = 8) -> str:
    items = list(values)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(quoted, items[:most])) + more
