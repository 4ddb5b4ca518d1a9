"""The keywords of `read`, checked."""

import io
from dataclasses import dataclass, fields

from fjsp_torch._formats.place import Place, option, quoted
from fjsp_torch._problem.errors import InputError

TEXT_FORMATS = ("fjs", "orlib", "taillard")
TABLE_FORMATS = ("long", "matrix")
_CHOICES = {
    "format": (*TEXT_FORMATS, *TABLE_FORMATS, "json"),
    "zero": ("impossible", "free"),
    "decimal": ("point", "comma"),
    "rules": ("use", "ignore"),
    "pairs": ("machine_first", "duration_first"),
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

    def __post_init__(self) -> None:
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
