"""Command-line arguments that the benchmarks share."""

import argparse
import difflib
import math
from collections.abc import Iterable, Mapping
from pathlib import Path

from fjsp_torch._formats import catalogue
from fjsp_torch._problem.errors import InputError

SETS = {
    "hard": [
        *("mk06", "mk07", "mk10", "mk15", "dpp01a", "dpp07a", "dpp12a", "dpp13a", "dpp18a"),
        *("seti5cc", "setb4xyz", "abz7_edata", "abz8_vdata", "la29_vdata", "behnke15", "behnke60"),
    ],
    "paper": [f"mk{number:02}" for number in range(1, 11)],
}


def add_shared(
    parser: argparse.ArgumentParser, backend: str | None, with_threads: bool = True
) -> None:
    """Adds where a benchmark runs and where its report goes. No `backend` means no such choice."""
    add = parser.add_argument
    if backend:
        add("--backend", default=backend, help="auto, cpu, torch or cuda (default: %(default)s)")
    if with_threads:
        add("--threads", type=count, help="CPU threads (default: those available)")
    add("--out", type=Path, default="runs/bench", help="report folder (default: %(default)s)")
    add("--tracking-uri", metavar="URI", help="MLflow store (default: that of a run)")
    add("--no-tracking", action="store_true", help="do not log to MLflow")


def count(text: str) -> int:
    """Parses a whole number of at least 1."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number above 0')
    return int(text)


def seconds(text: str) -> float:
    """Parses a positive, finite time."""
    try:
        time = float(text)
    except ValueError:
        time = math.nan
    if not 0 < time < math.inf:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of seconds above 0')
    return time


def instance_names(words: Iterable[str], more: Mapping[str, list[str]] = {}) -> list[str]:
    """Expands sets and families into catalogue names, each once and in order."""
    meanings = {entry.name: [entry.name] for entry in catalogue.entries()} | SETS
    for entry in catalogue.entries():
        meanings.setdefault(entry.family, []).append(entry.name)
    meanings |= more
    names = []
    for word in words:
        if word.lower() not in meanings:
            near = difflib.get_close_matches(word.lower(), meanings) or ["hard", "brandimarte"]
            raise InputError(f'"{word}" is no set, family or catalogue name; try {", ".join(near)}')
        names += meanings[word.lower()]
    return list(dict.fromkeys(names))
