"""A flexible job shop solver. The names in `__all__` are the whole public Python interface."""

import sys as _sys
from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from fjsp_torch._formats.reading import read
from fjsp_torch._formats.writing import write
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.gantt import plot

if TYPE_CHECKING:
    from fjsp_torch._ops.shops import Shops
    from fjsp_torch._questions.compare import compare
    from fjsp_torch._questions.promise import promise
    from fjsp_torch._search.core.evaluation import Evaluation
    from fjsp_torch._search.driver.own import SearchContext
    from fjsp_torch._search.evaluate import dispatch, evaluate
    from fjsp_torch._search.solve import solve
    from fjsp_torch._search.solve_many import solve_many

__all__ = [
    "Evaluation",
    "InputError",
    "InputWarning",
    "Instance",
    "Result",
    "Schedule",
    "SearchContext",
    "Shops",
    "compare",
    "dispatch",
    "evaluate",
    "generate",
    "plot",
    "promise",
    "read",
    "solve",
    "solve_many",
    "write",
]

# The names that need torch, and their modules.
_WITH_TORCH = {
    "Evaluation": "_search.core.evaluation",
    "SearchContext": "_search.driver.own",
    "Shops": "_ops.shops",
    "dispatch": "_search.evaluate",
    "compare": "_questions.compare",
    "evaluate": "_search.evaluate",
    "promise": "_questions.promise",
    "solve": "_search.solve",
    "solve_many": "_search.solve_many",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _WITH_TORCH:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module(f"{__name__}.{_WITH_TORCH[name]}"), name)


# `python -m fjsp_torch` runs this file first, while argv[0] is still "-m". It must not wait for
# torch before it can print its help, catch Ctrl-C or start loading MLflow, so there these names
# are loaded on first use. Any other import loads them now, which defines the torch operators.
if _sys.argv[:1] != ["-m"] or _sys.orig_argv[-len(_sys.argv)] != __name__:
    globals().update({name: getattr(_sys.modules[__name__], name) for name in _WITH_TORCH})

del TYPE_CHECKING
