"""Parses the command line, and quotes paths so that Hydra's grammar leaves them alone."""

import argparse
import os
import re
from dataclasses import dataclass, field
from importlib import metadata
from typing import NoReturn

from fjsp_torch._cli.common import usage
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.tracking import Store, redacted

_VERBS = ("check", "compare", "promise", "show", "template")
_MOMENTS = ("start", "now")
_SWEPT_TEXT = ("instance", "init", "read.sheet", "read.pick", *_MOMENTS)
_ONE_TEXT = ("out", "schedule", "tracking.uri", "tracking.experiment")
_MARKS = ("read.decimal", "read.impossible")  # Their values are marks such as "," and "#N/A".
_HEADINGS = "read.columns."


@dataclass
class Command:
    words: list[str] = field(default_factory=list)  # Each is a KEY=VALUE, as it was typed.
    verb: str | None = None  # It is one of _VERBS, or None to solve.
    files: list[str] = field(default_factory=list)  # These are the versions of a shop to compare.
    multirun: bool = False
    show_config: bool = False
    config_name: str = "config"
    config_dir: str | None = None
    text: str | None = None  # If there is a text, the command only prints it.
    # A tracking.uri with credentials is kept here, since Hydra would save it.
    secret_uri: str | None = None

    def overrides(self, sweep: bool) -> list[str]:
        return [_protected(word, sweep) for word in self.words]

    @property
    def likely_store(self) -> Store | None:
        """The store that the words name, or None if only Hydra can tell. Hydra is not loaded."""
        said = dict(word.lstrip("+").partition("=")[::2] for word in self.words)
        is_tracked = said.get("tracking.enabled", "true") == "true"
        if self.verb or self.show_config or self.config_dir or not is_tracked:
            return None
        uri = self.secret_uri or said.get("tracking.uri", "null").strip("'\"")
        return Store.at(None if uri == "null" else uri)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; options are written KEY=VALUE, see --help")


def parse(words: list[str]) -> Command:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("words", nargs="*")
    parser.add_argument("-h", "--help", action="store_true")
    parser.add_argument("--version", action="store_true")
    parser.add_argument("-m", "--multirun", action="store_true")
    parser.add_argument("-c", "--cfg", choices=["job"])
    parser.add_argument("-cn", "--config-name", default="config")
    parser.add_argument("-cd", "--config-dir")
    flags = parser.parse_intermixed_args(words)
    if flags.help or flags.version:
        return Command(text=usage.help_text() if flags.help else f"fjsp_torch {_version()}")

    verb = flags.words.pop(0) if flags.words and flags.words[0] in _VERBS else None
    if verb == "template":  # It takes a path instead of keys.
        return Command(flags.words, verb)
    command = Command(
        verb=verb,
        multirun=flags.multirun,
        show_config=bool(flags.cfg),
        config_name=flags.config_name.removesuffix(".yaml"),
        config_dir=flags.config_dir,
    )
    for word in _with_times_joined(flags.words):
        key, equals, value = word.partition("=")
        if verb == "compare" and (not equals or _exists(word)):
            command.files.append(word)
            continue
        if not (equals or key.startswith("~")) or not key:
            raise InputError(
                f'"{word}" is not KEY=VALUE; write, for instance, "instance={word}", '
                "with quotes around anything that holds a space"
            )
        if key.lstrip("+") == "tracking.uri" and redacted(value) != value:
            command.secret_uri = value.strip("'\"")
            word = f"{key}={redacted(command.secret_uri)}"
        command.words.append(word)
    return command


def quoted(text: str) -> str:
    """Quote `text` so that Hydra's grammar and OmegaConf's interpolation both leave it alone."""
    return "'" + _escaped(uninterpolated(text), r"'|\Z") + "'"


def uninterpolated(text: str) -> str:
    """Escape `text` so that it can stand as a value in a config file."""
    return _escaped(text, r"\$\{")


def _with_times_joined(words: list[str]) -> list[str]:
    """The shell splits `now=2027-01-05 10:00` unless it is quoted."""
    joined: list[str] = []
    for word in words:
        follows_date = joined and joined[-1].partition("=")[0].lstrip("+") in (*_MOMENTS, "release")
        if follows_date and re.fullmatch(r"\d\d?:[\d:]+|[ap]m", word, re.IGNORECASE):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _escaped(text: str, special: str) -> str:
    """Both grammars treat backslashes as escapes only in front of their special characters."""
    return re.sub(rf"(\\*)({special})", lambda m: 2 * m[1] + (m[2] and "\\" + m[2]), text)


def _protected(word: str, sweep: bool) -> str:
    key, _, value = word.partition("=")
    name = key.lstrip("+")
    is_heading = name.startswith(_HEADINGS)
    if not is_heading and name not in (*_SWEPT_TEXT, *_ONE_TEXT, *_MARKS):
        return word
    if not value:
        raise InputError(f"{key}= needs a value, with no space after the equals sign")
    is_sweep = not is_heading and re.fullmatch(r"(choice|range|sort|shuffle)\(.*\)", value)
    if (is_sweep or re.fullmatch(r"""(['"]).*\1""", value)) and not _exists(value):
        return word
    values = _split(value) if sweep and name in _SWEPT_TEXT else [value]
    if name == "instance" and not sweep and len(_split(value)) > 1:
        raise InputError(f'instance: there is no file "{value}"; add -m for a sweep over several')
    # Whether 9.999 has decimals or thousands is for the file to say, so it stays text.
    plain = r"null|-?\d+" if name.startswith(("read.", "now")) else "null"
    return f"{key}=" + ",".join(v if re.fullmatch(plain, v) else quoted(v) for v in values)


def _split(value: str) -> list[str]:
    """Split a value at its commas, except for those inside the name of a file that exists."""
    pieces, values = value.split(","), []
    while pieces:
        longest = range(len(pieces), 1, -1)
        count = next((n for n in longest if _exists(",".join(pieces[:n]))), 1)
        values.append(",".join(pieces[:count]))
        del pieces[:count]
    return values


def _exists(path: str) -> bool:
    return os.path.exists(os.path.expanduser(path))  # noqa: PTH110, PTH111 (these never raise)


def _version() -> str:
    try:
        return metadata.version("fjsp_torch")
    except metadata.PackageNotFoundError:
        return "(not installed)"
