"""`python -m fjsp_torch.bench gpu`, on an emulated GPU and a shop small enough for it."""

import pytest

from fjsp_torch._ops.cuda import nvrtc, selfcheck
from fjsp_torch.bench import _gpu, _speedup
from fjsp_torch.bench.__main__ import main


@pytest.fixture
def tables(stand_in, monkeypatch):
    """The speedup tables that were asked for."""
    asked = []
    monkeypatch.setattr(_gpu, "CHECKS", {"tiny": ((2, 2, (2, 2), (1, 9)), 1, 2)})
    monkeypatch.setattr(_gpu, "RULED_CHECKS", _gpu.CHECKS)
    monkeypatch.setattr(_speedup, "print_table", lambda *arguments: asked.append(arguments))
    monkeypatch.setattr(nvrtc, "version", lambda: (13, 0))
    return asked


def test_it_checks_and_then_measures(stand_in, tables, capsys):
    assert main(["gpu", "--backend", "cuda:1", "MK01"]) == 0
    assert capsys.readouterr().out.count(" same |") == 10 + 7  # plain, and under rules
    assert {run.device for run in stand_in.launches} == {1}
    assert tables == [("cuda:1", ["mk01"])]


def test_a_difference_is_shown_and_fails_it(tables, monkeypatch, capsys):
    run = selfcheck.run

    def wrong_in_tabu(task, allow_shared):
        found = run(task, allow_shared)
        found.makespan.add_(task.kernel == "tabu")
        return found

    monkeypatch.setattr(selfcheck, "run", wrong_in_tabu)
    assert main(["gpu"]) == 1
    assert "same | DIFFERS in makespan, using shared memory |" in capsys.readouterr().out
    assert tables == []


@pytest.mark.parametrize(("backend", "said"), [("cpu", "expected cuda"), ("cuda:7", "no such GPU")])
def test_a_wrong_backend_is_bad_input(tables, capsys, backend, said):
    assert main(["gpu", "--backend", backend]) == 2
    assert said in capsys.readouterr().err
