"""The public names, which later releases must keep."""

import subprocess
import sys

import fjsp_torch

PUBLIC = {
    *("read", "write", "generate", "solve", "evaluate", "plot"),
    *("Instance", "Schedule", "Result", "Evaluation", "InputError", "InputWarning"),
}


def test_nothing_else_is_public():
    assert set(fjsp_torch.__all__) == PUBLIC
    assert {name for name in dir(fjsp_torch) if name[0] != "_"} - {"bench", "conf"} == PUBLIC


def test_importing_defines_the_operators_and_loads_nothing_heavy():
    script = """
import sys, fjsp_torch, torch
print(torch.ops.fjsp_torch.insa, fjsp_torch.solve(fjsp_torch.read("demo"), iterations=1).iterations)
print(sorted({"hydra", "mlflow", "matplotlib", "openpyxl", "pandas", "ortools"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).splitlines() == [
        "fjsp_torch.insa 1",
        "[]",
    ]
