"""The colours that all pictures share."""

import re
import zlib

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.instance import Instance

INK = "#1c2430"
MUTED = "#667085"
GRID = "#e4e7ec"
LATE = "#a4161a"  # dark enough to stand out in grey
BREAK = "#e3e6eb"
DOWNTIME = "#7d8799"  # of the hatching over a break
CHANGEOVER = "#475467"
NOW = "#1f66b3"
LINES = ("#1f66b3", "#d1495b", "#2a9d6f", "#e08a00", "#7b52ab", "#00a0b5", "#8a5a44", "#c2459b")

# All are light enough to carry a name in INK. None is grey, as breaks are. Their number is prime,
# so that orders numbered in steps of 2 or 10 use them all.
JOBS = (
    *("#7fb3e6", "#ffb066", "#86cf86", "#f28b8b", "#bda3e3"),
    *("#f2dc6b", "#6fd3cf", "#f5a9d6", "#c9a68a", "#5fbfa0"),
    *("#c9e2ff", "#ffddb8", "#c6e86b", "#ffd0cc", "#e3d4f7"),
    *("#c4b847", "#bdf0dc", "#d987c4", "#e0915c", "#8f9be8"),
    *("#4fb3d9", "#fff0b3", "#e87ea1"),
)
_NUMBER = re.compile(r"\d{1,18}")


@computed_once
def job_colours(instance: Instance) -> Ints:
    """[jobs], the position of each job's colour in JOBS.

    It depends only on the order's name, so the order has the same colour in every plan.
    """
    book = instance._book
    names = [lot.order for lot in book.lots] if book else instance.job_names
    return np.array([_position(name) for name in names])


def _position(name: str) -> int:
    """The colour of a name. Names in a series, such as WO-101 and WO-102, get colours in turn."""
    if numbers := _NUMBER.findall(name):
        series = _NUMBER.sub("", name)
        count = sum(int(number) * 5**place for place, number in enumerate(reversed(numbers)))
    else:
        series, count = name[:-1], sum(map(ord, name[-1:]))
    return (zlib.crc32(series.encode(errors="replace")) + count) % len(JOBS)
