import subprocess
import sys

from fjsp_torch import Instance, write
from fjsp_torch.bench.__main__ import main
from tests.bench.tables import table


def test_each_shop_is_solved_in_a_child_and_measured(tmp_path, public_instances):
    line = "-m fjsp_torch.bench large kacem1 --jobs 2 --searches meta2 --seconds 0.2 --no-tracking"
    command = [sys.executable, *line.split(), "--out", tmp_path]
    header, *rows = table(subprocess.check_output(command, text=True))
    named, generated = (dict(zip(header, row, strict=True)) for row in rows)
    assert (named["instance"], named["best known"]) == ("kacem1", "11")
    assert (generated["operations"], generated["best known"]) == ("100", "")
    for figures in (named, generated):
        assert int(figures["makespan"]) >= int(figures["lower bound"]) > 0
        assert 50 < int(figures["peak memory (MiB)"]) < 4096


def test_a_file_is_measured_against_the_best_known_that_is_given(tmp_path, capsys):
    write(Instance.from_jobs([[{0: 5}, {1: 6}]]), shop := tmp_path / "line.fjs")
    (best := tmp_path / "best.csv").write_text("name,best_known\nline,10\n")
    words = ["large", shop, "--best-known", best, "--out", tmp_path]
    words = [*map(str, words), "--jobs", "0", "--searches", "memetic", "--no-tracking"]
    assert main(words) == 0
    assert table(capsys.readouterr().out)[1][-2:] == ["10", "10.00%"]
    best.write_text("name,best_known\nline,ten\n")
    assert main(words) == 2 and "best.csv, line 2" in capsys.readouterr().err
