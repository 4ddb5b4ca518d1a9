"""Stores to log to, and ways to read them back."""

import socket
import sqlite3
import time
import uuid
from contextlib import closing, contextmanager

import pytest

from fjsp_torch._report.tracking import log_run


@pytest.fixture(scope="session")
def store_file(tmp_path_factory):
    """One SQLite store for all tests, since creating one takes seconds."""
    file = tmp_path_factory.getbasetemp() / "store" / "mlflow.db"
    if not file.exists():
        assert log_run("first", params={}, metrics={}, uri=str(file), experiment="first")
    return file


class Experiment:
    def __init__(self, uri, name):
        self.uri, self.name = uri, name

    @property
    def client(self):
        from mlflow import MlflowClient

        return MlflowClient(self.uri)

    def runs(self):
        """Oldest first."""
        found = self.client.get_experiment_by_name(self.name)
        return self.client.search_runs([found.experiment_id])[::-1] if found else []

    def artifacts(self, run):
        return {artifact.path for artifact in self.client.list_artifacts(run.info.run_id)}


@pytest.fixture
def experiment(store_file, monkeypatch):
    """A new experiment in that store, which MLflow's variables point to."""
    made = Experiment(f"sqlite:///{store_file}", uuid.uuid4().hex)
    monkeypatch.setenv("MLFLOW_DISABLE_TELEMETRY", "true")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", made.uri)
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", made.name)
    return made


@contextmanager
def port(listening):
    """A loopback port that refuses connections, or that takes them and never answers."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        yield held.getsockname()[1]


@contextmanager
def locked(file):
    with closing(sqlite3.connect(file, isolation_level=None)) as connection:
        connection.execute("BEGIN EXCLUSIVE")
        yield


def eventually(condition, timeout=120):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value
