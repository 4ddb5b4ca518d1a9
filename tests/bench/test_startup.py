import json
from pathlib import Path

from fjsp_torch.bench import _startup
from tests.bench.tables import table


def test_the_commands_take_turns_and_the_search_is_left_out(bench, monkeypatch):
    commands = []

    def wall_seconds(*words):
        keys = dict(word.partition("=")[::2] for word in words)
        if "out" not in keys:
            commands.append("torch")
            return 2
        assert keys["init"] == "plan.json"
        store, out = Path(keys["tracking.uri"]), Path(keys["out"])
        commands.append("existing" if store.exists() else "new")
        store.touch()
        out.mkdir()
        (out / "result.json").write_text(json.dumps({"seconds": float(keys["time_limit"])}))
        return {"existing": 13, "new": 14}[commands[-1]]

    monkeypatch.setattr(_startup, "_wall_seconds", wall_seconds)
    status, report, _ = bench("startup --rounds 2 --seconds 10 --set init=plan.json")
    assert (status, commands) == (0, ["new", "torch", "existing"] * 2)
    figures = [row[1:3] for row in table(report)[1:]]
    assert figures == [["2.00", "1.00"], ["3.00", "1.50"], ["4.00", "2.00"]]


def test_a_run_that_fails_is_not_timed(bench):
    status, report, notes = bench("startup missing.fjs")
    assert (status, report) == (2, "")
    assert "error: " in notes
    assert "missing.fjs" in notes
