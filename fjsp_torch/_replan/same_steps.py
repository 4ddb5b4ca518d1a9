"""Finds which of a job's operations each of its old rows is, although its routing may differ."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Step(NamedTuple):
    name: object  # its name, in a form that compares equal for the same name
    number: str  # its number in the routing, or ""
    position: str  # such as "2/5" for the second of five, or ""


def same_steps(
    old: Sequence[Step], today: Sequence[Step], can_run: Callable[[int, int], bool]
) -> tuple[dict[int, int], list[int]]:
    """Maps old steps to today's by their places, and lists the old places that are in doubt.

    A name that occurs once in both routings is enough. A step whose name repeats is matched by its
    number, or else by the steps around it. `can_run` says whether an old step's machine can run one
    of today's steps.
    """
    counts = [Counter(step.name for step in steps) for steps in (old, today)]
    once = {step.name: n for n, step in enumerate(today) if counts[1][step.name] == 1}
    pairs = {
        o: once[s.name] for o, s in enumerate(old) if counts[0][s.name] == 1 and s.name in once
    }
    by_number = {(step.name, step.number): n for n, step in enumerate(today) if step.number}
    numbered = {o: by_number[step[:2]] for o, step in enumerate(old) if step[:2] in by_number}
    # A step that has a new number, and has moved past one that kept its number, is a new step.
    pairs = {
        o: n
        for o, n in pairs.items()
        if o in numbered or all((o < other) == (n < new) for other, new in numbered.items())
    }
    names = {step.number: step.name for step in today if step.number and step.name in counts[0]}
    is_numbered = all(old[o].number == today[n].number for o, n in pairs.items())
    if is_numbered := is_numbered and all(names.get(s.number, s.name) == s.name for s in old):
        pairs |= numbered
    free = set(range(len(today))) - set(pairs.values())
    names_left = {today[n].name for n in free}
    is_open = any(step.name in names_left for o, step in enumerate(old) if o not in pairs)
    doubtful = _align(old, today, pairs, is_numbered) if is_open else []
    free -= set(pairs.values())
    for o, step in enumerate(old if is_numbered else ()):  # A step may have a new name.
        renamed = [n for n in sorted(free) if today[n].number == step.number and can_run(o, n)]
        if renamed and step.number and o not in pairs and o not in doubtful:
            pairs[o] = renamed[0]
            free.remove(renamed[0])
    return pairs, doubtful


def _align(
    old: Sequence[Step], today: Sequence[Step], pairs: dict[int, int], is_numbered: bool
) -> list[int]:
    """Adds the pairs that all longest common subsequences share, and lists the places in doubt."""
    taken, before = set(pairs.values()), dict(pairs)
    has_anchor = any(old[o].number for o in before)
    is_same_length = all(s.position.endswith(f"/{len(today)}") for s in old if s.position)

    def is_alike(o: int, n: int) -> bool:
        if o in before or n in taken:
            return before.get(o) == n
        if is_numbered and old[o].number and today[n].number and has_anchor:
            return False  # The other steps have kept their numbers, and these two differ in theirs.
        return old[o].name == today[n].name

    places = list(range(len(old))), list(range(len(today)))
    first = _common_lengths(*places, is_alike)
    last = _common_lengths(places[0][::-1], places[1][::-1], is_alike)
    longest, doubtful = first[-1][-1], []
    for o in (o for o in places[0] if o not in before):
        after = last[len(old) - o - 1][::-1]  # indexed by today's first free place
        fitting = [
            n for n in places[1] if is_alike(o, n) and first[o][n] + 1 + after[n + 1] == longest
        ]
        may_be_gone = max(a + b for a, b in zip(first[o], after, strict=True)) == longest
        stayed = [n for n in fitting if is_same_length and today[n].position == old[o].position]
        if stayed or (len(fitting) == 1 and not may_be_gone):
            pairs[o] = (stayed or fitting)[0]
        elif fitting:
            doubtful.append(o)
    return doubtful


def _common_lengths(
    old: list[int], today: list[int], is_alike: Callable[[int, int], bool]
) -> list[list[int]]:
    """Tabulates the length of the longest common subsequence for each pair of prefixes."""
    table = [[0] * (len(today) + 1)]
    for o in old:
        above, row = table[-1], [0]
        for k, n in enumerate(today):
            row.append(max(row[k], above[k + 1], above[k] + is_alike(o, n)))
        table.append(row)
    return table
