"""What Windows does differently, imitated on Linux."""

import os
import runpy
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import pytest

from fjsp_torch._cli.common import signals
from fjsp_torch._cli.run.claim import claimed
from fjsp_torch._formats import atomic
from fjsp_torch._report.tracking import Store, connection, worker
from tests.cli.support import QUICK, RUN_FILES, UNTRACKED, names_in

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds open files in /proc")

BESIDE_THE_WORKERS_PIPES = """
import os, runpy, sys

pipes = runpy.run_path(sys.argv[1])["Pipes"]()
sys.exit(repr((pipes.requests.get(), os.path.samestat(os.fstat(0), os.stat(os.devnull)))))
"""


def is_open(path):
    for descriptor in Path("/proc/self/fd").iterdir():
        with suppress(OSError):
            if descriptor.samefile(path):
                return True
    return False


@pytest.fixture(autouse=True)
def open_files_stay_put(monkeypatch):
    def refusing(method):
        def guarded(*paths, **options):
            if any(map(is_open, paths)):
                raise PermissionError(13, "Access is denied")
            return method(*paths, **options)

        return guarded

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))


def test_a_workbook_that_excel_has_open_is_saved_beside_it(cli):
    Path("out").mkdir()
    with Path("out/schedule.xlsx").open("w"):
        done = cli(*QUICK, UNTRACKED, "out=out", "overwrite=true")
    assert done.status == 0
    assert "is open in another program; saved as schedule.new.xlsx" in done.err
    assert names_in("out") == RUN_FILES | {"schedule.new.xlsx"}


def test_a_summary_that_excel_has_open_is_saved_beside_it(cli):
    Path("out").mkdir()
    with Path("out/summary.csv").open("w"):
        assert cli("-m", *QUICK, UNTRACKED, "out=out", "overwrite=true").status == 0
    assert "runs" in Path("out/summary.new.csv").read_text()


def test_a_file_that_is_held_for_a_moment_is_replaced():
    with Path("held").open("w") as scanner, patch("time.sleep", lambda _: scanner.close()):
        atomic.write(b"new", "held")
    assert Path("held").read_bytes() == b"new"


def test_a_run_that_wrote_nothing_leaves_no_lock_and_no_folder():
    with claimed("out", "run", False, ()):
        assert names_in("out")
    assert not Path("out").exists()


def test_a_new_store_is_closed_before_it_is_renamed(folder):
    worker._create_database(folder / "new.db")
    assert (folder / "new.db").stat().st_size > 0


def test_a_file_uri_may_name_a_drive(folder):
    assert Store.at("file:///C:/runs/a.db") == Store.at("C:/runs/a.db")


def test_ctrl_break_stops_a_run_like_ctrl_c(monkeypatch):
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGWINCH, raising=False)
    stop = runpy.run_path(signals.__file__)["Stop"]()
    with stop.stopping():
        os.kill(os.getpid(), signal.SIGBREAK)
        assert stop.wait(30)


def test_the_tracking_process_is_out_of_reach_of_ctrl_c(monkeypatch):
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    with patch("subprocess.Popen") as popen:
        connection.Connection("sqlite:///unused.db")
    assert popen.call_args.kwargs["creationflags"] == 512


def test_the_tracking_process_waits_for_requests_elsewhere_than_on_standard_input():
    """Or Windows would hang as numpy is loaded."""
    command = [sys.executable, "-c", BESIDE_THE_WORKERS_PIPES, worker.__file__]
    done = subprocess.run(command, input='["open", {}]\n', capture_output=True, text=True)
    assert done.stderr == "(['open', {}], True)\n"
