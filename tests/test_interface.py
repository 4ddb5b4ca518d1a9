"""The public names, which later releases must keep."""

import importlib.util
import inspect
import subprocess
import sys
from operator import attrgetter

import pytest
import torch

import fjsp_torch

PUBLIC = {
    *("read", "write", "generate", "solve", "evaluate", "plot", "promise", "compare"),
    *("Instance", "Schedule", "Result", "Evaluation", "InputError", "InputWarning"),
    *("Shops", "dispatch", "solve_many", "SearchContext"),
}
ATTRIBUTES = {
    "Instance": "name decimals first_operation first_option option_machine option_ticks job "
    "option_operation job_names operation_names machine_names num_jobs num_operations num_machines "
    "flexibility from_jobs to_jobs from_dense to_dense ticks_on time",
    "Schedule": "instance assignment start_ticks end_ticks makespan_ticks makespan rows "
    "tardiness flow_time to_frame",
    "Result": "schedule makespan lower_bound status seconds iterations evaluations search backend "
    "seed history objective objective_value objective_bound tardiness unmet changes",
    "Evaluation": "makespan objective_value schedule assignment start end slack critical",
    "SearchContext": "instance seed best iterations evaluate record",
    "Shops": "from_dense to_dense device",
}
PARAMETERS = {
    "read": "source * format sheet pick zero impossible encoding decimal",
    "write": "what path * format",
    "generate": "jobs machines * operations options durations seed",
    "solve": "instance * search inner p backend threads time_limit iterations seed init "
    "on_progress stop islands",
    "evaluate": "instance assignments inner * p backend threads objective start steps seed",
    "dispatch": "instance rule * objective backend threads",
    "solve_many": "shops * search time_limit iterations threads progress_bar stop",
    "Instance.from_dense": "times job_lengths * name",
    "Shops": "instances device *",
    "Shops.from_dense": "times job_lengths *",
    "plot": "schedule path *",
    "Instance.from_jobs": "jobs * name machines job_names operation_names",
    "Schedule": "instance assignment start_ticks *",
}
OPERATORS = {
    "insa": "order moved",
    "tsab": "order moved steps tenure patience memory decay period",
    "tabu": "order seed steps tenure target penalty",
}


def test_nothing_else_is_public():
    assert set(fjsp_torch.__all__) == PUBLIC
    assert {name for name in dir(fjsp_torch) if name[0] != "_"} - {"bench", "conf"} == PUBLIC


def test_importing_defines_the_operators_and_loads_nothing_heavy():
    script = """
import sys, fjsp_torch, torch
print(torch.ops.fjsp_torch.insa, fjsp_torch.solve(fjsp_torch.read("demo"), iterations=1).iterations)
heavy = {"hydra", "mlflow", "matplotlib", "openpyxl", "pandas", "ortools", "ray"}
print(sorted(heavy & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).splitlines() == [
        "fjsp_torch.insa 1",
        "[]",
    ]


def test_under_the_command_line_torch_is_loaded_on_first_use(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["-m"])
    monkeypatch.setattr(sys, "orig_argv", ["python", "-m", "fjsp_torch"])
    package = importlib.util.module_from_spec(fjsp_torch.__spec__)
    fjsp_torch.__spec__.loader.exec_module(package)
    assert not {"solve", "evaluate"} & set(vars(package))
    assert all(getattr(package, name) is getattr(fjsp_torch, name) for name in PUBLIC)
    assert not hasattr(package, "slove")


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_classes_keep_their_attributes_and_show_no_others(name):
    kind = getattr(fjsp_torch, name)
    found = {*dir(kind), *inspect.get_annotations(kind)}
    assert {attribute for attribute in found if attribute[0] != "_"} == set(
        ATTRIBUTES[name].split()
    )


@pytest.mark.parametrize("name", PARAMETERS)
def test_functions_keep_their_parameters(name):
    positional, keywords = (names.split() for names in PARAMETERS[name].split("*"))
    found = inspect.signature(attrgetter(name)(fjsp_torch)).parameters
    by_position = [key for key, each in found.items() if each.kind == each.POSITIONAL_OR_KEYWORD]
    assert by_position[: len(positional)] == positional
    assert set(keywords) <= set(found)


@pytest.mark.parametrize("name", OPERATORS)
def test_operators_keep_their_arguments(name):
    released = f"shop machines assignment {OPERATORS[name]} halt threads check".split()
    found = getattr(torch.ops.fjsp_torch, name).default._schema.arguments
    assert [argument.name for argument in found][: len(released)] == released
