"""Where reports are written."""

from os import PathLike
from pathlib import Path

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._problem.errors import InputError

Destination = str | PathLike[str]


def write(content: bytes, path: Destination) -> None:
    """Write a finished report atomically, making its folder if need be."""
    target = Path(path).expanduser()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as temporary:
            temporary.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
