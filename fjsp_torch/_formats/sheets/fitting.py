"""How a table fits an A4 page: its columns' widths, its rows' heights, and its scale in print."""

from __future__ import annotations

import heapq
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from fjsp_torch._formats.sheets.listing import TEXTS, Column, Listing

_ROW_POINTS, _LINE_POINTS, _MOST_POINTS = 18, 13, 409
# Widths are counted in digits, as spreadsheets do. A column takes one more than its width.
_UPRIGHT_PAGE, _WIDE_PAGE = 94, 140  # with a little to spare, as programs differ
_EASY_TO_READ, _STILL_LEGIBLE = 170, 230  # on a wide page, at 8 and at 6 points
_WIDEST_TEXT, _NARROWEST_PROSE, _LONGEST_WORD = 60, 40, 24
_PADDING, _FILTER_BUTTON = 1, 4
_LETTER = 0.9  # the mean width of a character in running text
_BROAD = re.compile(r"[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff00-\uff60]")  # East Asian


@dataclass(frozen=True)
class Fit:
    widths: list[int]  # 0 if hidden
    wraps: list[bool]  # for each column, whether any of its texts takes several lines
    printed: int  # how many of the columns, from the left

    @classmethod
    def of(cls, table: Listing, shown: Sequence[int]) -> Fit:
        """Fit a table. `shown` is the width that each column's widest value takes on one line."""
        columns = table.columns
        widths = [
            max(min(width, _WIDEST_TEXT) + _PADDING, widest([column.heading]) + _FILTER_BUTTON)
            * (not column.hidden)
            for column, width in zip(columns, shown, strict=True)
        ]
        if table.is_handout and _across(widths) > _WIDE_PAGE:
            widths = _narrowed(columns, shown)
        wraps = [
            table.is_handout and column.kind in TEXTS and needed > width
            for column, needed, width in zip(columns, shown, widths, strict=True)
        ]
        fitting = sum(end <= _STILL_LEGIBLE for end in accumulate(w + 1 for w in widths))
        return cls(widths, wraps, max(fitting, len(columns) - table.extras))

    @property
    def is_landscape(self) -> bool:
        return _across(self.widths) > _UPRIGHT_PAGE

    @property
    def percent(self) -> int:
        """The scale in percent at which the table is one page wide."""
        room = _WIDE_PAGE if self.is_landscape else _UPRIGHT_PAGE
        return max(10, min(100, 100 * room // _across(self.widths[: self.printed])))

    def heading_points(self, table: Listing) -> int:
        """The height of the row of headings.

        It has an extra line for the filter buttons if any heading leaves no room for one.
        """
        pairs = [(c.heading, w) for c, w in zip(table.columns, self.widths, strict=True) if w]
        if all(widest([heading]) + _FILTER_BUTTON <= width for heading, width in pairs):
            return _ROW_POINTS
        return max(_points(_wrapping(width), heading) for heading, width in pairs) + _LINE_POINTS

    def row_points(self, table: Listing) -> list[int]:
        """The height of each row.

        It must be stated, or LibreOffice prints wrapped text over the row below.
        """
        points = np.full(len(table), _ROW_POINTS)
        for column, width, wraps in zip(table.columns, self.widths, self.wraps, strict=True):
            if wraps:
                line = _wrapping(int((width - _PADDING) / _LETTER))
                needed = {text: _points(line, text) for text in column.distinct}
                points = np.maximum(points, [needed.get(text, 0) for text in column.values])
        return points.tolist()


def widest(texts: Iterable[str]) -> int:
    """The width of the widest text, in digits.

    Capitals are wider than digits, and only the longest texts are measured.
    """
    longest = heapq.nlargest(20, map(_spelt_out, texts), key=len)
    return max((len(text) + round(sum(map(str.isupper, text)) / 3) for text in longest), default=0)


def _narrowed(columns: Sequence[Column], shown: Sequence[int]) -> list[int]:
    """Column widths at which the page is easy to read, as headings and long texts wrap."""
    least = list(map(_least_width, columns, shown))
    widths: list[int] = []
    for most in range(_WIDEST_TEXT, 0, -2):
        widths = [max(min(a, most), b) + _PADDING for a, b in zip(shown, least, strict=True)]
        if _across(widths) <= _EASY_TO_READ:
            break
    return widths


def _least_width(column: Column, shown: int) -> int:
    """The least width at which words stay whole and a text takes about three lines.

    A column of numbers keeps its width, since numbers cannot wrap.
    """
    needed = shown
    if column.kind in TEXTS:
        words = widest(set(" ".join(column.distinct).split()))
        needed = max(min(words, _LONGEST_WORD), min(shown // 3, _NARROWEST_PROSE))
    return max(needed, min(widest(column.heading.split()) + 1, _LONGEST_WORD))


def _wrapping(characters: int) -> re.Pattern[str]:
    """Matches one line of a text that is wrapped at so many characters."""
    return re.compile(rf"\S.{{0,{characters - 1}}}(?!\S)|\S{{{characters}}}")


def _points(line: re.Pattern[str], text: str) -> int:
    lines = len(line.findall(_spelt_out(text)))
    return min(_ROW_POINTS + _LINE_POINTS * max(lines - 1, 0), _MOST_POINTS)


def _spelt_out(text: str) -> str:
    """The text with two characters in place of each that is twice as wide."""
    return text if text.isascii() else _BROAD.sub("xx", text)


def _across(widths: Sequence[int]) -> int:
    return sum(widths) + len(widths)
