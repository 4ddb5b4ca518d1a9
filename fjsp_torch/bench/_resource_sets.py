"""The benchmark shops with operators, ovens and longest waits, from a folder of published sets.

The folder holds best.csv, workers/, skills/ and ovens/, itself or under sets/. The sets
"operators" and "waits" are shops of the catalogue with a rule added.
"""

import csv
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fjsp_torch._formats import files
from fjsp_torch._formats.nested import to_nested
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.reading import read
from fjsp_torch._problem.crews import Crew
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import StatedRules, with_rules

SETS = ("workers", "skills", "operators", "ovens", "waits")
_SUFFIXES = {"workers": ".fjs", "skills": ".fjs", "ovens": ".txt"}


def best_known(path: Path) -> Iterator[tuple[str, str, int]]:
    """The set, the name and the best known value in each row of best.csv."""
    place = Place(str(path))
    rows = csv.DictReader(files.decode(files.load(path, place), place, None).splitlines())
    for row in rows:
        set, name, best = (row.get(column) or "" for column in ("set", "name", "best_known"))
        if set not in SETS or not name or not best.isdecimal():
            raise place.at(f"line {rows.line_num}").error(
                f"expected a set ({', '.join(SETS)}), a name and a whole best_known"
            )
        yield set, name, int(best)


def case_name(set: str, name: str) -> str:
    """A file's name gets its set as a suffix, since the catalogue may have it too, as with Mk01."""
    return (f"{name}_{set}" if set in _SUFFIXES else name).lower()


def load(folder: Path, set: str, name: str) -> Instance:
    if set in _SUFFIXES:
        return read(folder / set / (name + _SUFFIXES[set]))
    plain, _, figure = name.rpartition("_")
    try:
        if set == "operators":
            return _with_pool(read(plain), int(figure.removeprefix("p")))
        return _with_waits(read(plain), float(figure.removeprefix("w")))
    except ValueError as error:
        raise InputError(f"{name} of the set {set}: {error}") from None


def _with_pool(plain: Instance, count: int) -> Instance:
    """The shop with so many operators, who can each run any machine."""
    everyone = dict.fromkeys(range(plain.num_machines), Crew(range(count)))
    names = [f"W{number}" for number in range(1, count + 1)]
    return with_rules(plain, StatedRules(operators=names, machine_crew=everyone))


def _with_waits(plain: Instance, factor: float) -> Instance:
    """Add the longest waits of Caumond et al. (2008): a multiple of each job's mean duration."""
    work = np.add.reduceat(plain.option_ticks, plain.first_operation[:-1])
    wait = (factor * work // np.diff(plain.first_operation)).astype(int)[plain.job].tolist()
    has_successor = np.flatnonzero(plain.job[:-1] == plain.job[1:]).tolist()
    return with_rules(plain, StatedRules(max_wait={i: wait[i] for i in has_successor}))


def printed_by(script: Path, *words: object) -> Instance:
    """The shop that a generator of plants prints as JSON."""
    command = [sys.executable, str(script), *map(str, words)]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    if ran.returncode:
        last_line = ran.stderr.strip().rpartition("\n")[2]
        raise InputError(f"{script} failed: {last_line}")
    return read(files.parse_json(ran.stdout, Place(str(script))))


def staffed(shop: Instance) -> Instance:
    """Give each machine an operator of its own, who never stops."""
    nested = to_nested(shop)
    machines = [each if isinstance(each, dict) else {"name": each} for each in nested["machines"]]
    machines = [each | {"operators": [f"{each['name']} operator"]} for each in machines]
    return read(nested | {"machines": machines})
