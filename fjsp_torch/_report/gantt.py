"""The public way to a Gantt chart. Matplotlib loads only when one is drawn."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from fjsp_torch._formats.files import AnyPath
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.page import write_page

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(schedule: Schedule, path: AnyPath | None = None) -> Figure:
    """Draw a Gantt chart: a row for each machine, a colour for each job.

    With `path`, also save it as its suffix says: .png, .svg, .pdf, or .html for the interactive
    chart. The figure is not registered with pyplot, so it needs no closing.
    """
    from fjsp_torch._report.gantt_figure import draw

    if not isinstance(schedule, Schedule):
        found = type(schedule).__name__
        raise InputError(f"plot takes a Schedule, such as result.schedule; found {found}")
    figure = draw(schedule)
    if path is not None and Path(path).suffix.lower() in (".html", ".htm"):
        write_page(schedule, path)
    elif path is not None:
        figure.write(path)
    return figure
