"""Reads conf/, the one place where the options' defaults stand, for Python's callers too."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

_PACKAGE = Path(__file__).resolve().parent
# A wheel has conf/ inside the package; a checkout has it at the top.
CONF = next(
    f for f in (_PACKAGE / "conf", _PACKAGE.parent / "conf") if (f / "config.yaml").exists()
)


@cache
def defaults(name: str, group: str = "") -> dict[str, Any]:
    """The keys of one file, over those of the files in its group that it names as its base."""
    keys = yaml.safe_load((CONF / group / f"{name}.yaml").read_text(encoding="utf-8"))
    for base in keys.pop("defaults", []):
        if isinstance(base, dict):  # the usual choice of another group
            keys |= base
        elif base != "_self_":
            keys = defaults(base, group) | keys
    return keys


DEFAULT = defaults("config")
