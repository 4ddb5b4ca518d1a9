"""Comparing what people type with the vocabulary."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TypeVar

from fjsp_torch._formats.grid import Cell

Meaning = TypeVar("Meaning")

_STROKED = str.maketrans("łıøđ", "liod")  # letters that Unicode does not take apart


def folded(cell: Cell) -> str:
    """Return a cell's text in lower case and without accents."""
    text = str(cell)
    if text.isascii():
        return text.lower()
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", plain).translate(_STROKED)


def word_set(words: str) -> frozenset[str]:
    return frozenset(folded(words).split())


def meanings(words: Mapping[Meaning, str] | Iterable[tuple[Meaning, str]]) -> dict[str, Meaning]:
    """Turn the space-separated words for each meaning into the meaning of each word."""
    pairs = words.items() if isinstance(words, Mapping) else words
    return {word: meaning for meaning, some in pairs for word in folded(some).split()}


def one_of(words: str) -> str:
    """Build a pattern that matches any of the words, and tries the longest first."""
    return "|".join(map(re.escape, sorted(word_set(words), key=lambda word: (-len(word), word))))


def word_starts(patterns: str) -> re.Pattern[str]:
    """Build a pattern that finds any of the given ones at the beginning of a word."""
    either = re.sub(r"(?<!\[)\s+", "|", patterns)  # a space within a pattern is written [ ]
    return re.compile(rf"\b(?:{either})")
