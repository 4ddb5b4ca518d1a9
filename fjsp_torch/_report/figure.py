"""Matplotlib figures in one style, made without pyplot and so without global state."""

from io import BytesIO
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from fjsp_torch._formats import atomic
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report import palette

_DPI = 130


class Picture(Figure):
    """A figure that writes itself and shows itself in a notebook."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), dpi=_DPI, facecolor="white")
        self.set_layout_engine("none")

    def add_chart(self, left: float, right: float, top: float, bottom: float) -> Axes:
        """Add axes within margins given in inches. A layout engine would draw it all twice."""
        width, height = self.get_size_inches()
        across, up = 1 - (left + right) / width, 1 - (top + bottom) / height
        axes = self.add_axes((left / width, bottom / height, across, up), facecolor="white")
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(palette.MUTED)
        axes.tick_params(which="both", color=palette.MUTED, labelcolor=palette.INK, labelsize=9)
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.grid(color=palette.GRID, linewidth=0.7)
        axes.set_axisbelow(True)
        return axes

    def add_heading(self, title: str, detail: str, fonts: list[str] | None = None) -> None:
        """Add two lines of text in the top 0.7 inch."""
        width, height = self.get_size_inches()
        lines = (title, 0.3, 13, palette.INK), (detail, 0.53, 9, palette.MUTED)
        for line, down, points, colour in lines:
            text = self.text(0.2 / width, 1 - down / height, line, size=points, color=colour)
            text.set(family=fonts or "sans-serif", parse_math=False, usetex=False)

    def write(self, path: AnyPath) -> None:
        """Save in the format that the suffix names."""
        suffix = Path(path).suffix[1:].lower()
        if suffix not in FigureCanvasBase.get_supported_filetypes():
            raise InputError(f"{path}: not a picture's name; end it in .png, .svg, .pdf or .html")
        atomic.write(self._encoded(suffix), path)

    def _repr_png_(self) -> bytes:
        return self._encoded("png")

    def _encoded(self, suffix: str) -> bytes:
        content = BytesIO()
        self.savefig(content, format=suffix, dpi=_DPI)
        return content.getvalue()


def use_log_seconds(axes: Axes) -> None:
    """Give the axes a logarithmic time scale in plain numbers, since most progress comes early."""
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3), numticks=20))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("seconds of search (log scale)", size=9, color=palette.MUTED)
