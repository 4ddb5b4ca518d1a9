"""scikit-build-core, with zig from PyPI as the compiler on a machine that has none."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from scikit_build_core import build

_ZIG = "ziglang>=0.16,<0.18"  # pip takes the newest that fits, and 0.17 has no wheel for macOS 12
_VSWHERE = "Microsoft Visual Studio/Installer/vswhere.exe"
_MSVC = "Microsoft.VisualStudio.Component.VC.Tools.x86.x64"


def __getattr__(hook: str) -> Callable[..., Any]:
    """Each of scikit-build-core's hooks, as pip asks for it."""
    theirs = getattr(build, hook)
    if hook.startswith("_") or hook.endswith("sdist") or _has_compiler():
        return theirs
    _choose_zig()
    if hook.startswith("get_requires"):
        return lambda *args, **kwargs: [*theirs(*args, **kwargs), _ZIG]
    return theirs


def _has_compiler() -> bool:
    if os.environ.get("CXX"):
        return True
    if sys.platform == "win32":
        vswhere = Path(os.environ.get("PROGRAMFILES(X86)", ""), _VSWHERE)
        query = "-nologo", "-products", "*", "-requires", _MSVC, "-property", "installationPath"
        return bool(shutil.which("cl")) or _answers(vswhere, *query)
    if sys.platform == "darwin" and not _answers("xcode-select", "--print-path"):
        return False  # its c++ is then a stub that offers to install one
    return any(_answers(compiler, "--version") for compiler in ("c++", "g++", "clang++"))


def _answers(*command: str | Path) -> bool:
    try:
        return bool(subprocess.run(command, capture_output=True, check=True).stdout.strip())
    except (OSError, subprocess.CalledProcessError):
        return False


def _choose_zig() -> None:
    """CMakeLists.txt reads FJSP_ZIG."""
    os.environ.setdefault("CMAKE_GENERATOR", "Ninja")  # from PyPI too, unlike make and MSBuild
    if (package := find_spec("ziglang")) and package.origin:
        program = "zig.exe" if sys.platform == "win32" else "zig"
        os.environ.setdefault("FJSP_ZIG", Path(package.origin).with_name(program).as_posix())
