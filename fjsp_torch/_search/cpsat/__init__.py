"""The shop as a CP-SAT model. OR-Tools is optional, so it is imported on use."""

from fjsp_torch._search.cpsat.solving import Outcome, run_cpsat
from fjsp_torch._search.cpsat.variables import require_ortools

__all__ = ["Outcome", "require_ortools", "run_cpsat"]
