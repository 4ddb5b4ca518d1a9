"""The process that talks to MLflow: a script that imports nothing of ours.

Each line in is a JSON request, `[method of Session, arguments]`. Each line out is the answer to
the oldest request, or a sign of life. When the caller ends or dies, its open runs are KILLED.
"""

import contextlib
import gc
import json
import os
import queue
import re
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

_DEFAULTS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",  # By default it retries for minutes.
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "0",
    "MLFLOW_HTTP_REQUEST_BACKOFF_JITTER": "0.2",
    "OPENBLAS_NUM_THREADS": "1",  # Otherwise numpy's idle threads keep the caller's cores busy.
}
# MLflow loads these packages if it finds them, but it works without them.
_UNNEEDED = ("pandas", "polars", "pyarrow", "scipy")
_BEAT_SECONDS = 0.2
# Using this much in one beat counts as work. Waiting on a socket or a lock takes far less.
_BUSY_CPU_SECONDS = 0.003
# Once the caller is gone, the worker exits after this much silence from the store.
_ORPHAN_SECONDS = 3
_CREATION_SECONDS = 60

# It is set while the database is being created, since waiting for that counts as progress.
_queueing = threading.Event()


class Session:
    """The caller's runs in one store, each under a key that the caller chose."""

    def __init__(self, uri: str) -> None:
        _load_mlflow(with_sql=not uri.startswith("http"))
        self.uri = uri
        self.running: dict[str, str] = {}
        self._client: Any = None
        self._artifact_root: str | None = None

    @property
    def client(self) -> Any:
        """The client is made on first use, so that a mistyped command creates no database."""
        from mlflow import MlflowClient

        if self._client is None:
            uri = self.uri
            if local := _file_and_options(uri):
                file, options = local
                _create_database(file)
                uri = _sqlite_uri(file) + options
                self._artifact_root = file.with_name("mlartifacts").as_uri()
            self._client = MlflowClient(uri)
        return self._client

    def open(
        self, key: str, experiment: str, name: str, params: dict[str, str], tags: dict[str, str]
    ) -> list[str]:
        info = self.client.create_run(self._experiment(experiment), run_name=name, tags=tags).info
        self.running[key] = info.run_id
        self.log_params(key, params)
        return [self.client.tracking_uri, info.experiment_id, info.run_id]

    def log_params(self, key: str, params: dict[str, str]) -> None:
        from mlflow.entities import Param

        for batch in _batches([Param(*item) for item in params.items()], 100):
            self.client.log_batch(self.running[key], params=batch)

    def log(self, key: str, points: list[list[Any]], tags: dict[str, str]) -> None:
        from mlflow.entities import Metric, RunTag

        for batch in _batches([Metric(*point) for point in points], 1000):
            self.client.log_batch(self.running[key], metrics=batch)
        if tags:
            self.client.log_batch(self.running[key], tags=[RunTag(*tag) for tag in tags.items()])

    def close(self, key: str, status: str, artifacts: Sequence[str] = ()) -> None:
        run_id = self.running.pop(key)
        try:
            for path in artifacts:
                self.client.log_artifact(run_id, path)
        finally:
            self.client.set_terminated(run_id, status)

    def _experiment(self, name: str) -> str:
        from mlflow.exceptions import MlflowException

        found = self.client.get_experiment_by_name(name)
        if found is None:
            # With this tag, the UI shows the experiment as a table of runs.
            kind = {"mlflow.experimentKind": "custom_model_development"}
            try:
                return self.client.create_experiment(name, self._artifact_root, kind)
            except MlflowException:
                found = self.client.get_experiment_by_name(name)  # Another process was first.
                if found is None:
                    raise
        if found.lifecycle_stage != "active":
            raise LookupError(f'experiment "{name}" is deleted; set tracking.experiment to another')
        return found.experiment_id


def _load_mlflow(with_sql: bool) -> None:
    """Import all the slow modules now, while the caller is starting up."""
    gc.disable()  # What imports create lives to the end.
    try:
        with _hidden(_UNNEEDED):
            import_module("mlflow")
    except ImportError:  # This release of MLflow needs one of them after all.
        for name in [name for name in sys.modules if name.startswith("mlflow.")]:
            del sys.modules[name]
        import_module("mlflow")
    if with_sql:
        with contextlib.suppress(ImportError), _hidden(_UNNEEDED):
            import_module("mlflow.store.tracking.sqlalchemy_store")
    gc.freeze()
    gc.enable()


@contextlib.contextmanager
def _hidden(packages: Sequence[str]) -> Iterator[None]:
    """Make packages look uninstalled for a while. An artifact store may need one later."""
    absent: dict[str, Any] = {name: None for name in packages if name not in sys.modules}
    sys.modules.update(absent)
    try:
        yield
    finally:
        for name in absent:
            sys.modules.pop(name, None)


def _file_and_options(uri: str) -> tuple[Path, str] | None:
    """The SQLite file that a store's URI names, if any, and what follows it, such as ?timeout=30.

    The path is not escaped, so a folder's name may hold a question mark too.
    """
    parts = re.fullmatch(r"sqlite:///(.*?)(\?\w+=[^/]*)?", uri, re.DOTALL)
    if not parts or not Path(parts[1]).is_absolute():
        return None
    whole = Path(uri.removeprefix("sqlite:///"))
    if whole.exists():  # Earlier releases took the options for a part of the file's name.
        return whole, ""
    return Path(parts[1]), parts[2] or ""


def _create_database(file: Path) -> None:
    """Migrate a draft and rename it: a half-made database would fail every later run."""
    if file.exists():
        return
    from filelock import FileLock

    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.draft")
    _queueing.set()
    try:
        with FileLock(file.with_name(f".{file.name}.lock"), timeout=_CREATION_SECONDS):
            if not file.exists():
                draft.unlink(missing_ok=True)
                _migrate(draft)
                draft.replace(file)
    finally:
        _queueing.clear()


def _migrate(draft: Path) -> None:
    """Create the tables without waiting for the disk at each step. A broken draft is never used."""
    from mlflow import MlflowClient
    from sqlalchemy import Engine, event

    def hurry(connection: Any, _: Any) -> None:
        connection.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY")

    event.listen(Engine, "connect", hurry)
    try:
        client = MlflowClient(_sqlite_uri(draft))
        client.search_experiments()
        client._tracking_client.store.engine.dispose()  # Windows cannot rename an open file.
    finally:
        event.remove(Engine, "connect", hurry)
    with draft.open("rb+") as written:
        os.fsync(written.fileno())


def _sqlite_uri(file: Path) -> str:
    from sqlalchemy.engine import make_url

    uri = f"sqlite:///{file.as_posix()}"
    if make_url(uri).database == file.as_posix():
        return uri
    return uri.replace("%", "%25").replace("?", "%3F")


def _batches(items: list[Any], size: int) -> Iterator[list[Any]]:
    return (items[first : first + size] for first in range(0, len(items), size))


class Pipes:
    """Our end of the pipes. Its threads go on reading and reporting while MLflow blocks."""

    def __init__(self) -> None:
        self.requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._in = _take_stdin()
        self._out, sys.stdout = sys.stdout, sys.stderr  # MLflow prints links to its runs.
        self._writing = threading.Lock()
        self._hung_up = threading.Event()
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._beat, daemon=True).start()

    def say(self, **message: Any) -> None:
        with self._writing, contextlib.suppress(OSError):
            print(json.dumps({"cpu": time.process_time(), **message}), file=self._out, flush=True)

    def _read(self) -> None:
        asked = False
        for line in self._in:
            if line.endswith("\n"):  # Otherwise the caller died while writing it.
                self.requests.put(json.loads(line))
                asked = True
        if not asked:
            os._exit(0)
        self._hung_up.set()
        self.requests.put(None)

    def _beat(self) -> None:
        quiet = 0.0
        while quiet < _ORPHAN_SECONDS or not self._hung_up.is_set():
            before = time.process_time()
            time.sleep(_BEAT_SECONDS)
            quiet += _BEAT_SECONDS
            if time.process_time() - before > _BUSY_CPU_SECONDS or _queueing.is_set():
                quiet = 0
                self.say()
        os._exit(1)


def _take_stdin() -> TextIO:
    """The caller's pipe, moved away from standard input, which is left empty.

    On Windows, loading numpy's libraries queries standard input, and so hangs for as long as
    another thread is waiting to read from it (github.com/numpy/numpy/issues/24290).
    """
    pipe = os.fdopen(os.dup(0), encoding="utf-8")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # A stopped run still has to be closed.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    os.environ.update({**_DEFAULTS, **os.environ})
    pipes = Pipes()
    session = Session(os.environ["MLFLOW_TRACKING_URI"])
    for method, arguments in iter(pipes.requests.get, None):
        try:
            pipes.say(answer=getattr(session, method)(**arguments))
        except Exception as error:
            pipes.say(error=str(error) or type(error).__name__)
    for key in list(session.running):
        session.close(key, "KILLED")
    os._exit(0)


if __name__ == "__main__":
    main()
