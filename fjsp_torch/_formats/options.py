"""The keywords of `read`, checked."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date

from fjsp_torch._formats.place import Place, option, quoted
from fjsp_torch._problem.errors import InputError

TEXT_FORMATS = ("fjs", "orlib", "taillard", "graph")
TABLE_FORMATS = ("long", "matrix")
_CHOICES = {
    "format": (*TEXT_FORMATS, *TABLE_FORMATS, "json"),
    "zero": ("impossible", "free"),
    "decimal": ("point", "comma"),
    "rules": ("use", "ignore"),
    "pairs": ("machine_first", "duration_first"),
    "unit": ("seconds", "minutes", "hours", "days"),
    "per": ("piece", "lot"),
    "dates": ("day_first", "month_first"),
    "priority": ("low_first", "high_first"),
}


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    sheet: str | int | None = None
    pick: str | int | None = None
    zero: str | None = None
    impossible: str | float | None = None
    encoding: str | None = None
    decimal: str | None = None
    rules: str | None = None
    pairs: str | None = None
    unit: str | None = None
    per: str | None = None
    dates: str | None = None
    priority: str | None = None
    columns: Mapping[str, str | int | None] | None = None  # role: heading
    start: str | date | None = None

    def __post_init__(self) -> None:
        if self.columns is not None:  # the config lists every role, and most are null
            named = {role: name for role, name in self.columns.items() if name is not None}
            object.__setattr__(self, "columns", named or None)
        for key, choices in _CHOICES.items():
            value = getattr(self, key)
            if value is not None and value not in choices:
                raise InputError(f"read.{key}: {quoted(value)} is not one of {', '.join(choices)}")
        if self.encoding is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"read.encoding: {quoted(self.encoding)} is unknown; "
                    f"name one as in {option('encoding', 'cp1250')}"
                ) from None

    def warn_unless(self, place: Place, *applying: str) -> None:
        """An option that this kind of input has no use for must not seem to have worked."""
        for field in fields(self):
            if (
                field.name not in ("format", "rules", *applying)
                and getattr(self, field.name) is not None
            ):
                place.warn(f"read.{field.name} has no effect on this kind of input")
