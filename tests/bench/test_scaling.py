import pytest

from fjsp_torch.bench.__main__ import main
from tests.bench.tables import table


def test_the_projections_follow_from_the_serial_share(tmp_path, capsys, public_instances):
    words = "scaling mk02 --iterations 5 --repeats 1 --threads 2 --no-tracking --out"
    assert main([*words.split(), str(tmp_path)]) == 0
    report = capsys.readouterr().out
    row = dict(zip(*table(report), strict=True))
    serial = float(row["serial share"].rstrip("%")) / 100
    assert 0 < serial < 1 and "not measurements" in report
    assert float(row["projected to 16 cores"]) == pytest.approx(16 / (1 + 15 * serial), abs=0.15)
