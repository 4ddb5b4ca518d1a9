"""The schedules in records/ are feasible, and shorter than the catalogue's best known."""

import json
from pathlib import Path

import pytest

from fjsp_torch import read
from fjsp_torch._formats import catalogue
from tests.formats.support import read_schedule

ROOT = Path(__file__).parents[1]
RECORDS = sorted((ROOT / "records").glob("*.json"))


@pytest.mark.parametrize("path", RECORDS, ids=[path.stem for path in RECORDS])
def test_a_record_holds(path, public_instances):
    stored, entry = json.loads(path.read_text()), catalogue.lookup(path.stem)
    makespan = read_schedule(read(entry.name), path).makespan
    assert entry.lower_bound <= makespan == stored["makespan"] < entry.best_known
    assert f"quality {entry.name} " in stored["command"]
    page = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    assert f"[{makespan}](../records/{path.name})" in page
