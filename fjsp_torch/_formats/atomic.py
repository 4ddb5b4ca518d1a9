"""Writes a file so that it always has its old or its new content in full, even after a crash."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fjsp_torch._formats.files import AnyPath, expanded
from fjsp_torch._problem.errors import InputError

_PAUSES = (0.01, 0.05, 0.2, 0)  # seconds after each try; a virus scanner soon lets go of a file


@contextmanager
def replacing(path: AnyPath) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which replaces it if no error occurs.

    The temporary path has the same suffix. The folder is created if it is missing, and an error of
    the operating system becomes an InputError.
    """
    target = Path(os.path.realpath(expanded(path)))  # a link keeps pointing at its file
    temporary = target.with_name(f".{uuid.uuid4().hex}{Path(path).suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())  # or a power cut could leave the new name on an empty file
        if not _replaced(target, temporary):
            spare = temporary.replace(target.with_suffix(f".new{target.suffix}"))
            raise InputError(f"{path}: is open in another program; saved as {spare.name} instead")
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write(content: bytes, path: AnyPath) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def discard(path: Path) -> None:
    """Remove an outdated file. One that is held open stays, and `replacing` will say so."""
    with suppress(FileNotFoundError, PermissionError):
        path.unlink()


def _replaced(target: Path, temporary: Path) -> bool:
    """Try a few times to replace the target, and return whether that worked.

    Windows refuses while another program, such as Excel, has the target open.
    """
    for pause in _PAUSES:
        try:
            temporary.replace(target)
            return True
        except PermissionError:
            if not target.is_file():
                raise
            time.sleep(pause)
    return False
