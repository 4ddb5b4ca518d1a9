"""The property tests really meet the awkward shops, and their check really refuses."""

from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given, settings

from fjsp_torch import InputError, generate
from tests.ops.tasks import assert_sound, make_task, run
from tests.shops import shops


def traits(instance):
    chains = [[set(options) for options in job] for job in instance.to_jobs()]
    several_machines = len(set(instance.option_machine)) > 1
    return {
        "many zeros": (instance.option_ticks == 0).sum() >= 5,
        "no zeros": instance.option_ticks.all(),
        "one machine": instance.num_machines == 1,
        "one job": instance.num_jobs == 1,
        "no flexibility": several_machines and instance.flexibility == 1,
        "flexibility": instance.flexibility > 1.5,
        "unused machines": len(set(instance.option_machine)) < instance.num_machines,
        "stays on a machine": any(a & b for job in chains for a, b in pairwise(job)),
        "returns to a machine": any(job[0] & job[2] - job[1] for job in chains if len(job) > 2),
    }


def test_shops_have_every_awkward_trait():
    seen = Counter()

    @settings(max_examples=500)
    @given(shops())
    def look(instance):
        seen.update({trait: int(present) for trait, present in traits(instance).items()})

    look()
    assert min(seen.values()) > 0, seen


@pytest.mark.parametrize("field", ["start", "tail", "makespan"])
@pytest.mark.parametrize("error", [-1, 1])
def test_any_one_wrong_time_is_noticed(field, error):
    instance = generate(3, 3)
    schedules = run(make_task(instance, "insa", batch=1))
    for place in range(getattr(schedules, field).numel()):
        wrong = getattr(schedules, field).clone()
        wrong.view(-1)[place] += error
        with pytest.raises((AssertionError, InputError)):
            assert_sound(instance, schedules._replace(**{field: wrong}))
