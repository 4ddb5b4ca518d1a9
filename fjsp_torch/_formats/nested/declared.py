"""The keys of the simple rules, which follow from the declarations of their columns."""

from fjsp_torch._problem.rules import COLUMNS
from fjsp_torch._problem.rules.declarations import Column


def keyed_columns(kind: str) -> list[tuple[str, str, Column]]:
    """The key, the name and the declaration of each column that a job or other part can state."""
    return [
        (declared.key, name, declared)
        for name, declared in COLUMNS.items()
        if declared.key and declared.axis.value == kind
    ]
