"""Locks a folder for one run or sweep, so that no other can write there."""

import itertools
import re
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from fjsp_torch._formats.files import expanded
from fjsp_torch._problem.errors import InputError

_RUNS = Path("runs")


@contextmanager
def claimed(out: str | None, name: str, overwrite: bool, files: Collection[str]) -> Iterator[Path]:
    """Lock `out`, or a new folder called after `name`, in which to write `files`.

    The lock is the operating system's, so it ends with its process, even after SIGKILL.
    """
    folder = expanded(out) if out else _RUNS
    try:
        existed = bool(out) and folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        folder = folder if out else _new_folder(name)
        lock = FileLock(folder / ".running.lock", timeout=0)
        lock.acquire()  # This also proves that the folder can be written.
    except Timeout:
        raise InputError(f"out: another run is writing to {folder}; choose another") from None
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"out: cannot write to {folder} ({reason}); choose another") from None
    try:
        _require_room(folder, overwrite, files)
        yield folder
    finally:
        _remove(lock)
        if not existed:
            with suppress(OSError):
                folder.rmdir()  # This succeeds only if the run left nothing.


def slug(name: str) -> str:
    """A short folder name that any shell and file system takes as it is."""
    return re.sub(r"[^\w.-]+", "_", name.replace("=", ""), flags=re.ASCII).strip("_.")[:100]


def _remove(lock: BaseFileLock) -> None:
    try:
        Path(lock.lock_file).unlink()  # Once it is released, the file might be the next run's.
    except OSError:  # Windows cannot remove an open file, which protects the next run's lock too.
        lock.release()
        with suppress(OSError):
            Path(lock.lock_file).unlink()
    else:
        lock.release()


def _new_folder(name: str) -> Path:
    stem = f"{time.strftime('%Y%m%d-%H%M%S')}_{slug(name)}"
    folder = _RUNS / stem
    for number in itertools.count(2):
        with suppress(FileExistsError):
            folder.mkdir()
            break
        folder = _RUNS / f"{stem}-{number}"
    return folder


def _require_room(folder: Path, overwrite: bool, files: Collection[str]) -> None:
    for path in (folder / name for name in files):
        if path.is_dir():
            raise InputError(f"out: {path} is a folder, where a file must go; choose another")
        if path.exists() and not overwrite:
            raise InputError(f"out: {path} exists; choose another folder or add overwrite=true")
