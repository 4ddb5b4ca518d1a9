from concurrent.futures import ThreadPoolExecutor

import pytest

from fjsp_torch.bench import _scaling
from fjsp_torch.bench.__main__ import main
from tests.bench.tables import table


def test_the_projections_follow_from_the_serial_share(
    tmp_path, capsys, monkeypatch, public_instances
):
    def in_threads(count, context, *initialising):
        """A new process would spend seconds on importing torch."""
        return ThreadPoolExecutor(count, "", *initialising)

    monkeypatch.setattr(_scaling, "ProcessPoolExecutor", in_threads)
    monkeypatch.setattr(_scaling, "_barriers", [])
    words = "scaling mk02 --iterations 5 --repeats 1 --threads 2 --no-tracking --out"
    assert main([*words.split(), str(tmp_path)]) == 0
    report = capsys.readouterr().out
    row = dict(zip(*table(report), strict=True))
    assert float(row["scaling of 2 processes"]) > 0
    serial = float(row["serial share"].rstrip("%")) / 100
    assert 0 < serial < 1 and "not measurements" in report
    assert float(row["projected to 16 cores"]) == pytest.approx(16 / (1 + 15 * serial), abs=0.15)
