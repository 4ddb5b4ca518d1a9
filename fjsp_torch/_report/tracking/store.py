"""Which store the runs go to, and how to show its address to people."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from fjsp_torch._formats.files import expanded

DEFAULT_FILE = "runs/mlflow.db"
DEFAULT_EXPERIMENT = "fjsp_torch"

# These are no paths, and go to MLflow as they are: a server, a database of another kind, a store
# on Databricks or SageMaker (an ARN), and SQLite's own names for a database.
_NO_PATH = re.compile(
    r"(?!file:|sqlite:///)[\w+.-]{2,}://|databricks(-uc)?$|arn:|sqlite:///(file:|:memory:)"
)
_USER = re.compile(r"(?<=://)(?!/)\S*(?=@)")
_QUERY = re.compile(r"(?i)([?&;][\w-]*(?:pass|pwd|token|secret|key|sig|odbc)[\w-]*=)([^&\s]*)")


def redacted(text: str) -> str:
    """Return `text` without the credentials of any URI in it."""
    return _QUERY.sub(r"\1***", _USER.sub("***", text))


@dataclass(frozen=True, repr=False)
class Store:
    """An experiment in a store. It means the same from any working folder."""

    uri: str
    experiment: str

    @classmethod
    def at(cls, uri: str | os.PathLike[str] | None = None, experiment: str | None = None) -> Store:
        """What is not given comes from MLflow's own variables, then from our defaults."""
        uri = os.fspath(uri or os.environ.get("MLFLOW_TRACKING_URI") or DEFAULT_FILE)
        experiment = experiment or os.environ.get("MLFLOW_EXPERIMENT_NAME") or DEFAULT_EXPERIMENT
        return cls(_absolute(uri), experiment)

    def without_credentials(self, message: str) -> str:
        """A library's message may quote a password apart from its URI."""
        passwords = [user.split(":", 1)[-1] for user in _USER.findall(self.uri)]
        passwords += [value for _, value in _QUERY.findall(self.uri)]
        message = redacted(message)
        for password in filter(None, passwords):
            message = message.replace(password, "***").replace(unquote(password), "***")
        return message

    def __repr__(self) -> str:
        return redacted(self.uri).removeprefix("sqlite:///")


def ui_command(uri: str, experiment_id: str, run_id: str) -> str:
    """The command that opens the UI or, where a server already shows it, the run's address."""
    if uri.startswith(("http://", "https://")):
        server = redacted(uri).replace("***@", "").rstrip("/")
        return f"{server}/#/experiments/{experiment_id}/runs/{run_id}"
    found = shutil.which("mlflow")
    ours = found is not None and Path(found).parent == Path(sys.executable).parent
    words = ["mlflow"] if ours else [sys.executable, "-m", "mlflow"]
    words += ["ui", "--backend-store-uri", redacted(uri)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _path_in(file_uri: str) -> str:
    """Return a file URI's path, without the slash before a drive as in file:///C:/runs."""
    return re.sub(r"^/(?=[A-Za-z]:/)", "", unquote(urlsplit(file_uri).path))


def _absolute(uri: str) -> str:
    """A path means SQLite, since MLflow has dropped its file store."""
    if _NO_PATH.match(uri):
        return uri
    if uri.startswith("sqlite:///"):
        # It keeps any options, such as ?timeout=30.
        path = expanded(uri.removeprefix("sqlite:///"))
    else:
        path = expanded(_path_in(uri) if uri.startswith("file:") else uri)
        if os.path.isdir(path) or not (path.suffix or os.path.isfile(path)):  # noqa: PTH112, PTH113
            path /= Path(DEFAULT_FILE).name
    return f"sqlite:///{path.absolute().as_posix()}"
