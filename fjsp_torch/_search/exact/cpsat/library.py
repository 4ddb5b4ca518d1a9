"""Loads OR-Tools, which is optional."""

import sys
from functools import cache
from importlib import import_module
from typing import Any

from fjsp_torch._problem.errors import InputError

_OLDEST = (9, 15)
_ADVICE = (
    'Install the "exact" extra: pip install ".[exact]" in the checkout, '
    'or pip install "ortools>={}.{}"'.format(*_OLDEST)
)


@cache
def require_ortools() -> Any:
    """OR-Tools' `cp_model` module, or an InputError that says how to get it."""
    try:
        version = import_module("ortools").__version__
        if tuple(map(int, version.split(".")[:2])) < _OLDEST:
            raise InputError(f"CP-SAT needs a newer OR-Tools than {version}. {_ADVICE}")
        can_use_threads()  # This must be cached before `cp_model` loads pandas, and so pyarrow.
        import_module("ortools.sat.python.cp_model_helper")
        return import_module("ortools.sat.python.cp_model")
    except ImportError as error:
        raise InputError(f"CP-SAT needs OR-Tools ({error}). {_ADVICE}") from None


@cache
def can_use_threads() -> bool:
    """Whether CP-SAT may have several workers.

    pyarrow and OR-Tools each bring a copy of Abseil. On macOS the copy that is loaded first serves
    both in part, and if that is pyarrow's, the workers deadlock. So `require_ortools` loads
    OR-Tools' compiled code first, unless the caller has loaded pyarrow already.
    See github.com/google/or-tools/issues/5119.
    """
    return sys.platform != "darwin" or "pyarrow" not in sys.modules
