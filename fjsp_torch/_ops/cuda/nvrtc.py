"""NVIDIA's run-time compiler, through ctypes: older builds of torch bring no bindings for it."""

import ctypes
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from ctypes import byref, c_char_p, c_int, c_size_t, c_void_p
from functools import cache
from pathlib import Path

import torch

from fjsp_torch._problem.errors import InputError


def version() -> tuple[int, int]:
    major, minor = c_int(), c_int()
    _call("nvrtcVersion", byref(major), byref(minor))
    return major.value, minor.value


def architectures() -> list[int]:
    """Those that it compiles for: 80 stands for sm_80."""
    count = c_int()
    _call("nvrtcGetNumSupportedArchs", byref(count))
    supported = (c_int * count.value)()
    _call("nvrtcGetSupportedArchs", supported)
    return list(supported)


@contextmanager
def compiled(source: Path, options: Sequence[str]) -> Iterator[c_void_p]:
    """The program made from a file, to `read` from."""
    program = c_void_p()
    text, name = c_char_p(source.read_bytes()), c_char_p(source.name.encode())
    _call("nvrtcCreateProgram", byref(program), text, name, c_int(0), None, None)
    try:
        words = [b"--include-path=" + bytes(source.parent), *map(str.encode, options)]
        if library().nvrtcCompileProgram(program, len(words), (c_char_p * len(words))(*words)):
            raise InputError(f"NVRTC cannot compile {source}: {read_log(program)}")
        yield program
    finally:
        _call("nvrtcDestroyProgram", byref(program))


def read(program: c_void_p, what: str) -> bytes:
    """The program's "CUBIN", "PTX" or "ProgramLog"."""
    size = c_size_t()
    _call(f"nvrtcGet{what}Size", program, byref(size))
    content = ctypes.create_string_buffer(size.value)
    _call(f"nvrtcGet{what}", program, content)
    return content.raw


def read_log(program: c_void_p) -> str:
    return read(program, "ProgramLog").decode(errors="replace").strip("\0\n")


def _call(function: str, *arguments: object) -> None:
    if status := getattr(library(), function)(*arguments):
        raise InputError(f"{function} failed: {library().nvrtcGetErrorString(status).decode()}")


@cache
def library() -> ctypes.CDLL:
    """Of torch's own CUDA version, as the driver is known to run that one's code."""
    majors = [int(torch.version.cuda.split(".")[0])] if torch.version.cuda else [13, 12]
    for major in majors:
        for place in _places(major):
            with suppress(OSError):
                return _load(place)
    package = "nvidia-cuda-nvrtc" + (f"-cu{majors[0]}" if majors[0] < 13 else f"=={majors[0]}.*")
    raise InputError(f'NVRTC is missing: get it with `pip install "{package}"`')


def _places(major: int) -> list[Path]:
    """Where wheels put it, and last its bare name, for the system to look up."""
    if sys.platform == "win32":
        name = f"nvrtc64_{112 if major == 11 else 10 * major}_0.dll"
    else:
        name = f"libnvrtc.so.{11.2 if major == 11 else major}"
    folders = [Path(torch.__file__).with_name("lib")]
    folders += [
        Path(root, "nvidia", to) for root in sys.path for to in (f"cu{major}", "cuda_nvrtc")
    ]
    return [*(found.absolute() for folder in folders for found in folder.rglob(name)), Path(name)]


def _load(place: Path) -> ctypes.CDLL:
    if place.is_absolute():  # NVRTC opens these by name, and does not always look beside itself
        for builtins in place.parent.glob("*nvrtc-builtins*"):
            with suppress(OSError):
                ctypes.CDLL(str(builtins))
    loaded = ctypes.CDLL(str(place))
    loaded.nvrtcGetErrorString.restype = c_char_p
    return loaded
