from decimal import Decimal

import numpy as np
import pytest

from fjsp_torch import InputError, Instance


def test_decimal_durations_become_exact_ticks():
    instance = Instance.from_jobs([[{0: 0.1 + 0.2}, {0: Decimal("1.250")}, {0: np.int32(2)}]])
    assert (instance.decimals, instance.option_ticks.tolist()) == (2, [30, 125, 200])
    assert instance.to_jobs() == [[{0: 0.3}, {0: 1.25}, {0: 2}]]


def test_whole_durations_stay_whole():
    instance = Instance.from_jobs([[{0: 100.0}, {0: 2.9999999999999996}, {0: -1e-17}]])
    assert (instance.decimals, instance.option_ticks.tolist()) == (0, [100, 3, 0])


def test_machines_by_name_or_by_position():
    named = Instance.from_jobs([[{"Saw": 1, "Mill": 2}]], machines=["Mill", "Idle", "Saw"])
    assert named.to_jobs() == [[{0: 2, 2: 1}]]
    assert Instance.from_jobs([[{1: 1}]], machines=3).machine_names == ("M1", "M2", "M3")


def test_names_may_come_as_arrays():
    names = np.array(["a", "b"])
    instance = Instance.from_jobs([[{0: 1}], [{1: 1}]], job_names=names, machines=names)
    assert instance.job_names == instance.machine_names == ("a", "b")


@pytest.mark.parametrize("duration", [-1, 1 / 3, 10**10, float("nan"), float("inf"), True, None])
def test_a_bad_duration_is_named_with_its_place(duration):
    with pytest.raises(InputError, match=r"jobs\[0\]\[1\]: duration"):
        Instance.from_jobs([[{0: 1}, {0: duration}]])


@pytest.mark.parametrize(
    ("jobs", "keywords", "message"),
    [
        ([], {}, "no jobs"),
        ([[]], {}, "at least one operation"),
        ([[{}]], {}, "at least one"),
        ([[{0: 1, "Saw": 1}]], {}, "not a mix"),
        ([[{-1: 1}]], {}, "no machine -1"),
        ([[{1: 1}]], {"machines": [1, 2]}, "list of text"),
        ([[{"a": 1}]], {"machines": "ab"}, "list of text"),
        ([[{0: 1}]], {"machines": 2.5}, "list of text"),
        ([[{10**12: 1}]], {}, "limit"),
        ([[{0: 1}], [{0: 1}]], {"job_names": ["a", "a"]}, "its own name"),
        ([[{0: 1}]], {"operation_names": [["a", "b"]]}, "a name for each"),
    ],
)
def test_refusals(jobs, keywords, message):
    with pytest.raises(InputError, match=message):
        Instance.from_jobs(jobs, **keywords)
