"""Finds and loads the compiled kernels, which are a plain C library."""

import ctypes
import os
from functools import cache
from importlib import metadata
from pathlib import Path

from fjsp_torch._kernels.batch import BatchLayout
from fjsp_torch._problem.errors import InputError

SOURCES = Path(__file__).parents[1] / "_ops" / "csrc"
_REBUILD = "build them with `pip install -e .` in the checkout"


@cache
def library() -> ctypes.CDLL:
    """Loads the build with the widest vectors that this processor can run."""
    if chosen := os.environ.get("_FJSP_TORCH_KERNELS"):  # The tests name a sanitized build.
        return _load(Path(chosen))
    portable = _find("portable")
    if portable is None:
        raise InputError(f"the compiled kernels are missing: {_REBUILD}")
    kernels, wider = _load(portable), _find("avx2")
    return _load(wider) if wider and kernels.fjsp_has_avx2() else kernels


def _find(build: str) -> Path | None:
    """Looks beside the sources, and then in the installed package, which a checkout may rely on."""
    name = f"kernels_{build}.lib.so"
    installed = metadata.distributions(name="fjsp_torch")
    places = [SOURCES.with_name(name)]
    places += [Path(str(package.locate_file(f"fjsp_torch/_ops/{name}"))) for package in installed]
    return next((place for place in places if place.is_file()), None)


def _load(path: Path) -> ctypes.CDLL:
    kernels = ctypes.CDLL(str(path))
    if kernels.fjsp_batch_bytes() != ctypes.sizeof(BatchLayout):
        raise InputError(f"{path} holds the kernels of another version: {_REBUILD}")
    return kernels
