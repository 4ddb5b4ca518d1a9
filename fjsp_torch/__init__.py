"""A flexible job shop solver. The names in `__all__` are the whole public Python interface."""

from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule

__all__ = [
    "InputError",
    "InputWarning",
    "Instance",
    "Result",
    "Schedule",
    "generate",
]
