"""Other people's files, which are not in the project."""

import csv
import runpy

import pytest

from fjsp_torch import InputError, read
from fjsp_torch._formats import catalogue
from fjsp_torch._formats.nested import to_nested
from fjsp_torch._problem.bounds import lower_bound
from fjsp_torch._problem.instance import rules_of
from tests.brute_force import optimum
from tests.formats.support import noticed


def size(instance):
    return instance.num_jobs, instance.num_machines, instance.num_operations


def test_every_instance_reads_by_path_as_by_name(public_instances):
    paths = [path for path in public_instances.glob("*.txt") if catalogue.lookup(path.stem)]
    assert paths
    for path in paths:
        assert read(path) == read(path.stem), path.name


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("02_crlf_orb7_zero.fjs", (10, 10, 100)),
        ("04_zero_based_k1.txt", (4, 5, 12)),
        ("05_float_header.fjs", (10, 5, 44)),
        ("06_sdst.fjs", (2, 2, 4)),
        ("08_orlib_orb07", (10, 10, 100)),
        ("10_taillard_bare_sparse.txt", (4, 4, 12)),
        ("11_dag_DAFJS01.txt", (4, 5, 26)),
        ("13_matrix.csv", (15, 5, 89)),
    ],
)
def test_dialects_that_read(public_dialects, file, expected):
    assert size(read(public_dialects / file)) == expected


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("03_stray_token.fjs", "line 11: .* left over"),
        ("09_taillard_multi.txt", r"holds 10 instances.*read\.pick"),
    ],
)
def test_dialects_that_are_refused(public_dialects, file, message):
    with pytest.raises(InputError, match=message):
        read(public_dialects / file)


def test_the_assembly_instances_read_by_name(public_rules, monkeypatch):
    monkeypatch.setenv("FJSP_TORCH_DATA", str(public_rules / "sets" / "assembly"))
    with (public_rules / "sets" / "best.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == "assembly"]
    assert len(rows) == 40
    for row in rows:
        entry = catalogue.lookup(row["name"])
        assert entry.best_known == int(row["best_known"])
        assert lower_bound(read(row["name"])) <= entry.best_known


def test_the_sets_with_setups_read(public_rules):
    paths = sorted((public_rules / "sets").glob("*_setups/*.fjs"))
    assert len(paths) == 35
    for path in paths:
        assert 0 < rules_of(read(path)).changeovers.entries[:, 3].max() < 100, path.name


@pytest.mark.parametrize(("number", "published"), [("01", 70), ("02", 112)])
def test_setups_give_the_published_optimum(public_rules, number, published):
    instance = read(public_rules / "sets" / "fattahi_setups" / f"Fattahi_setup_{number}.fjs")
    assert optimum(instance)[0] == published


def test_a_plant_is_written_as_it_was_given(public_rules):
    plant = runpy.run_path(str(public_rules / "plant.py"))["plant"](60, 1)
    written = to_nested(read(plant))
    for job in plant["jobs"]:
        job |= {"release": job["release"] or None, "weight": job["weight"] > 1 and job["weight"]}
    assert written["jobs"] == [{key: job[key] for key in job if job[key]} for job in plant["jobs"]]
    assert written["changeovers"] == plant["changeovers"]
    breaks = [
        each.get("breaks", []) if isinstance(each, dict) else [] for each in written["machines"]
    ]
    assert breaks == [machine["breaks"] for machine in plant["machines"]]


def test_the_first_of_taillards_collection_is_ta01(public_dialects, public_instances):
    first = read(public_dialects / "09_taillard_multi.txt", pick=1)
    assert first.to_jobs() == read(public_instances / "ta01.txt").to_jobs()


def test_the_workbook_with_1000_for_cannot_run(public_dialects):
    path = public_dialects / "15_matrix_1000.xlsx"
    instance, notices = noticed(read, path)
    assert size(instance) == (10, 6, 55)
    for told in ('using sheet "Processing times"', "Summary", "Transport", "read.impossible=1000"):
        assert told in notices
    assert read(path, sheet=2, impossible=1000).option_ticks.max() == 6
