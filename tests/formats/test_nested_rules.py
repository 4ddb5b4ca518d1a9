"""Rules in JSON and in Python's lists and dicts."""

import copy
import json
from contextlib import suppress
from datetime import date, datetime

import numpy as np
import pytest

from fjsp_torch import InputError, generate, read, write
from fjsp_torch._formats.nested import to_nested
from fjsp_torch._problem import limits
from fjsp_torch._problem.instance import rules_of
from tests.formats.support import noticed

SHOP = {
    "name": "shop",
    "machines": ["Oven", {"name": "Saw", "family": "steel", "breaks": [[480, 1440]]}],
    "changeovers": [{"time": 5}, {"machine": "Saw", "from": "steel", "to": "brass", "time": 20}],
    "jobs": [
        {
            "name": "Axle",
            "family": "steel",
            "release": 60,
            "due": 900,
            "weight": 2,
            "operations": [
                {"name": "Cut", "options": {"Saw": 100}, "lag": 30},
                {"name": "Warm", "options": {"Oven": 40}, "after": [], "family": "Cart"},
                {
                    "name": "Harden",
                    "options": {"Oven": 90},
                    "after": ["Cut", "Warm"],
                    "pause": False,
                },
            ],
        },
        {
            "name": "Cart",
            "family": "brass",
            "due": 1000,
            "after": ["Axle"],
            "operations": [{"name": "Trim", "options": {"Saw": 300}}],
        },
    ],
}
PATHS = {
    "shop": (),
    "Saw": ("machines", 1),
    "entry": ("changeovers", 1),
    "Axle": ("jobs", 0),
    "Cart": ("jobs", 1),
    "Cut": ("jobs", 0, "operations", 0),
    "Warm": ("jobs", 0, "operations", 1),
}
MONDAY = "2027-01-04T06:00"


def changed(**parts):
    """SHOP with more or other keys in some of its parts."""
    shop = copy.deepcopy(SHOP)
    for name, keys in parts.items():
        part = shop
        for step in PATHS[name]:
            part = part[step]
        part.update(keys)
    return shop


def test_each_key_reaches_its_rule(save):
    instance = read(save(json.dumps(SHOP)))
    rules = rules_of(instance)
    assert instance == read(SHOP)
    assert np.array_equal([rules.release, rules.due, rules.weight], [[60, 0], [900, 1000], [2, 1]])
    assert rules.precedence.arcs.tolist() == [[0, 2], [1, 2], [2, 3]]
    assert (rules.lag.tolist(), rules.pauses.tolist()) == ([30, 0, 0, 0], [True, True, False, True])
    assert [rules.family_names[f] for f in rules.family] == ["steel", "Cart", "steel", "brass"]
    assert [rules.calendars.breaks(m).tolist() for m in (0, 1)] == [[], [[480, 1440]]]
    to_brass = rules.changeovers.ticks(np.arange(2), rules.machine_family[1], rules.family[3])
    assert to_brass.tolist() == [5, 20]
    assert to_nested(instance) == SHOP


@pytest.mark.parametrize(
    "parts",
    [
        {"Cart": {"after": "Axle", "release": None, "weight": None, "due": "1000"}},
        {"Cut": {"after": None, "pause": True, "family": "", "lag": 30.0}},
        {"Cart": {"after": ("Axle", "Axle"), "due": np.int64(1000)}},
        {"Saw": {"breaks": [(900, 1440), [480, 1000], [5, 5]]}},
        {"Saw": {"breaks": np.array([[480, 1440]])}},
        {"entry": {"machine": 1}},
    ],
    ids=str,
)
def test_other_ways_to_say_the_same(parts):
    assert read(changed(**parts)) == read(SHOP)


def test_decimals_are_exact_and_come_back(tmp_path):
    shop = changed(Axle={"weight": 0.25, "due": 900.1}, Cut={"lag": 0.001}, entry={"time": 2.5})
    assert rules_of(read(shop)).due.tolist() == [900_100, 1_000_000]
    write(read(shop), tmp_path / "shop.json")
    assert json.loads((tmp_path / "shop.json").read_text()) == shop


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"Cut": {"after": ["Harden"]}}, "cycle.*Harden -> job Axle operation Cut -> .*Harden"),
        ({"Cut": {"after": ["Cut"]}}, "cycle.*Cut -> .*Cut"),
        ({"Axle": {"after": ["Cart"]}}, "cycle.*job Cart -> job Axle"),
        ({"Cart": {"after": ["Axel"]}}, 'job "Cart": after: there is no job "Axel".*mean "Axle"'),
        ({"Warm": {"after": ["Trim"]}}, '"Warm": after: there is no operation "Trim" in this job'),
        ({"Warm": {"name": "Cut"}}, '"Harden": after: 2 operations in this job are named "Cut"'),
        ({"entry": {"machine": "saw"}}, 'changeover 2: machine: .*"saw"; did you mean "Saw"'),
        ({"entry": {"time": None}}, 'changeover 2: it needs a "time"'),
        ({"entry": {"time": -1}}, 'changeover 2: time "-1" is negative'),
        ({"entry": {"from": ["a", "b"]}}, "from: expected a name, found a list of 2"),
        ({"Axle": {"release": -5}}, 'job "Axle": release "-5" is negative'),
        ({"Axle": {"due": -5}}, 'job "Axle": due "-5" is negative'),
        ({"Axle": {"weight": -1}}, 'weight "-1" is negative'),
        ({"Axle": {"due": True}}, "due: expected a number, found true"),
        ({"Axle": {"due": "soon"}}, 'due "soon" is not a number'),
        ({"Axle": {"due": float("nan")}}, "is not a number"),
        ({"Cut": {"lag": -1}}, 'job "Axle", operation "Cut": lag "-1" is negative'),
        ({"Cut": {"pause": "no"}}, 'pause: expected true or false, found the text "no"'),
        ({"Cut": {"pause": 0}}, "pause: expected true or false, found 0"),
        ({"Saw": {"breaks": [[9, 5]]}}, r'machine "Saw": breaks: \[9, 5\] ends before it begins'),
        ({"Saw": {"breaks": [[-1, 5]]}}, '"-1" is negative'),
        ({"Saw": {"breaks": [480, 1440]}}, "breaks: expected pairs"),
        ({"Saw": {"breaks": [[None, 5]]}}, "expected a number, found null"),
        ({"Saw": {"breaks": "nights"}}, "breaks: expected a list"),
        ({"shop": {"changeovers": {"time": 5}}}, "changeovers: expected a list, found an object"),
        ({"shop": {"changeovers": [[0, 5]]}}, "changeover 1: expected an object"),
        ({"Axle": {"due": "03/04/2027"}}, 'job "Axle": .*day or the month first'),
        ({"Axle": {"relase": 5}}, 'job "Axle": unknown key "relase"; did you mean "release"'),
        ({"Axle": {"Due": 5}}, 'did you mean "due"'),
        ({"Axle": {"deu": 5}}, 'did you mean "due"'),
        ({"Axle": {"wieght": 5}}, 'did you mean "weight"'),
        ({"Cut": {"lags": 5}}, 'operation "Cut": unknown key "lags"; did you mean "lag"'),
        ({"Saw": {"brakes": []}}, 'did you mean "breaks"'),
        ({"shop": {"change_overs": []}}, 'did you mean "changeovers"'),
        ({"shop": {"changeovers": [{"to_family": "brass", "time": 1}]}}, 'did you mean "to"'),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_rules_are_refused_unless_ignored(parts, message):
    with pytest.raises(InputError, match=f"^dict.*{message}.*read.rules=ignore"):
        read(changed(**parts))
    instance, notices = noticed(read, changed(**parts), rules="ignore")
    assert (instance._rules, instance.to_jobs()) == (None, read(SHOP).to_jobs())
    assert "NOT take account" in notices
    assert '"due"' in notices


@pytest.mark.parametrize(
    ("parts", "notice"),
    [
        ({"Axle": {"due_date": 5}}, 'problem: "due_date" (did you mean "due"?)'),
        ({"Axle": {"releaseTime": 5}}, '"releaseTime" (did you mean "release"?)'),
        ({"Axle": {"priority": 1}}, '"priority" (did you mean "weight"?)'),
        ({"Axle": {"released": True}}, '"released" (did you mean "release"?)'),
        ({"Cut": {"predecessors": []}}, '"predecessors" (did you mean "after"?)'),
        ({"Cut": {"due": 5}}, '"due" (it belongs to a job)'),
        ({"shop": {"breaks": []}}, '"breaks" (it belongs to a machine)'),
        ({"Cut": {"operator": "A"}}, 'change the problem: "operator"'),
        ({"Axle": {"customer": "A", "height": 3, "dup": 1}}, 'keys: "customer", "height", "dup"'),
        ({"Cut": {"tag": 1, "flag": 1, "log": 1, "": 1}}, 'ignored keys: "tag", "flag", "log", ""'),
        ({"entry": {"comment": "slow"}}, 'ignored keys: "comment"'),
        ({"shop": {"start": "week 12"}}, 'ignored the key "start", as the text "week 12" is no'),
    ],
    ids=lambda value: str(value)[:40],
)
def test_other_keys_are_named_and_change_nothing(parts, notice):
    instance, notices = noticed(read, changed(**parts))
    assert instance == read(SHOP)
    assert notice in notices


def test_a_family_that_nothing_has_is_questioned():
    _, notices = noticed(read, changed(entry={"to": "bras"}))
    assert 'changeovers for "bras" never apply' in notices
    assert 'did you mean "brass"?' in notices
    assert 'did you mean "steel"?' in noticed(read, changed(Saw={"family": "Steel"}))[1]
    assert noticed(read, changed(Saw={"family": "zinc"}))[1] == ""


@pytest.mark.parametrize(
    ("parts", "what"),
    [
        ({"Saw": {"breaks": [None] * 11}}, "breaks"),
        ({"Cart": {"after": [None] * 9}}, "arcs"),
        ({"shop": {"changeovers": [None] * 11}}, "changeovers"),
    ],
)
def test_limits_are_refused_before_any_entry_is_read(monkeypatch, parts, what):
    monkeypatch.setattr(limits, f"MAX_{what.upper()}", 10)
    with pytest.raises(InputError, match=f"11 {what} are more than the limit of 10"):
        read(changed(**parts))


@pytest.mark.parametrize("value", [True, -1, 1e300, "", "x", [], [[]], [{}], {}, {"x": 1}], ids=str)
def test_any_value_under_any_key_is_read_or_refused(value):
    keys = "name start machines changeovers jobs operations options release due weight after lag"
    for key in f"{keys} family pause breaks machine from to time".split():
        for part in ("shop", "Saw", "entry", "Axle", "Cut"):
            with suppress(InputError):
                assert noticed(read, changed(**{part: {key: value}}))[0].num_operations


def test_an_order_may_be_overdue_in_a_dated_shop():
    instance = read(changed(shop={"start": MONDAY}, Axle={"due": -90}))
    assert instance._clock.start == datetime(2027, 1, 4, 6)
    assert rules_of(instance).due[0] == -90
    assert read(to_nested(instance)) == instance


def test_dates_stand_for_minutes_from_the_start():
    dated = changed(
        shop={"start": MONDAY},
        Axle={"release": datetime(2027, 1, 4, 6, 59, 30), "due": "2027-01-04 21:00"},
        Saw={"breaks": [["2027-01-04T14:00", "2027-01-05T06:00"], ["2027-01-01", "2027-01-03"]]},
    )
    assert read(dated) == read(SHOP, start=MONDAY)
    rules = rules_of(read(dated | {"jobs": changed(Axle={"due": date(2027, 1, 4)})["jobs"]}))
    assert rules.due[0] == 18 * 60


def test_dates_without_a_start_begin_at_the_earliest_release():
    instance, notices = noticed(read, changed(Axle={"release": MONDAY, "due": "2027-01-05T06:00"}))
    assert "begins at 2027-01-04 06:00 (the earliest release)" in notices
    assert (rules_of(instance).release[0], rules_of(instance).due[0]) == (0, 1440)


def test_a_later_start_leaves_the_dates_where_they_were():
    rules = rules_of(read(changed(shop={"start": MONDAY}), start="2027-01-04T22:00"))
    assert (rules.release.tolist(), rules.due.tolist()) == ([0, 0], [-60, 40])
    assert rules.calendars.breaks(1).tolist() == [[0, 480]]


@pytest.mark.parametrize("format", ["fjs", "orlib", "csv", "xlsx"])
@pytest.mark.parametrize(
    ("rule", "lost"),
    [({"due": (1, 2)}, "due dates"), ({"weights": (2, 3)}, "weights"), ({"no_pause": 1}, "pause")],
)
def test_a_format_that_would_lose_a_rule_refuses(tmp_path, format, rule, lost):
    with pytest.raises(InputError, match=f"{format} would lose .*{lost}; write it as JSON"):
        write(generate(2, 2, options=(1, 1), **rule), tmp_path / f"shop.{format}")
    assert not list(tmp_path.iterdir())
