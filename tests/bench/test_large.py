import subprocess
import sys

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
