from fjsp_torch.bench.__main__ import main
from tests.bench.tables import table


def test_the_simulation_has_a_column_for_each_size(tmp_path, capsys, public_instances):
    words = "islands mk06 --simulate 1 3 --seconds 0.05 --seeds 0 --no-tracking --out"
    assert main([*words.split(), str(tmp_path)]) == 0
    report = capsys.readouterr().out
    header, row, _ = table(report)
    assert header == ["instance", "1 simulated", "3 simulated"] and "a simulation" in report
    assert row[0] == "mk06" and all(float(gap.rstrip("%")) >= 0 for gap in row[1:])
