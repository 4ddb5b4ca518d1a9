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
from fjsp_torch.bench import _arguments, _resource_sets

_ASSEMBLY = ("yfjs", "dafjs")  # families of the catalogue
_PLANT_ORDERS = (60, 300, 2000, 20_000)  # the last is in no set, as it needs a longer limit
_WORKS = {"people": ("people",), "works": ()}  # each set, and its last arguments to works.py
_NAME_RESOURCES = "name its folder with --resources or FJSP_TORCH_RESOURCES"
_OF_RESOURCES = (*_resource_sets.SETS, *_WORKS)


@dataclass(frozen=True)
class Case:
    name: str
    set: str | None  # None for the plain shops of the catalogue
    best_known: int | None
    build: Callable[[Path | None], Instance]  # from the folder of the sets with rules

    def load(self, folder: Path | None) -> Instance:
        return replace(self.build(folder), name=self.name)


_from_resources: dict[str, Case] = {}


def use_resources(folder: Path | None) -> None:
    """From now on, know the cases in this folder. Its best.csv says which sets hold what."""
    cases = [
        Case(f"{set}_{orders}", set, None, partial(_works, folder, orders, words))
        for set, words in _WORKS.items()
        for orders in _PLANT_ORDERS
    ]
    if path := _find(folder, "best.csv"):
        cases += (_published(path.parent, *row) for row in _resource_sets.best_known(path))
    _from_resources.clear()
    _from_resources.update((each.name, each) for each in cases)


def case(name: str) -> Case:
    """The case of this name. A name that is not built in is taken for the path of a file."""
    return _known(name) or Case(name, "files", None, lambda _: read(Path(name)))


def names(words: Iterable[str]) -> list[str]:
    """The cases that sets, families, names and paths stand for, each once and in order."""
    meanings = {name: [name] for name in _built_in() | _from_resources} | _sets()
    found = []
    for word in words:
        if word.lower() in (*_resource_sets.SETS, "resources") and not meanings[word.lower()]:
            raise InputError(f"{word}: there is no best.csv that lists it; {_NAME_RESOURCES}")
        is_file = word.lower() not in meanings and (Path(word).suffix or Path(word).is_file())
        found += [word] if is_file else _arguments.instance_names([word], meanings)
    return list(dict.fromkeys(found))


def checksum(name: str) -> str | None:
    """A file's checksum, so that runs on its earlier content are not counted. Others have none."""
    if _known(name) or catalogue.is_name(name):
        return None
    return hashlib.sha256(files.load(Path(name), Place(name))).hexdigest()[:16]


def _known(name: str) -> Case | None:
    return _built_in().get(name) or _from_resources.get(name)


def _sets() -> dict[str, list[str]]:
    sets: dict[str, list[str]] = {name: [] for name in _OF_RESOURCES}
    for each in (_built_in() | _from_resources).values():
        if each.set and not each.name.endswith(f"_{_PLANT_ORDERS[-1]}"):
            sets.setdefault(each.set, []).append(each.name)
    has_published = any(sets[name] for name in _resource_sets.SETS)
    unions = {
        "assembly": _ASSEMBLY,
        "rules": [name for name in sets if name not in (*_OF_RESOURCES, "staffed")],
        "resources": _OF_RESOURCES if has_published else (),
    }
    sets |= {union: [n for name in some for n in sets[name]] for union, some in unions.items()}
    return sets | {"staffed": ["plant_300", *sets["staffed"]]}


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
        Case("plant_300_staffed", "staffed", None, partial(_staffed, partial(_plant, 300))),
        Case("scripted_300", "staffed", None, _scripted),
        Case("scripted_300_staffed", "staffed", None, partial(_staffed, _scripted)),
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


def _published(folder: Path, set: str, name: str, best_known: int) -> Case:
    def build(_: Path | None) -> Instance:
        return _resource_sets.load(folder, set, name)

    return Case(_resource_sets.case_name(set, name), set, best_known, build)


def _works(folder: Path | None, orders: int, words: tuple[str, ...], _: Path | None) -> Instance:
    if script := _find(folder, "works.py"):
        return _resource_sets.printed_by(script, orders, 1, *words)
    raise InputError(f"works.py, which makes this plant, was not found; {_NAME_RESOURCES}")


def _scripted(folder: Path | None) -> Instance:
    if script := _find(folder, "plant.py"):
        return _resource_sets.printed_by(script, 300, 1)
    raise InputError(
        "plant.py, which makes this plant, was not found; name its folder with --rules or "
        "FJSP_TORCH_RULES"
    )


def _staffed(build: Callable[[Path | None], Instance], folder: Path | None) -> Instance:
    return _resource_sets.staffed(build(folder))


def _of_catalogue(entry: catalogue.Entry) -> Case:
    def build(folder: Path | None) -> Instance:
        return read(_find(folder, f"assembly/{entry.name.upper()}.txt") or entry.name)

    family = entry.family if entry.family in _ASSEMBLY else None
    return Case(entry.name, family, entry.best_known, build)


def _find(folder: Path | None, file: str) -> Path | None:
    places = (folder.expanduser() / below / file for below in ("", "sets")) if folder else ()
    return next((path for path in places if path.is_file()), None)


def _lawrence(name: str, _: Path | None) -> Instance:
    """One of Lawrence's shops, with the due dates and weights of Singer and Pinedo (1998)."""
    plain = read(name)
    work = np.add.reduceat(plain.option_ticks, plain.first_operation[:-1])
    fifth = plain.num_jobs // 5
    weights = [4] * fifth + [2] * (plain.num_jobs - 2 * fifth) + [1] * fifth
    due = (13 * work // 10).tolist()
    return with_rules(plain, StatedRules(due=dict(enumerate(due)), weight=dict(enumerate(weights))))


def _plant(orders: int, _: Path | None) -> Instance:
    """A plant with every rule at once, whose machines have more work than time."""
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
