"""The keywords of `read`, checked."""

import difflib
import io
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

from fjsp_torch._formats.place import Place, option, quoted
from fjsp_torch._problem.errors import InputError

TEXT_FORMATS = ("fjs", "orlib", "taillard", "graph", "workers", "ovens")
TABLE_FORMATS = ("long", "matrix", "flow")
OF_TABLES = (
    "zero",
    "impossible",
    "decimal",
    "unit",
    "per",
    "rows",
    "dates",
    "priority",
    "capacity",
    "columns",
    "start",
)
ROLES = (
    *("job", "product", "quantity", "release", "due", "weight", "priority", "after"),
    *("step", "operation", "machine", "duration", "piece_time", "base_quantity", "setup", "wait"),
    *("unit", "family", "pause", "work_centre", "count", "calendar", "days", "from", "to"),
    *("changeover", "date", "operator", "setter", "skill", "operator_needed", "tool"),
    *("load_capacity", "load_size", "batch_size", "transfer_batch", "max_wait", "step_release"),
    *("start", "status", "current_step", "quantity_done", "scrap", "actual_start", "actual_end"),
    *("efficiency", "cleanup"),
)
_CHOICES = {
    "format": (*TEXT_FORMATS, *TABLE_FORMATS, "json"),
    "zero": ("impossible", "free"),
    "decimal": ("point", "comma"),
    "rules": ("use", "ignore"),
    "pairs": ("machine_first", "duration_first"),
    "unit": ("seconds", "minutes", "hours", "days"),
    "per": ("piece", "lot"),
    "rows": ("steps", "alternatives"),
    "dates": ("day_first", "month_first"),
    "priority": ("low_first", "high_first"),
    "capacity": ("load", "count"),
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
    rows: str | None = None
    dates: str | None = None
    priority: str | None = None
    capacity: str | None = None
    columns: Mapping[str, Any] | None = None  # role: heading
    start: str | date | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", _checked_columns(self.columns))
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

    @property
    def named_columns(self) -> dict[str, list[str | int]]:
        """Each role's headings: a list names one for each table that has the role."""
        return {
            role: list(names) if isinstance(names, list | tuple) else [names]
            for role, names in (self.columns or {}).items()
        }

    def warn_unless(self, place: Place, *applying: str) -> None:
        """An option that this kind of input has no use for must not seem to have worked."""
        for field in fields(self):
            if (
                field.name not in ("format", "rules", *applying)
                and getattr(self, field.name) is not None
            ):
                place.warn(f"read.{field.name} has no effect on this kind of input")


def _checked_columns(columns: object) -> dict[str, Any] | None:
    """Without the nulls: the config lists every role."""
    if not isinstance(columns, Mapping | None):
        raise InputError('read.columns: expected roles with headings, as in {"job": "Auftrag"}')
    named = {role: name for role, name in (columns or {}).items() if name is not None}
    for role in named.keys() - ROLES:
        near = difflib.get_close_matches(str(role), ROLES, 1)
        advice = f"did you mean {near[0]}?" if near else f"the roles are {', '.join(ROLES)}"
        raise InputError(f"read.columns: {quoted(role)} is no role; {advice}")
    return named or None
