"""The shop as a CP-SAT model. OR-Tools is optional, so it is imported on use."""

from fjsp_torch._search.exact.cpsat.solving import Outcome, run_cpsat
from fjsp_torch._search.exact.cpsat.variables import require_ortools

__all__ = ["Outcome", "require_ortools", "run_cpsat"]
