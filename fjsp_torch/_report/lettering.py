"""Draws users' names in matplotlib, in a font that has their letters and never as mathematics."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties, findfont, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform
from numpy.typing import ArrayLike

from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._report import palette
from fjsp_torch._report.text import printable, shortened

_FONT = "DejaVu Sans"  # ships with matplotlib
_HALF_CAPITAL = 0.36  # of the font size


class Lettering:
    """The fonts for one picture. Warns once if some of `names` cannot be drawn."""

    def __init__(self, names: Iterable[str]) -> None:
        self.fonts, self._missing = _fonts_for(frozenset(printable("".join(names))))
        self._outlines: dict[str, Path] = {}
        if self._missing:
            warnings.warn(
                f'no installed font has "{min(self._missing)}", so the picture gives a number for '
                "such names; the HTML chart shows them. Install a font such as Noto Sans for the "
                "script, then delete matplotlib's font cache",
                InputWarning,
                stacklevel=2,
            )

    def label(self, name: str, stand_in: str, length: int = 32) -> str:
        """The name as it will be drawn, or the stand-in if no font has its characters."""
        name = printable(name)
        return shortened(name, length) if self._missing.isdisjoint(name) else stand_in

    def width(self, label: str, points: float) -> float:
        """The width of the label in inches, at this font size."""
        return float(np.max(np.asarray(self._outline(label).vertices)[:, 0])) * points / 72

    def stamp(
        self,
        axes: Axes,
        labels: Sequence[str],
        places: ArrayLike,  # [labels, 2], in the coordinates of `transform`
        transform: Transform,
        points: ArrayLike,  # one font size, or [labels]
        anchor: float = 0.5,  # 0 is a label's left end and 1 its right
        colour: str | Sequence[str] = palette.INK,  # one, or [labels]
    ) -> None:
        """Draw all labels as one collection, many times quicker than a Text for each."""
        anchored = {
            label: self._outline(label).transformed(
                Affine2D().translate(-anchor * self.width(label, 72), -_HALF_CAPITAL)
            )
            for label in set(labels)
        }
        letters = PathCollection(
            [anchored[label] for label in labels],
            sizes=np.square(np.ravel(points)),
            offsets=np.reshape(places, (-1, 2)),
            offset_transform=transform,
            transform=Affine2D(),
            facecolors=colour,
            linewidths=0,
            snap=False,
            clip_on=False,
            zorder=4,
        )
        axes.add_collection(letters, autolim=False)

    def _outline(self, label: str) -> Path:
        """The label's outline at font size 1, beginning at the origin."""
        if label not in self._outlines:
            font = FontProperties(family=self.fonts)
            vertices, codes = text_to_path.get_text_path(font, label, ismath=False)
            scaled = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
            self._outlines[label] = Path(scaled, codes) if len(scaled) else Path([(0, 0)])
        return self._outlines[label]


@cache
def _fonts_for(characters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Font families that between them have the characters, and the characters that none has."""
    fonts, missing = [_FONT], _lacking(findfont(_FONT), characters)
    for font in sorted(fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)):
        regular = font.style == "normal" and font.weight == 400
        # Last Resort claims every character, and draws a box for each.
        if missing and regular and "LastResort" not in font.name.replace(" ", ""):
            still_missing = _lacking(font.fname, missing)
            if still_missing != missing:
                fonts.append(font.name)
                missing = still_missing
    return fonts, missing


def _lacking(font_file: str, characters: frozenset[str]) -> frozenset[str]:
    try:
        font = FT2Font(font_file)
    except (OSError, RuntimeError):  # matplotlib's list outlives fonts that were removed
        return characters
    return frozenset(c for c in characters if not font.get_char_index(ord(c)))
