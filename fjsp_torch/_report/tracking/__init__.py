"""MLflow tracking that can neither slow a search nor fail it.

MLflow is loaded only in a process of its own (worker.py). There its seconds of import overlap
ours, it never holds the search's GIL, and a store that hangs can be left behind.
"""

from fjsp_torch._report.tracking.store import Store, redacted
from fjsp_torch._report.tracking.tracked_run import Status, TrackedRun, log_run

__all__ = ["Status", "Store", "TrackedRun", "log_run", "redacted"]
