"""Operators, tools and process rules in JSON and in Python's lists and dicts."""

import copy
import json
import runpy
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial

import pytest

from fjsp_torch import InputError, generate, read, write
from fjsp_torch._formats.nested import to_nested
from fjsp_torch._problem.clock import Clock
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import NEVER
from tests.formats.support import noticed
from tests.ruled_shops import resource_shop

SHOP = {
    "name": "shop",
    "machines": [
        {"name": "Mill", "operators": ["Early", "Late"]},
        {"name": "Oven", "capacity": 2.5},
        {"name": "Plater", "unlimited": True},
    ],
    "operators": [{"name": "Early", "breaks": [[480, 1440]]}, "Late"],
    "tools": [{"name": "Jig", "count": 2}, "Gauge"],
    "jobs": [
        {
            "name": "Frame",
            "release": 10,
            "operations": [
                {"name": "Cut", "options": {"Mill": 60}, "attended": 0, "overlap": 0.25},
                {"name": "Bake", "options": {"Oven": 90}, "size": 0.5, "tools": ["Jig", "Gauge"]},
                {"name": "Dip", "options": {"Plater": 9}, "release": 200, "max_wait": 0},
                {"name": "Trim", "options": {"Mill": 5}, "pin": {"machine": "Oven", "start": 300}},
            ],
        }
    ],
}
PATHS = {
    "shop": (),
    "Mill": ("machines", 0),
    "Oven": ("machines", 1),
    "Plater": ("machines", 2),
    "Early": ("operators", 0),
    "Jig": ("tools", 0),
    **{name: ("jobs", 0, "operations", i) for i, name in enumerate(("Cut", "Bake", "Dip", "Trim"))},
}
BY_OPERATOR = {"options": {"Mill": {"Early": 7.5, "Late": 5}}}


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
    assert (rules.crew.tolist(), rules.crews.operator.tolist()) == ([0, NOBODY, NOBODY, 0], [0, 1])
    assert rules.operator_calendars.breaks(0).tolist() == [[480, 1440]]
    assert (rules.tool_count.tolist(), rules.tool_uses.tolist()) == ([2, 1], [[1, 0], [1, 1]])
    assert (rules.capacity.tolist(), rules.size.tolist()) == ([0, 25, 0], [10, 5, 10, 10])
    assert rules.unlimited.tolist() == [False, False, True]
    assert (rules.attended[:2].tolist(), rules.max_wait[1:3].tolist()) == ([0, NEVER], [NEVER, 0])
    assert (rules.overlap[0], rules.earliest.tolist()) == (250_000_000, [10, 10, 200, 10])
    assert (rules.pin_machine[3], rules.pin_start[3]) == (1, 300)
    assert to_nested(instance) == SHOP


def test_an_option_may_give_each_operators_duration():
    shop = changed(Trim=BY_OPERATOR)
    instance = read(shop)
    crews, crew = rules_of(instance).crews, rules_of(instance).crew[3]
    assert instance.to_jobs()[0][3] == {0: 5}
    assert (crews.operator[crews.members(crew)].tolist(), crews.most_extra[crew]) == ([1, 0], 25)
    assert to_nested(instance) == shop
    assert noticed(read, shop, rules="ignore")[0].to_jobs() == read(SHOP).to_jobs()


def test_operators_and_tools_need_no_list():
    operations = [{"options": {"Booth": {"Welder": 5, "Fitter": 7}}, "tools": ["Jig"]}]
    rules = rules_of(read([operations]))
    assert (rules.operator_names, rules.tool_names) == (("Welder", "Fitter"), ("Jig",))
    assert "welder" in noticed(read, [[*operations, {"options": {"Booth": {"welder": 1}}}]])[1]
    with pytest.raises(InputError, match='did you mean "options"'):
        read([[{"optoins": {"Booth": 5}}]])


@pytest.mark.parametrize(
    ("share", "kept"), [(1 / 3, 333_333_334), (0.1 + 0.2, 300_000_000), (1e-30, 1), (1, 10**9)]
)
def test_an_overlap_is_rounded_up(share, kept):
    assert rules_of(read(changed(Cut={"overlap": share}))).overlap[0] == kept


def test_dates_stand_wherever_a_moment_does():
    start = {"start": "2027-01-04T06:00"}
    dated = changed(
        shop=start,
        Early={"breaks": [["2027-01-04T14:00", "2027-01-05T06:00"]]},
        Dip={"release": "2027-01-04T09:20"},
        Trim={"pin": {"machine": "Oven", "start": "2027-01-04 11:00"}},
    )
    assert read(dated) == read(changed(shop=start))
    later = read(dated, start="2027-01-04T12:00")
    assert rules_of(later).pin_start[3] == -60
    assert read(to_nested(later)) == later


def test_a_pin_goes_by_the_files_own_machine_numbers():
    choices = [{"machine": 1, "duration": 4}, {"machine": 2, "duration": 4}]
    instance = read([[{"options": choices, "pin": {"machine": 1}}]])
    assert instance.machine_names[rules_of(instance).pin_machine[0]] == "M1"


OTHER_KINDS = [
    ({"shop": {"operators": 3}}, "operators", "operators: expected a list, found 3"),
    ({"shop": {"operators": [{"id": 1}]}}, "operators", 'the one with "id" needs a "name"'),
    ({"Mill": {"operators": 2}}, "operators", 'machine "Mill": operators: there is no operator'),
    ({"Oven": {"capacity": "large"}}, "capacity", 'machine "Oven": capacity "large" is not a'),
    ({"Bake": {"size": "XL"}}, "size", 'operation "Bake": size "XL" is not a number'),
    ({"Plater": {"unlimited": "yes"}}, "unlimited", "expected true or false"),
    ({"Cut": {"attended": True}}, "attended", "expected a number, found true"),
    ({"Dip": {"release": "soon"}}, "release", 'release "soon" is not a number'),
    ({"Trim": {"pin": True}}, "pin", 'operation "Trim": pin: expected an object'),
]
FAULTS = [
    ({"Mill": {"operators": ["Lat"]}}, "operators", 'no operator "Lat"; did you mean "Late"?'),
    ({"Early": {"name": "Late"}}, "operators", '2 operators are named "Late"'),
    ({"Early": {"breaks": [[9, 5]]}}, "operators", 'operator "Early": breaks: [9, 5] ends before'),
    ({"Early": {"breaks": [["03/04/2027", 5]]}}, "operators", "day or the month first"),
    ({"Bake": {"tools": ["Gig"]}}, "tools", 'operation "Bake": tools: there is no tool "Gig"'),
    ({"Bake": {"tools": ["Jig", "Jig"]}}, "tools", "named twice"),
    ({"Jig": {"count": 1.5}}, "tools", 'tool "Jig": count: expected a whole number'),
    ({"Jig": {"count": 0}}, "tools", "tool Jig: its count must be at least 1"),
    ({"Oven": {"capacity": 0}}, "capacity", "machine Oven: its capacity must be above 0"),
    ({"Bake": {"size": 50}}, "size", "Bake has a size of 50, but Oven takes only 2.5"),
    ({"Cut": {"overlap": 20}}, "overlap", "above 0 and at most 1, found 20"),
    ({"Cut": {"overlap": 0}}, "overlap", "above 0 and at most 1, found 0"),
    ({"Dip": {"max_wait": -1}}, "max_wait", 'max_wait "-1" is negative'),
    ({"Trim": {"pin": {"strat": 5}}}, "pin", 'found "strat" in it'),
    ({"Trim": {"pin": {"machine": "Mil"}}}, "pin", 'no machine "Mil"; did you mean "Mill"?'),
]


@pytest.mark.parametrize(("parts", "key", "cause"), OTHER_KINDS, ids=lambda value: str(value)[:40])
def test_a_key_that_is_used_in_another_sense_is_left_out(parts, key, cause):
    instance, notices = noticed(read, changed(**parts))
    assert "NOT take account" in notices and f'"{key}"' in notices and cause in notices
    written = to_nested(instance)
    assert f'"{key}"' not in json.dumps([written["machines"], written["jobs"][0]["operations"]])
    assert len(rules_of(instance).in_force) >= len(rules_of(read(SHOP)).in_force) - 1
    assert written["jobs"][0]["release"] == 10


@pytest.mark.parametrize(("parts", "key", "cause"), OTHER_KINDS, ids=lambda value: str(value)[:40])
def test_a_file_that_no_earlier_release_read_is_refused_for_it(parts, key, cause):
    with pytest.raises(InputError) as refusal:
        read(changed(**parts | {"Trim": parts.get("Trim", {}) | BY_OPERATOR}))
    assert cause in str(refusal.value)


@pytest.mark.parametrize(("parts", "key", "cause"), FAULTS, ids=lambda value: str(value)[:40])
def test_a_wrong_value_is_refused_unless_rules_are_ignored(parts, key, cause):
    with pytest.raises(InputError) as refusal:
        read(changed(**parts))
    assert cause in str(refusal.value) and "read.rules=ignore" in str(refusal.value)
    assert noticed(partial(read, rules="ignore"), changed(**parts))[0].num_operations == 4


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, '"Mill": expected a duration or {operator: duration}'),
        ({"Late": -1}, '"Mill": duration "-1" is negative'),
        ({"Night": 1}, '"Mill": there is no operator "Night"'),
    ],
)
def test_bad_durations_by_operator_are_refused(given, message):
    with pytest.raises(InputError, match=f'operation "Trim": options: {message}'):
        read(changed(Trim={"options": {"Mill": given}}))


@pytest.mark.parametrize(
    ("parts", "notice"),
    [
        ({"Cut": {"tool": "Jig"}}, '"tool" (did you mean "tools"?)'),
        ({"Cut": {"maxWait": 5}}, '"maxWait" (did you mean "max_wait"?)'),
        ({"Cut": {"operators": ["Late"]}}, '"operators" (it belongs to a machine)'),
        ({"Jig": {"quantity": 5}}, '"quantity" (did you mean "count"?)'),
        ({"Early": {"shifts": []}}, '"shifts" (did you mean "breaks"?)'),
        ({"Mill": {"operators": []}}, '"operators" (no machine or option names one)'),
        ({"Bake": {"tools": None}}, '"tools" (no operation names one)'),
        ({"Oven": {"capacity": None}}, '"size" (no machine has a "capacity")'),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_key_without_effect_is_named(parts, notice):
    assert notice in noticed(read, changed(**parts))[1]


@pytest.mark.parametrize("value", [True, -1, 1e300, "", "x", [], [[]], [{}], {}, {"x": 1}], ids=str)
def test_no_value_under_a_later_key_gives_more_than_a_short_error(value):
    keys = {
        "shop": "operators tools",
        "Mill": "operators capacity unlimited",
        "Early": "name breaks",
        "Jig": "name count",
        "Cut": "attended tools size overlap max_wait release pin",
    }
    for part, some in keys.items():
        for key in some.split():
            try:
                assert noticed(read, changed(**{part: {key: value}}))[0].num_operations == 4
            except InputError as error:
                assert "read.rules=ignore" in str(error)
    with suppress(InputError):
        assert noticed(read, changed(Cut={"options": {"Mill": {"Late": value}}}))[0].num_operations


@pytest.mark.parametrize("seed", range(40))
def test_every_rule_comes_back_from_a_file(seed, tmp_path):
    shop = replace(resource_shop(seed, without=["work begun"]), _clock=Clock(datetime(2027, 1, 4)))
    write(shop, tmp_path / "shop.json")
    assert noticed(read, tmp_path / "shop.json")[0] == shop


def test_skills_by_machine_are_written_once_for_each_machine():
    text = json.dumps(to_nested(generate(50, 4, operators=9, skills=(9, 9))))
    assert text.count('"W9"') == 4 + 1


def test_a_made_up_plant_is_written_as_it_was_read(public_resources):
    plant = runpy.run_path(public_resources / "works.py")["works"](20, 1)
    written = to_nested(read(plant))
    for given, back in zip(plant["jobs"], written["jobs"], strict=True):
        for one, other in zip(given["operations"], back["operations"], strict=True):
            keys = ("options", "attended", "tools", "size", "overlap", "max_wait")
            assert list(map(one.get, keys)) == list(map(other.get, keys))


@pytest.mark.parametrize("format", ["fjs", "orlib"])
@pytest.mark.parametrize("rule", ["operators", "tools", "unlimited", "pins", "overlaps"])
def test_a_format_that_would_lose_a_rule_refuses(tmp_path, format, rule):
    with pytest.raises(InputError, match=f"{format} would lose this shop's {rule}"):
        write(generate(2, 2, options=(1, 1), **{rule: 1}), tmp_path / f"shop.{format}")
