import pytest
from hypothesis import given
from hypothesis import strategies as st

from fjsp_torch._ops import cpu
from tests.bench.tables import table
from tests.ops.tasks import STARTS, assert_same, assert_sound, cases


@pytest.mark.parametrize(("kernel", "start"), STARTS)
@given(st.data())
def test_the_baseline_does_the_same_work(kernel, start, data):
    _, task = data.draw(cases(kernel, start))
    assert_same(cpu.run(task, 1, f"{kernel}_baseline"), cpu.run(task, 1))


@given(cases("tabu", "order"))
def test_the_tabu_baseline_is_a_real_search(case):
    """Its moves can differ, since the quick test for cycles consults the topological order."""
    instance, task = case
    assert_sound(instance, cpu.run(task, 1, "tabu_baseline"))


def test_each_kernel_has_a_row_whose_ratio_follows_from_its_rates(bench, public_instances):
    status, out, _ = bench("kernels ft10 --batch 1 --repeats 1")
    _, *rows = table(out)
    assert status == 0
    assert [row[1].split()[0] for row in rows] == ["INSA", "TSAB", "reassigning"]
    for row in rows:
        baseline, tuned, ratio = (float(cell.replace(",", "")) for cell in row[2:5])
        assert ratio == pytest.approx(tuned / baseline, abs=0.02)
