"""The portable kernels and those for AVX2 give the same results."""

import ctypes
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp_torch import generate
from fjsp_torch._kernels import library
from fjsp_torch._ops import cpu
from tests.ops.tasks import ALL_STARTS, assert_same, cases, make_task, run, shops_at_the_limit

every_start = pytest.mark.parametrize(("kernel", "start"), ALL_STARTS)


@pytest.fixture(scope="module")
def assert_builds_agree(need):
    portable = ctypes.CDLL(str(library._find("portable")))
    need(portable.fjsp_has_avx2(), "this processor has no AVX2")
    wide = ctypes.CDLL(str(need(library._find("avx2"), "the kernels were not built for AVX2")))

    def run_on(library, task):
        with patch.object(cpu, "library", return_value=library) as asked:
            schedules = run(task)
        assert asked.called
        return schedules

    return lambda task: assert_same(run_on(wide, task), run_on(portable, task))


@every_start
@settings(max_examples=25)
@given(st.data())
def test_on_small_shops(assert_builds_agree, kernel, start, data):
    _, task = data.draw(cases(kernel, start) | cases(kernel, start, shops_at_the_limit()))
    assert_builds_agree(task)


@every_start
@pytest.mark.parametrize("jobs", [5, 12, 40])
def test_on_queues_longer_than_a_vector(assert_builds_agree, kernel, start, jobs):
    steps = {} if kernel == "insa" else {"steps": 1000}
    assert_builds_agree(make_task(generate(jobs, 4, durations=(0, 20)), kernel, start, **steps))
