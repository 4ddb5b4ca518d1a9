"""A flexible job shop solver. The names in `__all__` are the whole public Python interface."""

import sys as _sys

from fjsp_torch._formats.reading import read
from fjsp_torch._formats.writing import write
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.gantt import plot

# `python -m fjsp_torch` runs this file first, while argv[0] is still "-m". It must not wait for
# torch before it can print its help, catch Ctrl-C or start loading MLflow.
if _sys.argv[:1] != ["-m"] or _sys.orig_argv[-len(_sys.argv)] != __name__:
    from fjsp_torch._search.evaluate import Evaluation, evaluate
    from fjsp_torch._search.solve import solve

__all__ = [
    "Evaluation",
    "InputError",
    "InputWarning",
    "Instance",
    "Result",
    "Schedule",
    "evaluate",
    "generate",
    "plot",
    "read",
    "solve",
    "write",
]
