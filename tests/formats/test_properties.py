"""Every writer round-trips, and a damaged file gives an instance or our own error."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fjsp_torch import InputError, Instance, Schedule, generate, read
from fjsp_torch._formats.plan.writing import write_schedule
from fjsp_torch._formats.writing import write
from fjsp_torch._problem.clock import Clock
from tests.formats.support import WORKSHOP, by_names, check_schedule, noticed, read_schedule
from tests.formats.test_nested_rules import SHOP
from tests.formats.test_published import BY_JOB, GRAPH
from tests.formats.test_results import STORED
from tests.formats.test_tables import MATRIX
from tests.formats.test_text import FJS, MACHINES, ORLIB, TIMES
from tests.ruled_shops import KINDS, ruled_shops

RISKY = [
    "=1+1",
    "'=x",
    "'q",
    "-5",
    "@a",
    "+",
    "#N/A?",
    "<b>",
    "_x0041_",
    'a "b", c',
    "Łódź",
    "零件",
]
NAMES = st.sampled_from([*RISKY, "007", "7", "1.50", "2", "Total", "job", "Saw"])
DURATIONS = st.integers(0, 2000) | st.integers(0, 9999).map(lambda n: Decimal(n) / 1000)


@st.composite
def shops(draw, most_options=3):
    machines = draw(st.lists(NAMES, min_size=1, max_size=4, unique=True))
    options = st.dictionaries(
        st.sampled_from(machines), DURATIONS, min_size=1, max_size=most_options
    )
    chain = st.lists(st.tuples(NAMES, options), min_size=1, max_size=4)
    jobs = draw(st.dictionaries(NAMES, chain, min_size=1, max_size=4))
    return Instance.from_jobs(
        [[options for _, options in job] for job in jobs.values()],
        machines=machines,
        job_names=list(jobs),
        operation_names=[[name for name, _ in job] for job in jobs.values()],
    )


def one_after_another(instance):
    first = instance.first_option[:-1]
    ticks = instance.option_ticks[first]
    return Schedule(instance, instance.option_machine[first], ticks.cumsum() - ticks)


@given(shop=shops())
def test_json_and_fjs_round_trip(tmp_path, shop):
    write(shop, tmp_path / "shop.json")
    assert read(tmp_path / "shop.json") == shop
    write(shop, tmp_path / "shop.txt", format="fjs")
    assert read(tmp_path / "shop.txt").to_jobs() == shop.to_jobs()


@given(shop=ruled_shops(kinds=[kind for kind in KINDS if kind != "work begun"]))
def test_json_keeps_every_rule_and_the_clock(tmp_path, shop):
    shop = replace(shop, _clock=Clock(datetime(2027, 1, 4, 6, 30)))
    write(shop, tmp_path / "shop.json")
    assert noticed(read, tmp_path / "shop.json")[0] == shop


@given(shop=shops(most_options=1))
def test_orlib_and_taillard_round_trip(tmp_path, save, shop):
    write(shop, tmp_path / "shop.orlib")
    assert read(tmp_path / "shop.orlib", format="orlib").to_jobs() == shop.to_jobs()
    jobs = [[next(iter(options.items())) for options in job] for job in shop.to_jobs()]
    lines = [f"{shop.num_jobs} {shop.num_machines}", "Times"]
    lines += [*(" ".join(str(time) for _, time in job) for job in jobs), "Machines"]
    lines += [" ".join(str(machine + 1) for machine, _ in job) for job in jobs]
    assert read(save("\n".join(lines))).to_jobs() == shop.to_jobs()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@given(shop=shops())
def test_tables_and_schedules_round_trip(tmp_path, suffix, shop):
    path = (tmp_path / "table").with_suffix(suffix)
    write(shop, path)
    assert by_names(noticed(read, path)[0]) == by_names(shop)
    write_schedule(one_after_another(shop), path)
    assert read_schedule(shop, path) == one_after_another(shop)


def test_what_cannot_be_written_is_refused_and_leaves_nothing(tmp_path):
    with pytest.raises(InputError, match="one machine per operation"):
        write(generate(3, 3), tmp_path / "shop.orlib")
    with pytest.raises(InputError, match="fjs, orlib, json, csv, xlsx"):
        write(generate(3, 3), tmp_path / "shop.doc")
    assert not list(tmp_path.iterdir())


PIECES = [
    b"",
    b"0",
    b"-1",
    b"9" * 30,
    b"1e999",
    b"nan",
    b"null",
    b"[]",
    b"{}",
    b"\xff",
    "²٣".encode(),
]
PIECES += [bytes([byte]) for byte in b"\n\r\t\0 ,;.:\"'#-x17"]


def mutations(content, count=300):
    rng = random.Random(0)
    for _ in range(count):
        mutated = content
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randrange(len(mutated) + 1), rng.randrange(len(content))
            piece = rng.choice([*PIECES, content[other : other + 20]])
            mutated = mutated[:at] + piece + mutated[at + rng.choice([0, 0, 1, 1, 2, 9, 999]) :]
        yield mutated


SAMPLES = {
    "fjs": FJS,
    "orlib": ORLIB,
    "taillard": f"2 3\nTimes\n{TIMES}Machines\n{MACHINES}",
    "setups": BY_JOB,
    "graph": GRAPH,
    "rules": json.dumps(SHOP),
    "long": WORKSHOP.read_text(),
    "matrix": MATRIX,
    "packed": ",M1,M2\nj0101,1,2\nj0102,3,4\nj0201,5,6\n",
    "json": json.dumps({"machines": ["a", "b"], "jobs": [{"operations": [{"a": 1, "b": 2.5}]}]}),
}


@pytest.mark.parametrize("sample", [*SAMPLES, "xlsx"])
def test_a_mutated_instance_is_read_or_refused(save, tmp_path, sample):
    write(generate(2, 2), tmp_path / "shop.xlsx")
    content = SAMPLES.get(sample, "").encode() or (tmp_path / "shop.xlsx").read_bytes()
    for mutated in mutations(content):
        with suppress(InputError):
            assert isinstance(noticed(read, save(mutated))[0], Instance)


@pytest.mark.parametrize("file", ["result.json", "schedule.csv"])
def test_a_mutated_schedule_reads_exactly_if_it_passes_the_check(save, file):
    shop = read(STORED / "shop.json")
    for mutated in mutations((STORED / file).read_bytes()):
        path = save(mutated)
        try:
            faults, _ = noticed(check_schedule, shop, path)
        except InputError:
            with pytest.raises(InputError):
                noticed(read_schedule, shop, path)
            continue
        if faults:
            with pytest.raises(InputError, match="not a schedule of"):
                noticed(read_schedule, shop, path)
        else:
            assert noticed(read_schedule, shop, path)[0].instance == shop
