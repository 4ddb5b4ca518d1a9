"""Loads a file's bytes, and decodes them as text or as JSON."""

import codecs
import gc
import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from fjsp_torch._formats.code_pages import guess_text
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

AnyPath = str | os.PathLike[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_READ = "which is not read; save the shop as a table or as JSON"
_OTHER_KINDS = {
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF": "a PDF; save the table as .xlsx or CSV",
    b"\x93NUMPY": f"a NumPy file, {_NOT_READ}",
    b"PAR1\x15": f"a Parquet file, {_NOT_READ}",
    b"\x89HDF": f"an HDF5 file, {_NOT_READ}",
    b"MATLAB 5.0 MAT": f"a MATLAB file, {_NOT_READ}",
    b"SQLite format 3\0": f"an SQLite database, {_NOT_READ}",
    b"\x80\x04\x95": f"a Python pickle, {_NOT_READ}",
    b"\x80\x05\x95": f"a Python pickle, {_NOT_READ}",
}
_OTHER_LANGUAGES = {
    r"^param\s+\w+[^;]{0,200}:=": f"AMPL data, {_NOT_READ}",
    r"^\w+ *= *[^;]{1,200};[^=]{0,200}^\w+ *=": f"MiniZinc or OPL data, {_NOT_READ}",
    r"\A\s*(?:<[?!\w]|MIME-Version)": "HTML or XML; open it in a spreadsheet and save it as .xlsx",
}


def expanded(path: AnyPath) -> Path:
    """The path with `~` expanded. Unlike Path.expanduser, this allows the name `~plan.csv`."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def load(path: Path, place: Place) -> bytes:
    too_large = f"the file is over the limit of {limits.MAX_FILE_BYTES >> 20} MiB"
    try:
        if path.stat().st_size > limits.MAX_FILE_BYTES:
            raise place.error(too_large)
        with path.open("rb") as file:
            content = file.read(limits.MAX_FILE_BYTES + 1)  # a pipe states no size
    except OSError as error:
        raise place.error(f"cannot be read: {error.strerror}") from None
    if len(content) > limits.MAX_FILE_BYTES:
        raise place.error(too_large)
    return content


@contextmanager
def collection_paused() -> Iterator[None]:
    """Pause the garbage collector.

    Reading or writing a large shop makes millions of objects and no cycles, and looking for cycles
    among them would double the time.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def decode(content: bytes, place: Place, encoding: str | None = None) -> str:
    """Decode a text, and make its line ends plain. A byte-order mark overrules `encoding`."""
    for signature, kind in _OTHER_KINDS.items():
        if content.startswith(signature):
            raise place.error(f"this is {kind}")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise place.error(f"this is not valid {encoding} text; save it as UTF-8") from None
        text = guess_text(content, place)
    text = text.rstrip("\0\x1a").replace("\ufeff", "")  # padding, and DOS's end-of-file mark
    if "\0" in text:
        raise place.error("it holds NUL bytes, so it is neither text nor an .xlsx workbook")
    if not text.strip():
        raise place.error("the file is empty")
    return unicodedata.normalize("NFC", re.sub(r"\r(?:\r?\n)?", "\n", text))


def refuse_other_languages(text: str, place: Place) -> None:
    """Raise an error that names the text's language, if it is one that is not read.

    This is for a text that no reader took, where the readers' own errors would be beside the point.
    """
    for pattern, kind in _OTHER_LANGUAGES.items():
        if re.search(pattern, text[:10_000], re.MULTILINE):
            raise place.error(f"this looks like {kind}") from None


def is_json(text: str) -> bool:
    """Whether the text is JSON or is meant to be.

    JSON with a comment in front counts, since the JSON reader has the best message for it.
    """
    opening = re.match(r'(?:\s*(?://|#|```).*\n)*\s*(\{\s*["\'}]|\[\s*[\[\]{])', text)
    return bool(opening or re.search(r'"(jobs|schedule|format)"\s*:', text[:1000]))


def parse_json(text: str, place: Place) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise place.at(f"line {error.lineno}").error(f"invalid JSON: {error.msg}") from None
    except InputError as error:
        raise place.error(str(error)) from None
    except (RecursionError, ValueError, ArithmeticError):
        raise place.error("the JSON is nested too deeply or has too long a number") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {quoted(key)} stands twice in one object")
    return mapping


def _unmarked_utf16(content: bytes) -> str | None:
    """The encoding, if this is UTF-16 without a byte-order mark.

    In UTF-16, every other byte of the digits and separators is zero.
    """
    start = content[:400]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > len(start) / 8 + start[low::2].count(0):
            return encoding
    return None
