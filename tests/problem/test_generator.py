import numpy as np
import pytest

from fjsp_torch import InputError, generate


def test_the_seed_decides_the_shop():
    assert generate(6, 4, seed=3) == generate(6, 4, seed=3) != generate(6, 4, seed=4)


def test_covers_each_range_with_both_its_ends():
    instance = generate(60, 7, operations=(2, 4), options=(2, 5), durations=(0, 3))
    assert (instance.num_jobs, instance.num_machines) == (60, 7)
    assert set(np.diff(instance.first_operation)) == {2, 3, 4}
    assert set(np.diff(instance.first_option)) == {2, 3, 4, 5}
    assert set(instance.option_ticks) == {0, 1, 2, 3}
    assert set(instance.option_machine) == set(range(7))


def test_options_are_capped_by_the_machines():
    assert generate(3, 2, options=(5, 9)).flexibility == 2


def test_unused_machines_still_count():
    assert generate(1, 50, operations=(1, 1)).num_machines == 50


@pytest.mark.parametrize(
    "wrong",
    [
        {"jobs": 0},
        {"machines": 0},
        {"machines": 2.5},
        {"operations": 5},
        {"durations": (0.5, 2)},
        {"operations": (0, 3)},
        {"operations": (4, 3)},
        {"options": (0, 1)},
        {"durations": (-1, 5)},
        {"durations": (5, 1)},
    ],
    ids=str,
)
def test_a_bad_range_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))}: "):
        generate(**{"jobs": 2, "machines": 2} | wrong)


def test_numpys_integers_give_the_same_shop():
    assert generate(np.int64(3), np.int64(2), seed=np.int64(5)) == generate(3, 2, seed=5)
