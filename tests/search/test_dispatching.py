"""The search over dispatching policies."""

from fjsp_torch import generate, solve
from fjsp_torch._search.core import dispatching
from fjsp_torch._search.memetic.annealing import Annealing


def test_the_first_round_reaches_a_distant_policy(monkeypatch):
    """This shop wants far less foresight than the usual policy has."""
    shop = generate(400, 10, releases=(0, 2200), due=(1.5, 4), weights=(1, 4), changeovers=(0, 8))
    monkeypatch.setattr(Annealing, "evolve", lambda *_: None)

    def tardiness(rounds):
        monkeypatch.setattr(dispatching, "_ROUNDS", rounds)
        return solve(shop, time_limit=None, iterations=1).tardiness

    assert tardiness(1) < 0.95 * tardiness(0)
