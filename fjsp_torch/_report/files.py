"""Where reports are written."""

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath


def write(content: bytes, path: AnyPath) -> None:
    """Write a finished report atomically."""
    with replacing(path) as temporary:
        temporary.write_bytes(content)
