import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from filelock import FileLock

import fjsp_torch
from fjsp_torch._cli.main import main
from tests.cli.support import TIMEOUT, write_shop
from tests.report.tracking_support import experiment, store_file  # noqa: F401


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, experiment):  # noqa: F811
    """An empty working folder but for shop.fjs, and an experiment of the test's own."""
    monkeypatch.chdir(tmp_path)
    write_shop(tmp_path / "shop.fjs")
    return tmp_path


@pytest.fixture
def crowd(shared_folder):
    """For tests that start many processes, which take turns: a starved Ray node gives up."""
    with FileLock(shared_folder / "crowd.lock"):
        yield


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process."""

    def run(*words):
        status = main(list(words))
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def start():
    """Starts the command line as a shell would, in a process group of its own."""
    started = []

    def popen(*words, python=(), **variables):
        path = [str(Path(fjsp_torch.__file__).parents[1]), os.environ.get("PYTHONPATH")]
        started.append(
            subprocess.Popen(
                [sys.executable, *python, "-m", "fjsp_torch", *words],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, path)), **variables},
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                start_new_session=True,
            )
        )
        return started[-1]

    yield popen
    for process in started:
        if process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate(timeout=TIMEOUT)
