"""Recognising the role of a column, such as "machine" or "due", from its heading.

Each known heading has a rank for its role, and a lower rank is a better fit. Rare headings count
only where a table has no usual one.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.tables import units, vocabulary
from fjsp_torch._formats.tables.spelling import folded, one_of, word_set, word_starts

SEARCHED_ROWS = 100  # how far down the header may stand

_RARE = 1000  # ranks from here on are those of rare headings
_LABELS = {"job", "product", "operation", "step", "machine", "work_centre", "family", "calendar"}
_LABELS |= {"operator", "setter", "skill", "tool"}
_NAMED = _LABELS | {"duration", "start", "end", "after"}  # "Job No." is a job; "Setup No." no setup
# The roles whose cells are times or pieces, and so neither money nor per cent.
MEASURED = {"duration", "piece_time", "setup", "wait", "max_wait", "changeover", "cleanup"}
MEASURED |= {"quantity", "quantity_done", "scrap", "done", "transfer_batch"}
_NUMBERING = one_of(vocabulary.NUMBERING)
_AFFIXED = re.compile(rf"(?:{_NUMBERING})?(.+?)s?(?:{_NUMBERING}|{one_of(vocabulary.NAMING)})?")
_AFFIXES = word_set(f"{vocabulary.NUMBERING} {vocabulary.NAMING} {vocabulary.RARE_AFFIXES}")
_JOINED_AFFIX = re.compile(rf"(?<=[^\0-\u2e7f])(?:{one_of(vocabulary.RARE_AFFIXES)})$")  # in CJK
_UNMODELLED = word_starts(vocabulary.UNMODELLED)
_PERHAPS_UNMODELLED = word_starts(vocabulary.PERHAPS_UNMODELLED)
_HELPERS = word_starts(vocabulary.HELPERS)
_FIGURE = re.compile(r"\b(?:total|cost|price|unnamed)")
_DESCRIPTIVE = re.compile(rf"(?:{one_of(vocabulary.DESCRIPTIVE)})s?")
_IDENTIFYING = word_set(vocabulary.IDENTIFYING)
_PLAIN = word_set(
    f"{vocabulary.PLAIN_QUALIFIERS} {vocabulary.PER} {vocabulary.PIECE} {vocabulary.LOT}"
).union(units.UNITS)
_MONEY = word_set(vocabulary.MONEY)
_WEIGHTY = {"piece_time", "setup", "wait", "quantity", "base_quantity", "release", "due", "weight"}
_WEIGHTY |= {"priority", "after", "pause", "count", "calendar"}
_WEIGHTY |= {"max_wait", "load_size", "batch_size", "transfer_batch", "step_release"}
_WEIGHTY |= {"current_step", "quantity_done", "scrap", "actual_start", "actual_end"}


def columns_for(
    role: str, header: Sequence[Cell], *, rare: bool = False, kind: str = ""
) -> list[int]:
    """Return the columns that fit a role, the best first.

    If the `kind` of table is given, the headings that only that kind uses count too.
    """
    ranks = ((_ranks(cell, kind).get(role), column) for column, cell in enumerate(header))
    fits = [(rank, column) for rank, column in ranks if rank is not None]
    return [column for rank, column in sorted(fits) if rare or rank < _RARE]


def fits(role: str, heading: Cell, *, rare: bool = True) -> bool:
    return bool(columns_for(role, [heading], rare=rare))


def count_roles(cells: Iterable[Cell]) -> int:
    """Count the different roles that a row would name if it were the header."""
    return len({min(ranks) for cell in cells if (ranks := _ranks(cell, ""))})


def names_an_order(heading: Cell) -> bool:
    """Whether a heading over jobs speaks of orders, unlike "Product" or "Part"."""
    return not _keys(vocabulary.OF_ORDERS).keys().isdisjoint(_stems(heading))


def names_a_variant(heading: Cell) -> bool:
    return not _keys(vocabulary.VARIANTS).keys().isdisjoint(_stems(heading))


def role_when_numbered(heading: Cell) -> str | None:
    """Return the role of a heading such as "Machine 2" or "Time 2"."""
    stem = str(heading).rstrip("0123456789")
    roles = ("machine", "duration") if stem != heading else ()
    return next((role for role in roles if fits(role, stem, rare=False)), None)


def is_numbering(heading: Cell) -> bool:
    return bool(re.search(rf"(?:{_NUMBERING})$", " ".join(words(heading)))) or "#" in str(heading)


def changes_problem(heading: Cell) -> bool:
    """Whether a heading or title suggests a rule that would change the plan."""
    return _is_rule(heading) or bool(_PERHAPS_UNMODELLED.search(" ".join(words(heading))))


def names_money(heading: Cell) -> bool:
    """Whether a heading has a currency or a price in it, like "Setup (EUR)" or "Rate $/h"."""
    return bool(re.search("[$€£¥₹]", str(heading))) or not _MONEY.isdisjoint(all_words(heading))


def names_helpers(name: str) -> bool:
    """Whether a name speaks of people or tools, which work together with a machine."""
    return bool(_HELPERS.search(" ".join(words(name))))


def could_be_machine(heading: Cell) -> bool:
    """Whether a heading could name a machine in a matrix, and not a setup, a note or an ID.

    A numbered worker, such as "Worker 2", counts as a machine.
    """
    parts = words(heading)
    text = " ".join(parts)
    if re.fullmatch(r"(?:worker|operator) ?\w{0,2}\d+|", text):
        return True
    other = _is_rule(heading) or _FIGURE.search(text) or parts[-1] in _IDENTIFYING
    return not other and not all(map(_DESCRIPTIVE.fullmatch, parts))


def is_titled(title: str, titles: str) -> bool:
    """Whether a title is one of the space-separated `titles`, in the singular or the plural."""
    key, known = "".join(words(title)), _keys(titles)
    return key in known or f"{key}s" in known


def words(heading: Cell) -> list[str]:
    """Split a heading into words in lower case, without accents or anything in brackets."""
    text = units.BRACKETED.sub(" ", str(heading)[:100])
    return re.findall(r"[^\W_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def all_words(heading: Cell) -> list[str]:
    """Split a heading like `words`, but keep the words in brackets."""
    return words(re.sub(r"[][()（）]", " ", str(heading)))


def unknown_qualifiers(role: str, heading: Cell) -> list[str]:
    """Return the words in a heading's brackets that are neither a unit nor known for its role."""
    brackets = units.BRACKETED.findall(str(heading)[:100])
    inside = (word for text in brackets if not fits(role, text[1:-1]) for word in all_words(text))
    known = _PLAIN.union(*(word_set(q.get(role, "")) for q in vocabulary.QUALIFIERS.values()))
    return [word for word in inside if word not in known and not word.isdecimal()]


def _is_rule(heading: Cell) -> bool:
    # An abbreviation such as TR may as well be a machine.
    has_role = len(str(heading)) > 3 or not str(heading).isascii()
    has_role &= not _WEIGHTY.isdisjoint(_ranks(heading, ""))
    return has_role or bool(_UNMODELLED.search(" ".join(words(heading))))


@lru_cache(maxsize=4096)
def _ranks(heading: Cell, kind: str) -> dict[str, int]:
    """Return the roles that a heading can have, each with its rank."""
    key = "".join(words(heading))
    ranks: dict[str, int] = {}

    def note(stem: str, among: set[str] | None = None, least: int = 0) -> None:
        for role, rank in _roles(kind).get(stem, {}).items():
            if among is None or role in among:
                ranks[role] = min(ranks.get(role, rank + least), rank + least)

    note(key)
    for stem in _stems(heading):
        note(stem, _NAMED)
    for stem in _rare_stems(heading):
        note(stem, _LABELS, _RARE)
    if "/" in str(heading):  # Odoo's "Operations/Work Center", or a heading in two languages
        for role, rank in _ranks(str(heading)[:100].rpartition("/")[2], kind).items():
            ranks.setdefault(role, rank + _RARE)
    timed = {} if key in _roles(kind) else _ranks_of_time(heading, kind)
    ranks = {role: min(rank, ranks.get(role, rank)) for role, rank in timed.items()} or ranks
    return {meant: rank for role, rank in ranks.items() if (meant := _qualified(role, heading))}


def _qualified(role: str, heading: Cell) -> str:
    """Adjust a role to the words in the heading's brackets. Return "" if they rule it out."""
    if role in MEASURED and ("%" in str(heading) or names_money(heading)):
        return ""
    inside = re.findall(r"\w+", folded(" ".join(units.BRACKETED.findall(str(heading)[:100]))))
    others = vocabulary.QUALIFIERS.get(role, {})
    meant = [other for other, known in others.items() if not word_set(known).isdisjoint(inside)]
    return min(meant, default=role)


def _ranks_of_time(heading: Cell, kind: str) -> dict[str, int]:
    """Rank a heading that ends in a unit or a basis, such as "setup_min" or "Time per piece"."""
    stem, basis = units.without_measure(units.BRACKETED.sub(" ", str(heading)[:100]))
    if stem is None:
        return {}
    key = "".join(words(stem))
    ranks = dict(_roles(kind).get(key) or _roles(kind).get(f"{key}s", {}))
    if not key or key in ("rate", "output") or ranks.keys() & {"machine", "operation"}:
        ranks = {"duration": _RARE}  # "Machine hours"
    if basis == "piece":
        return {"piece_time": _RARE} if ranks.keys() & {"duration", "piece_time"} else {}
    least = _RARE if basis else 0
    return {role: rank + least for role, rank in ranks.items() if role not in _LABELS}


def _stems(heading: Cell) -> list[str]:
    """Return the heading's forms with and without a plural, a "No." or a "name"."""
    key = "".join(words(heading))
    affixed = _AFFIXED.fullmatch(key)
    return [key, affixed[1], affixed[1] + "s"] if affixed else []


def _rare_stems(heading: Cell) -> list[str]:
    """Strip the affixes of other languages, as in "Código do produto" and "工单编号"."""
    parts = words(heading)
    kept = [place for place, word in enumerate(parts) if word not in _AFFIXES]
    key = "".join(parts[kept[0] : kept[-1] + 1]) if kept else "".join(parts[-1:])
    return [key, _JOINED_AFFIX.sub("", key)]


@cache
def _roles(kind: str) -> dict[str, dict[str, int]]:
    """Map each known heading to its roles, with its rank in each."""
    tiers = (vocabulary.HEADINGS, vocabulary.RARE_HEADINGS, vocabulary.LOCAL_HEADINGS.get(kind, {}))
    roles: dict[str, dict[str, int]] = {}
    for tier, headings in enumerate(tiers):
        for role, known in headings.items():
            for key, rank in _keys(known).items():
                roles.setdefault(key, {}).setdefault(role, tier * _RARE + rank)
    return roles


@cache
def _keys(known: str) -> dict[str, int]:
    keys = dict.fromkeys(folded(known).replace("-", "").split())
    return {key: rank for rank, key in enumerate(keys)}
