"""A small, filled workbook to start from."""

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath, expanded
from fjsp_torch._formats.tables.workbook import write_workbook
from fjsp_torch._problem.errors import InputError


def write_template(path: AnyPath) -> None:
    """Write the workbook, unless there is a file of that name."""
    if expanded(path).exists():
        raise InputError(f"{path}: there is a file of that name already; choose another")
    rows: list[list[str | float]] = [["Product", "Step", "Machine", "Duration (min)"]]
    with replacing(path) as temporary:
        write_workbook(temporary, "Routings", [*rows, ["Axle", 10, "Saw", 30]])
