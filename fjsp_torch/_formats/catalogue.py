"""The public benchmark instances, by name. The files are other people's and are not shipped."""

import difflib
import hashlib
import json
import os
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fjsp_torch._problem.errors import InputError, InputWarning

ADDRESS = (
    "https://raw.githubusercontent.com/ScheduleOpt/benchmarks/"
    "79f0edc1a2e95ed0e3cc105e79a6d03910a6d091/"
)
_TIMEOUT = 15  # seconds of silence from the server


@dataclass(frozen=True)
class Entry:
    """One published instance. Its bounds are for reporting the gap: no search reads them."""

    name: str
    family: str
    format: str
    lower_bound: int
    best_known: int
    sha256: str
    upstream_path: str


def entries() -> list[Entry]:
    return list(_by_name().values())


def lookup(name: str) -> Entry | None:
    """The entry of that name, in any letter case."""
    return _by_name().get(name.lower())


def entry_for(source: object) -> Entry | None:
    """The entry that `read(source)` would take. A file of the same name has priority."""
    return lookup(source) if is_name(source) and isinstance(source, str) else None


def is_name(source: object) -> bool:
    """Whether `source` is a text that is not the path of a file. A `Path` is never a name."""
    return isinstance(source, str) and not os.path.isfile(source)  # noqa: PTH113 (never raises)


def near_names(name: str) -> list[str]:
    return difflib.get_close_matches(name.lower(), [*_by_name(), "demo"], n=4)


def fetch(entry: Entry) -> Path:
    """Find the entry's file in `$FJSP_TORCH_DATA` or in the cache, or download it to the cache."""
    return _in_data_folders(entry) or _cached(entry)


@cache
def _by_name() -> dict[str, Entry]:
    folders = json.loads(Path(__file__).with_suffix(".json").read_bytes())["folders"]
    return {
        name: Entry(name, of["family"], of["format"], bound, best, sha256, f"{of['folder']}/{file}")
        for of in folders
        for name, file, bound, best, sha256 in of["instances"]
    }


def _in_data_folders(entry: Entry) -> Path | None:
    setting = os.environ.get("FJSP_TORCH_DATA", "")
    is_one = os.path.isdir(setting)  # noqa: PTH112 (never raises); its name may hold the separator
    folders = [setting] if is_one else filter(None, setting.split(os.pathsep))
    return next(filter(None, (_in_folder(entry, folder) for folder in folders)), None)


def _in_folder(entry: Entry, folder: str) -> Path | None:
    try:
        files = {path.name.lower(): path for path in Path(folder).expanduser().iterdir()}
    except (OSError, RuntimeError):
        warnings.warn(f"FJSP_TORCH_DATA: cannot open the folder {folder}", InputWarning, 2)
        return None
    for suffix in (".txt", ".fjs", ""):
        path = files.get(entry.name + suffix)
        if path and path.is_file():
            return path
    return None


def is_published(entry: Entry, content: bytes) -> bool:
    """Whether this is the published file, allowing for line ends changed by git."""
    unix = content.replace(b"\r\n", b"\n")
    forms = (content, unix, unix.replace(b"\n", b"\r\n"))
    return any(hashlib.sha256(form).hexdigest() == entry.sha256 for form in forms)


def _cached(entry: Entry) -> Path:
    import pooch

    folder, file = Path(pooch.os_cache("fjsp_torch")), f"{entry.name}.txt"
    address = ADDRESS + entry.upstream_path
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
    try:
        return Path(pooch.retrieve(address, entry.sha256, file, folder, downloader=downloader))
    except OSError as error:  # the errors of requests are among these
        reason = type(error).__name__
    except ValueError:
        reason = "what came has the wrong checksum"
    raise InputError(
        f"{entry.name} could not be downloaded ({reason}). Save {address} as {folder / file}, "
        f"or as {file} in a folder that FJSP_TORCH_DATA names. instance=demo needs no file."
    )
