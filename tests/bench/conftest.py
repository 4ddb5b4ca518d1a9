import pytest

from fjsp_torch.bench.__main__ import main


@pytest.fixture
def bench(tmp_path, capsys):
    """Runs a command with its reports in tmp_path, and gives its exit status, output and notes."""

    def bench(line, *words):
        tracking = [] if "--tracking-uri" in line else ["--no-tracking"]
        status = main([*line.split(), *words, "--out", str(tmp_path), "--threads", "1", *tracking])
        return status, *capsys.readouterr()

    return bench
