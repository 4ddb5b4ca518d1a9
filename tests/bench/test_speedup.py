from fjsp_torch._search.speedup import Speedup
from fjsp_torch.bench import _speedup
from tests.bench.tables import table


def test_the_table_is_the_papers_with_our_figures(bench, tmp_path, monkeypatch, public_instances):
    def measure(instance, p, **setting):
        return Speedup(0.012, 0.012 / p, p, 0.0048, (2, p, 5)) if instance.name == "mk01" else None

    monkeypatch.setattr(_speedup, "measure_speedup", measure)
    status, report, _ = bench("speedup --p 4 2")
    rows = table(report)
    assert status == 0 and len(rows) == 11 and "Bożejko" in report
    assert rows[1][:5] == ["mk01", "10 × 6", "2.09", "55", "4"]
    assert rows[1][5:] == ["3.00", "12.00", "4.00", "2.00 to 5.00 unsteady", "1.60", "2.50", "9.11"]
    assert rows[10][3:] == ["240", "", "", "", "too slow to sample", "", "", "", "53.74"]
    assert (tmp_path / "speedup.png").read_bytes().startswith(b"\x89PNG")


def test_print_table_measures(capsys, public_instances):
    _speedup.print_table("cpu", ["kacem1"], inner="insa", seconds=5)
    header, row = table(capsys.readouterr().out)
    figures = dict(zip(header, row, strict=True))
    assert figures["candidates"] == "128" and float(figures["s"]) > 0
