"""Imports and calls a user's own code, and tells its errors from ours. It does not load torch."""

import traceback
from collections.abc import Callable
from importlib import import_module
from typing import Any

from fjsp_torch._problem.errors import InputError

TARGET = "_target_"  # This is Hydra's key for the dotted path of a function.


def call(function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    """Call the user's code. `traceback_of` takes every frame below this one to be the user's."""
    return function(*arguments, **keywords)


def traceback_of(error: BaseException) -> str | None:
    """Return the traceback from the user's code on, or None if the error arose elsewhere."""
    entry = error.__traceback__
    while entry and entry.tb_frame.f_code is not call.__code__:
        entry = entry.tb_next
    if entry is None:
        return None
    entry = entry.tb_next
    while entry and entry.tb_frame.f_globals.get("__name__", "").startswith("importlib"):
        entry = entry.tb_next
    return "".join(traceback.format_exception(type(error), error, entry)).rstrip()


def located(path: object) -> Callable[..., Any]:
    """Import the function at a dotted path, such as my_module.anneal."""
    parts = path.split(".") if isinstance(path, str) else []
    if len(parts) < 2 or not all(map(str.isidentifier, parts)):
        raise InputError(f"search.{TARGET}: expected a name like my_module.anneal, found {path!r}")
    module = ".".join(parts[:-1])
    try:
        function = getattr(call(import_module, module), parts[-1], None)
    except ModuleNotFoundError as error:
        # The module exists, but one that it imports does not.
        if not f"{module}.".startswith(f"{error.name}."):
            raise
        raise InputError(
            f"search.{TARGET}: there is no module {module} in this folder or on Python's path"
        ) from None
    if not callable(function):
        raise InputError(f"search.{TARGET}: the module {module} has no function {parts[-1]}")
    return function
