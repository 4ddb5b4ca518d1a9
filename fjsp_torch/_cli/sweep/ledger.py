"""What a sweep's folder remembers of its runs, so that `resume=true` can tell which are done."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from fjsp_torch._cli.common.messages import dispensable
from fjsp_torch._cli.run.request import Request, is_built_in
from fjsp_torch._cli.sweep.board import Outcome
from fjsp_torch._formats import atomic
from fjsp_torch._formats.files import expanded
from fjsp_torch._problem.errors import InputError

FOLDER = ".fjsp_torch_runs"
_CONTENT = "the content of "


@dataclass(frozen=True)
class Entry:
    outcome: Outcome
    settings: dict[str, Any]  # They are all that bears on the result; see `settings_of`.
    result: str | None = None  # It is the checksum of result.json, once the run has ended.

    def differences(self, settings: dict[str, Any]) -> list[str]:
        """Return the keys in which `settings` differ from those of this entry."""
        keys = self.settings | settings
        return [key for key in keys if self.settings.get(key) != settings.get(key)]


def settings_of(request: Request) -> dict[str, Any]:
    """The run's parameters, and a checksum of each file that it reads."""
    settings = request.params
    if request.options["time_limit"] is None:  # The threads then do not change the result.
        del settings["threads"]
    for key in ("instance", "init"):
        path = request.options[key]
        if path and not (key == "instance" and is_built_in(path)):
            settings[_CONTENT + key] = _checksum(expanded(path))
    return json.loads(json.dumps(settings))  # The values are compared with those read from JSON.


def keep(out: Path, outcome: Outcome, settings: dict[str, Any]) -> None:
    result = None if outcome.status == "lost" else _checksum(out / outcome.folder / "result.json")
    with dispensable("record of the run for resume=true"):
        (out / FOLDER).mkdir(exist_ok=True)
        entry = json.dumps(asdict(Entry(outcome, settings, result)))
        atomic.write(entry.encode(), out / FOLDER / f"{outcome.folder}.json")


def entries(out: Path) -> list[Entry]:
    """Return the entries whose results have not been removed or replaced. Skip damaged ones."""
    found = []
    for file in sorted((out / FOLDER).glob("*.json")):
        with suppress(OSError, ValueError, TypeError, KeyError):
            stored = json.loads(file.read_bytes())
            outcome = Outcome(**stored["outcome"] | {"folder": file.stem})
            folder = out / file.stem
            if folder.is_dir() and stored["result"] in (None, _checksum(folder / "result.json")):
                found.append(Entry(outcome, stored["settings"], stored["result"]))
    return found


def match(
    known: list[Entry], run: Outcome, settings: dict[str, Any], overwrite: bool
) -> Entry | None:
    """Return an entry with these settings, a finished one if possible, or else None.

    A run of the same name with other settings is refused, since a key has probably been mistyped or
    a file edited. With `overwrite` its entry is given, so that it is replaced.
    """
    if same := [entry for entry in known if not entry.differences(settings)]:
        return max(same, key=lambda e: (e.outcome.is_finished, e.outcome.folder == run.folder))
    namesakes = (e for e in known if (e.outcome.name, e.outcome.setting) == (run.name, run.setting))
    other = next(namesakes, None)
    if other and not overwrite:
        differences = "; ".join(
            f"{key} has changed"
            if key.startswith(_CONTENT)
            else f"{key} was {other.settings.get(key)}, and is now {settings.get(key)}"
            for key in other.differences(settings)
        )
        raise InputError(
            f"resume: {other.outcome.folder} has other settings ({differences}); "
            "choose another out, or add overwrite=true to replace such runs"
        )
    return other


def _checksum(path: Path) -> str | None:
    """Return the checksum of a file or of a folder's files, or None if they cannot be read."""
    digest = hashlib.sha256()
    try:
        for file in sorted(filter(Path.is_file, path.glob("[!.~]*"))) if path.is_dir() else [path]:
            digest.update(file.read_bytes())
    except OSError:
        return None
    return digest.hexdigest()
