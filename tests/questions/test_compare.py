import threading

import pytest

from fjsp_torch import InputError, compare, generate, read, solve
from fjsp_torch._formats.nested import to_nested
from tests.questions.shops import BRIEFLY, job, random_shop

pytestmark = pytest.mark.filterwarnings("ignore::fjsp_torch.InputWarning")


def with_machine(shop, name, like=None):
    """It comes first, which renumbers the others. It can do the work of the machine `like`."""
    nested = to_nested(shop)
    twins = [each for each in nested["machines"] if isinstance(each, dict) and each["name"] == like]
    nested["machines"].insert(0, (twins[0] if twins else {}) | {"name": name})
    for each in nested["jobs"]:
        for operation in each["operations"]:
            if like in operation["options"]:
                operation["options"][name] = operation["options"][like]
    return read(nested)


def placed(version):
    rows = version.result.schedule.rows()
    return [(row["machine_name"], row["start"], row["end"]) for row in rows]


@pytest.mark.parametrize("seed", range(4))
def test_a_copy_and_an_idle_machine_make_no_difference_and_a_twin_does_no_harm(seed):
    shop = random_shop(seed)
    again = {"init": solve(shop, **BRIEFLY), "now": 15} if seed % 2 else {}
    versions = [shop, shop, with_machine(shop, "Idle"), with_machine(shop, "Twin", like="M2")]
    first, copy, idle, twin = compare(versions, **again, **BRIEFLY)
    for same in (copy, idle):
        assert (same.difference, same.is_clear, same.late) == (0, False, first.late)
        assert placed(same) == placed(first)
    assert idle.load == first.load | {"Idle": 0}
    assert (twin.missed, twin.difference) <= (first.missed, 0)


def test_a_second_machine_that_helps_is_a_clear_gain():
    jobs = [job(name, {"Saw": 10}, due=10) for name in "AB"]
    one = read({"jobs": jobs})
    today, two = compare({"today": one, "two": with_machine(one, "Saw 2", like="Saw")}, **BRIEFLY)
    assert (today.name, len(today.late), today.result.tardiness) == ("today", 1, 10)
    assert (two.name, two.late, two.difference, two.is_clear) == ("two", [], -10, True)
    assert two.load == {"Saw": 1, "Saw 2": 1}


def test_a_difference_that_other_seeds_would_give_too_is_not_clear():
    nested = to_nested(generate(20, 5, due=(1.2, 2), changeovers=(2, 8), seed=1))
    shop = read(nested)
    for each in nested["jobs"]:
        each["due"] += each["name"] in ("J1", "J2", "J3")
    _, later = compare([shop, read(nested)], **BRIEFLY)
    assert -3 <= later.difference < 0
    assert later.spread > 3
    assert not later.is_clear


def test_a_stop_keeps_a_plan_for_each_version_and_claims_nothing():
    (stop := threading.Event()).set()
    shop = random_shop(0)
    first, twin = compare([shop, with_machine(shop, "Twin", like="M2")], stop=stop, threads=1)
    assert {first.result.status, twin.result.status} == {"interrupted"}
    assert (twin.spread, twin.is_clear) == (None, False)


@pytest.mark.parametrize("versions", [[random_shop(0)], random_shop(0), ["a.xlsx", "b.xlsx"]])
def test_it_takes_two_instances_or_more(versions):
    with pytest.raises(InputError, match="expected"):
        compare(versions)
