"""Keys that are not ours: slips of the finger are refused, and the rest are named in a warning."""

import difflib
import re
from collections.abc import Iterable

from fjsp_torch._formats.nested.parts import CONTENT, Part
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers

RULE_KEYS = {
    "shop": ("changeovers", "start"),
    "job": ("release", "due", "weight", "after", "family"),
    "operation": ("after", "lag", "family", "pause"),
    "machine": ("breaks", "family"),
    "changeover": ("machine", "from", "to", "time"),
}
_PLAIN_KEYS = {kind: {"name", key} for kind, key in CONTENT.items()}
_PLAIN_KEYS |= {"shop": {"name", "jobs", "machines"}, "machine": {"name"}, "changeover": set()}

# What others call our keys, as any word of a longer key.
_SYNONYMS = {
    "changeovers": "changeover setup setups transition transitions sdst",
    "start": "begin origin epoch",
    "release": "released ready arrival earliest available start",
    "due": "deadline duedate delivery latest",
    "weight": "priority prio importance penalty",
    "after": "predecessor predecessors precedence precedences depends dependencies requires parts",
    "family": "families product material group",
    "lag": "wait waiting delay cooling transport transfer",
    "pause": "paused pausable preemptive preemptable preemptible interruptible resumable",
    "breaks": "downtime downtimes maintenance unavailable unavailability calendar shifts holidays",
    "machine": "machines resource",
    "from": "before previous",
    "to": "after next",
    "time": "duration minutes setup",
}
_ORDINARY_WORDS = {"alter", "lang", "smart", "stat", "star", "dude", "dure"}


def question_keys(parts: Iterable[Part], place: Place) -> None:
    """Refuse a misspelt rule, and name each other key that is not read."""
    advised, others = [], []
    for (kind, key), part in _unknown(parts, with_rules=True).items():
        if meant := misspelt(key, RULE_KEYS[kind]):
            raise part.place.error(f"unknown key {quoted(key)}; did you mean {quoted(meant)}?")
        meant = _synonym(key, RULE_KEYS[kind])
        if meant and kind == "changeover":  # without the key, the entry would hold more widely
            raise part.place.error(f"unknown key {quoted(key)}; did you mean {quoted(meant)}?")
        if advice := _home(key) or (meant and f"did you mean {quoted(meant)}?"):
            advised.append(f"{quoted(key)} ({advice})")
        else:
            others.append(key)
    _warn(place, others, advised)


def name_ignored_keys(parts: Iterable[Part], place: Place) -> None:
    """All but those of a plain shop."""
    _warn(place, [key for _, key in _unknown(parts, with_rules=False)], [])


def misspelt(key: str, ours: Iterable[str]) -> str | None:
    """The key that `key` is a slip for. "tag" is no slip for "lag", nor is "weight_kg" one."""
    words = _words(key)
    typed = "".join(words)
    for meant in ours:
        if typed in _ORDINARY_WORDS or (typed != meant and meant in words):
            continue
        if typed in ("released", "paused"):
            continue
        close = difflib.SequenceMatcher(None, typed, meant).ratio() >= 0.8
        if sorted(typed) == sorted(meant) or (close and typed[0] in meant[:2] and typed != "eight"):
            return meant
    return None


def _unknown(parts: Iterable[Part], with_rules: bool) -> dict[tuple[str, str], Part]:
    """Each kind of part and key, with the first part that has it."""
    known = {
        kind: keys.union(RULE_KEYS[kind] if with_rules else ())
        for kind, keys in _PLAIN_KEYS.items()
    }
    unknown: dict[tuple[str, str], Part] = {}
    for part in parts:
        for key in part.keys:
            if key not in known[part.kind]:
                unknown.setdefault((part.kind, str(key)), part)
    return unknown


def _synonym(key: str, ours: Iterable[str]) -> str | None:
    words = _words(key)
    said = {*words, "".join(words)}
    by_word = (meant for meant in ours if meant in said)
    by_synonym = (meant for meant in ours if said.intersection(_SYNONYMS[meant].split()))
    return next(by_word, None) or next(by_synonym, None)


def _home(key: str) -> str | None:
    """Where one of our keys belongs that stands elsewhere."""
    kinds = [kind for kind in ("job", "operation", "machine") if key in RULE_KEYS[kind]]
    if key == "changeovers":
        return "a key of the shop"
    return f"a key of {' and '.join(kind + 's' for kind in kinds)}" if kinds else None


def _words(key: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key[:100]).casefold())


def _warn(place: Place, keys: list[str], advised: list[str]) -> None:
    keys = list(dict.fromkeys(keys))
    weighty = [key for key in keys if headers.changes_problem(key) or _home(key)]
    if shown := [*dict.fromkeys(advised), *map(quoted, weighty)]:
        more = f" and {len(shown) - 20:,} more" if len(shown) > 20 else ""
        place.warn(
            "the plan will NOT take account of these keys, which look as if they change the "
            f"problem: {', '.join(shown[:20])}{more}"
        )
    if others := [key for key in keys if key not in weighty]:
        place.warn(f"ignored keys: {listed(others, 20)}")
