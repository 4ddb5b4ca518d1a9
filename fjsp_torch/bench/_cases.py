"""What the quality benchmark runs on: catalogue names, the sets with rules, plants and files."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from fjsp_torch._formats import catalogue, files
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.reading import read
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import StatedRules, with_rules
from fjsp_torch.bench import _arguments

_ASSEMBLY = ("yfjs", "dafjs")  # families of the catalogue
_PLANT_ORDERS = (60, 300, 2000, 20_000)  # the last is in no set, as it needs a longer limit


@dataclass(frozen=True)
class Case:
    name: str
    set: str | None  # None for the plain shops of the catalogue
    best_known: int | None
    build: Callable[[Path | None], Instance]  # from the folder of the sets with rules

    def load(self, folder: Path | None) -> Instance:
        return replace(self.build(folder), name=self.name)


def case(name: str) -> Case:
    """Any name that is not built in is a file's."""
    return _built_in().get(name) or Case(name, "files", None, lambda _: read(Path(name)))


def names(words: Iterable[str]) -> list[str]:
    """The cases that sets, families, names and paths stand for, each once and in order."""
    meanings = {name: [name] for name in _built_in()} | _sets()
    found = []
    for word in words:
        is_file = word.lower() not in meanings and (Path(word).suffix or Path(word).is_file())
        found += [word] if is_file else _arguments.instance_names([word], meanings)
    return list(dict.fromkeys(found))


def checksum(name: str) -> str | None:
    """Of a file that is there, so that runs on what it held before are not taken for its own."""
    if name in _built_in() or catalogue.is_name(name):
        return None
    return hashlib.sha256(files.load(Path(name), Place(name))).hexdigest()[:16]


def _sets() -> dict[str, list[str]]:
    sets: dict[str, list[str]] = {}
    for each in _built_in().values():
        if each.set and each.name != f"plant_{_PLANT_ORDERS[-1]}":
            sets.setdefault(each.set, []).append(each.name)
    assembly = [name for family in _ASSEMBLY for name in sets[family]]
    return sets | {"assembly": assembly, "rules": [n for some in sets.values() for n in some]}


@cache
def _built_in() -> dict[str, Case]:
    published = json.loads(Path(__file__).with_name("best_known.json").read_bytes())
    fattahi, hurink, tardiness = (
        published[name]["best_known"].items()
        for name in ("fattahi_setups", "hurink_setups", "tardiness")
    )
    cases = [
        *(_with_setups(file.lower(), "fattahi_setups", file, best) for file, best in fattahi),
        *(_with_setups(f"{file}_setups", "hurink_setups", file, best) for file, best in hurink),
        *map(_of_catalogue, catalogue.entries()),
        *(Case(f"{la}_due", "tardiness", best, partial(_lawrence, la)) for la, best in tardiness),
        *(Case(f"plant_{n}", "plants", None, partial(_plant, n)) for n in _PLANT_ORDERS),
    ]
    return {each.name: each for each in cases}


def _with_setups(name: str, set: str, file: str, best_known: int) -> Case:
    def build(folder: Path | None) -> Instance:
        if path := _find(folder, f"{set}/{file}.fjs"):
            return read(path)
        where = f"is not in {folder}" if folder else "is not part of this package"
        raise InputError(
            f"{set}/{file}.fjs {where}; name the folder that holds {set}/ with --rules or "
            "FJSP_TORCH_RULES"
        )

    return Case(name, set, best_known, build)


def _of_catalogue(entry: catalogue.Entry) -> Case:
    def build(folder: Path | None) -> Instance:
        return read(_find(folder, f"assembly/{entry.name.upper()}.txt") or entry.name)

    family = entry.family if entry.family in _ASSEMBLY else None
    return Case(entry.name, family, entry.best_known, build)


def _find(folder: Path | None, file: str) -> Path | None:
    places = (folder.expanduser() / below / file for below in ("", "sets")) if folder else ()
    return next((path for path in places if path.is_file()), None)


def _lawrence(name: str, _: Path | None) -> Instance:
    """With the due dates and weights of Singer and Pinedo (1998)."""
    plain = read(name)
    work = np.add.reduceat(plain.option_ticks, plain.first_operation[:-1])
    fifth = plain.num_jobs // 5
    weights = [4] * fifth + [2] * (plain.num_jobs - 2 * fifth) + [1] * fifth
    due = (13 * work // 10).tolist()
    return with_rules(plain, StatedRules(due=dict(enumerate(due)), weight=dict(enumerate(weights))))


def _plant(orders: int, _: Path | None) -> Instance:
    """Every rule at once, in minutes, on machines that have more work than time."""
    machines = 12 + orders // 10
    return generate(
        orders,
        machines,
        operations=(3, 9),
        durations=(15, 240),
        releases=(0, 500 * orders // machines),
        due=(2, 6),
        weights=(1, 4),
        lags=(0, 60),
        changeovers=(10, 90),
        families=6,
        breaks=(30, 480),
        no_pause=0.1,
        branches=0.1,
        assemblies=0.1,
    )
