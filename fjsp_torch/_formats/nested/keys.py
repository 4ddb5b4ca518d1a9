"""Deals with keys that are not ours. A typo is refused, and any other is named in a warning."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from itertools import chain, filterfalse

from fjsp_torch._formats.nested.declared import keyed_columns
from fjsp_torch._formats.nested.parts import Part
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers

# A slip for one of these keys, or a fault in its value, is an error. Earlier releases read files
# whatever they said under any other key, so there it can be a warning. This list must never grow.
_FIRST_KEYS = {
    "shop": ("changeovers", "start"),
    "job": ("release", "due", "weight", "after", "family"),
    "operation": ("after", "lag", "family", "pause"),
    "machine": ("breaks", "family"),
    "changeover": ("machine", "from", "to", "time"),
    "operator": (),
    "tool": (),
}
_WITHOUT_COLUMN = {
    "shop": ("operators", "tools"),
    "operation": ("tools", "pin"),
    "machine": ("operators",),
    "operator": ("breaks",),
}
LATER_KEYS = {
    kind: (
        *_WITHOUT_COLUMN.get(kind, ()),
        *(key for key, _, _ in keyed_columns(kind) if key not in first),
    )
    for kind, first in _FIRST_KEYS.items()
}
RULE_KEYS = {kind: (*first, *LATER_KEYS[kind]) for kind, first in _FIRST_KEYS.items()}
_PLAIN_KEYS = {
    "shop": {"name", "jobs", "machines"},
    "job": {"name", "operations"},
    "operation": {"name", "options"},
    "machine": {"name"},
    "operator": {"name"},
    "tool": {"name"},
    "changeover": set(),
}

# What other programs call our keys. These also count as words within a longer key.
_SYNONYMS = {
    "changeovers": "changeover setup setups transition transitions sdst",
    "start": "begin origin epoch",
    "release": "released ready arrival earliest available start",
    "due": "deadline duedate delivery latest",
    "weight": "priority prio importance penalty",
    "after": "predecessor predecessors precedence precedences depends dependencies requires parts",
    "family": "families",
    "lag": "wait waiting delay cooling transport transfer",
    "pause": "paused pausable preemptive preemptable preemptible interruptible resumable",
    "breaks": "downtime downtimes maintenance unavailable unavailability calendar shifts holidays",
    "machine": "machines resource",
    "from": "before previous",
    "to": "after next",
    "time": "duration minutes setup",
    "operators": "operator worker workers staff crew",
    "tools": "tool fixture fixtures mould moulds mold molds",
    "pin": "pinned fixed frozen locked",
    "max_wait": "maxlag maxdelay nowait",
    "count": "quantity copies",
}
# These words are as near to one of our keys as a typo is, but people type them on purpose.
_OTHER_WORDS = {
    "alter",
    "eight",
    "lang",
    "paused",
    "released",
    "smart",
    "started",
    "stat",
    "weighted",
}
_SHOWN = 20


def refuse_slips(parts: Iterable[Part]) -> None:
    for (kind, key), part in _unknown(parts, with_rules=True).items():
        slip = misspelt(key, _FIRST_KEYS[kind])
        meant = slip or _synonym(key, _FIRST_KEYS[kind])
        # A changeover that lost its machine or a family would hold for all of them.
        if slip or (meant and kind == "changeover" and meant not in part.keys):
            raise part.place.error(f"unknown key {quoted(key)}; did you mean {quoted(meant)}?")


def name_unread_keys(parts: Iterable[Part], place: Place, not_understood: list[str]) -> None:
    """Warn of the keys that were not read: ours that were left out, and then the unknown ones."""
    advised, others = list(not_understood), []
    for kind, key in _unknown(parts, with_rules=True):
        meant = misspelt(key, RULE_KEYS[kind]) or _synonym(key, RULE_KEYS[kind])
        if home := _home(key):
            advised.append(f"{quoted(key)} (it belongs to {home})")
        elif meant:
            advised.append(f"{quoted(key)} (did you mean {quoted(meant)}?)")
        else:
            others.append(key)
    _warn(place, others, advised)


def name_ignored_keys(parts: Iterable[Part], place: Place) -> None:
    """Warn of all keys but those of a plain shop, for `read.rules=ignore`."""
    _warn(place, [key for _, key in _unknown(parts, with_rules=False)], [])


def misspelt(key: str, ours: Iterable[str]) -> str | None:
    """The key of ours that `key` is a typo for. "flag" and "lag_min" are no typos for "lag"."""
    typed = "".join(words(key))
    if typed in _OTHER_WORDS:
        return None
    for meant in ours:
        is_longer_phrase = meant in words(key) and typed != meant
        is_close = SequenceMatcher(None, typed, meant).ratio() >= 0.8 and typed[0] in meant[:2]
        if sorted(typed) == sorted(meant) or (is_close and not is_longer_phrase):
            return meant
    return None


def words(key: str) -> list[str]:
    """The words of a key such as due_date, dueDate or "Due date", in lower case."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key[:100]).casefold())


def _unknown(parts: Iterable[Part], with_rules: bool) -> dict[tuple[str, str], Part]:
    """Each unknown key with its kind of part, and the first part that has it."""
    known = {
        kind: keys.union(RULE_KEYS[kind] if with_rules else ())
        for kind, keys in _PLAIN_KEYS.items()
    }
    unknown: dict[tuple[str, str], Part] = {}
    for part in parts:
        if not (ours := known[part.kind]).issuperset(part.keys):
            for key in filterfalse(ours.__contains__, part.keys):
                unknown.setdefault((part.kind, str(key)), part)
    return unknown


def _synonym(key: str, ours: Sequence[str]) -> str | None:
    said = {*words(key), "".join(words(key))}
    by_word = (meant for meant in ours if meant in said)
    by_synonym = (meant for meant in ours if said.intersection(_SYNONYMS.get(meant, "").split()))
    return next(chain(by_word, by_synonym), None)


def _home(key: str) -> str:
    """The kinds of part where the key belongs, in words, or "" if it is not one of ours."""
    homes = {"job": "a job", "operation": "an operation", "machine": "a machine"}
    if key == "changeovers":
        return "the shop"
    return " or ".join(home for kind, home in homes.items() if key in RULE_KEYS[kind])


def _warn(place: Place, keys: list[str], advised: list[str]) -> None:
    weighty = {key: bool(_home(key) or headers.changes_problem(key)) for key in keys}
    if loud := [*dict.fromkeys(advised), *(quoted(key) for key in weighty if weighty[key])]:
        more = f" and {len(loud) - _SHOWN:,} more" if len(loud) > _SHOWN else ""
        place.warn(
            "the plan will NOT take account of these keys, which look as if they change the "
            f"problem: {', '.join(loud[:_SHOWN])}{more}"
        )
    if others := [key for key in weighty if not weighty[key]]:
        place.warn(f"ignored keys: {listed(others, _SHOWN)}")
