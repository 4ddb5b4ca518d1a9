"""The former names of `stated.py`, until all callers have moved to the new ones."""

from fjsp_torch._formats.schedules.stated import FORMAT, LABELS, Breaks, StatedReport, StatedTurn
from fjsp_torch._formats.schedules.stated import StatedSchedule as Claims

__all__ = ["FORMAT", "LABELS", "Breaks", "Claims", "StatedReport", "StatedTurn"]
