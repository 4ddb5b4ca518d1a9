import pytest

from fjsp_torch._search.core import dispatching
from fjsp_torch._search.memetic.effort import Effort


@pytest.fixture(autouse=True)
def short_iterations(monkeypatch):
    """A question takes many searches, and luck shows best in short ones."""
    monkeypatch.setattr(Effort, "fixed", lambda _: Effort(members=2, steps=40))
    monkeypatch.setattr(dispatching, "_ROUNDS", 2)
