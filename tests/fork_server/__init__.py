"""Spares each of the tests' many MLflow workers the seconds that it takes to import MLflow.

A server imports it once. A process that is started as a worker hands its pipes, folder and
variables to the server (sitecustomize.py), and a fork of the server runs the real worker with them
(server.py). Until the server is ready, and wherever a test replaces PYTHONPATH, workers start
as they do for users.
"""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

HERE = Path(__file__).parent
WORKER = HERE.parents[1] / "fjsp_torch/_report/tracking/worker.py"


@contextmanager
def serving():
    """For this process and all that it starts meanwhile."""
    with TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        address = Path(folder, "socket")
        command = [sys.executable, HERE / "server.py", WORKER, address]
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
            patch.setenv("FJSP_TORCH_FORK_SERVER", str(address))
            patch.setenv("PYTHONPATH", str(HERE), prepend=os.pathsep)
            yield
