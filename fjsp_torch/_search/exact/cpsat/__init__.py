"""The shop as a CP-SAT model. OR-Tools is optional, so it is imported on use."""

from fjsp_torch._search.exact.cpsat.library import require_ortools
from fjsp_torch._search.exact.cpsat.solving import Outcome, run_cpsat

__all__ = ["Outcome", "require_ortools", "run_cpsat"]
