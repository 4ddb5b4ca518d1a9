"""zig is a build requirement only where there is no compiler. .ci/no-compiler builds with it."""

import os
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest

BACKEND = Path(__file__).parents[1] / "build_backend/backend.py"


@pytest.mark.skipif(sys.platform != "linux", reason="imitates a compiler by a shell script")
@pytest.mark.parametrize("kind", ["wheel", "editable"])
@pytest.mark.parametrize(
    ("compiler", "wanted"), [("echo 12.2", []), ("exit 1", ["ziglang"]), (None, ["ziglang"])]
)
def test_zig_is_required_unless_a_compiler_works(kind, compiler, wanted, tmp_path):
    if compiler:
        (tmp_path / "g++").write_text(f"#!/bin/sh\n{compiler}\n")
        (tmp_path / "g++").chmod(0o755)
    hook = f"get_requires_for_build_{kind}"
    theirs = SimpleNamespace(build=SimpleNamespace(**{hook: lambda settings: ["cmake"]}))
    with (
        patch.dict(sys.modules, scikit_build_core=theirs),
        patch.dict(os.environ, {"PATH": str(tmp_path)}, clear=True),
    ):
        required = runpy.run_path(str(BACKEND))["__getattr__"](hook)(None)
    assert [line.split(">")[0] for line in required] == ["cmake", *wanted]
