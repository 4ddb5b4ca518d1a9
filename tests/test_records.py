"""The schedules in records/ are feasible, and better than the best known of their catalogues."""

import csv
import gzip
import json
import runpy
from pathlib import Path

import pytest

from fjsp_torch import read, write
from fjsp_torch._formats import catalogue
from fjsp_torch._problem.objective import Objective
from fjsp_torch.bench import _cases
from tests.formats.support import read_schedule

ROOT = Path(__file__).parents[1]
RECORDS = {path.name.partition(".json")[0]: path for path in sorted(ROOT.glob("records/*.json*"))}


def published(name, folder):
    """A record's shop, its lower bound, its best known value, and its set's own checker if any.

    `folder` looks a fixture up by name, so that only the folder of this record must be there.
    """
    if name.startswith(("tai_", "dct-")):
        large = folder("public_large")
        return read(large / f"{name}.txt"), *bounds(large / "best.csv", name), None
    if name.endswith("_workers"):
        sets, checker = folder("public_resources"), "check_shop.py"
        _cases.use_resources(sets)
    elif _cases.case(name).set:
        sets, checker = folder("public_rules"), "check_rules.py"
    else:
        entry = catalogue.lookup(name)
        return read(name), entry.lower_bound, entry.best_known, None
    case = _cases.case(name)
    in_set = "assembly" if case.set.endswith("fjs") else case.set
    figures = bounds(sets / "sets/best.csv", name.partition("_")[0], in_set)
    return case.load(sets), *figures, runpy.run_path(sets / checker)["faults"]


def bounds(path, name, in_set=None):
    rows = csv.DictReader(path.read_text().splitlines())
    [row] = (row for row in rows if (row["name"].lower(), row.get("set")) == (name, in_set))
    return int(row["lower_bound"]), int(row["best_known"])


def content_of(path):
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_holds(name, request, public_instances, tmp_path):
    shop, bound, best_known, faults = published(name, request.getfixturevalue)
    (path := tmp_path / "result.json").write_bytes(content := content_of(RECORDS[name]))
    stored, schedule = json.loads(content), read_schedule(shop, path)
    value = schedule._value(Objective.of(shop).name)
    assert bound <= value == stored.get("objective_value", stored["makespan"]) < best_known
    assert name in stored["command"] and " /" not in stored["command"]
    assert "as_planned" not in stored
    if faults:
        write(shop, tmp_path / "shop.json")
        nested = json.loads((tmp_path / "shop.json").read_text())
        assert faults(nested, stored | {"schedule": schedule.rows()}) == []
    page = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    assert f"[{value}](../records/{RECORDS[name].name})" in page
