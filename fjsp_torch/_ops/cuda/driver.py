"""The few calls of NVIDIA's driver API that a launch needs, each one checked."""

import ctypes
import sys
from collections.abc import Callable
from ctypes import POINTER, byref, c_char_p, c_int, c_uint, c_uint64, c_void_p
from functools import cache

from fjsp_torch._problem.errors import InputError

# The values of cuda.h's CU_DEVICE_ATTRIBUTE_*, CU_FUNC_ATTRIBUTE_* and CU_POINTER_ATTRIBUTE_*.
COMPUTE_CAPABILITY_MAJOR = 75
COMPUTE_CAPABILITY_MINOR = 76
MAX_SHARED_MEMORY_PER_BLOCK_OPTIN = 97
MAX_DYNAMIC_SHARED_SIZE_BYTES = 8
DEVICE_POINTER = 3

# Under their exported names: cuda.h turns some into their _v2 with a macro.
_PARAMETERS: dict[str, list[type]] = {
    "cuInit": [c_uint],
    "cuGetErrorName": [c_int, POINTER(c_char_p)],
    "cuDeviceGet": [POINTER(c_int), c_int],
    "cuDeviceGetAttribute": [POINTER(c_int), c_int, c_int],
    "cuDevicePrimaryCtxRetain": [POINTER(c_void_p), c_int],
    "cuCtxPushCurrent_v2": [c_void_p],
    "cuCtxPopCurrent_v2": [POINTER(c_void_p)],
    "cuModuleLoadData": [POINTER(c_void_p), c_char_p],
    "cuModuleGetFunction": [POINTER(c_void_p), c_void_p, c_char_p],
    "cuFuncSetAttribute": [c_void_p, c_int, c_int],
    "cuPointerGetAttribute": [POINTER(c_uint64), c_int, c_uint64],
    "cuLaunchKernel": [c_void_p, *[c_uint] * 7, c_void_p, POINTER(c_void_p), POINTER(c_void_p)],
}


def call(function: str, *arguments: object) -> None:
    if status := _functions()[function](*arguments):
        name = c_char_p()
        _functions()["cuGetErrorName"](status, byref(name))  # null for an unknown status
        raise InputError(f"{function} failed: {name.value.decode() if name.value else status}")


def get(function: str, *arguments: object) -> int:
    """Call a function that answers through its first parameter."""
    answer = _PARAMETERS[function][0]._type_()  # type: ignore[attr-defined]
    call(function, byref(answer), *arguments)
    return answer.value


@cache
def _functions() -> dict[str, Callable[..., int]]:
    try:
        library = _library()
        functions = {name: getattr(library, name) for name in _PARAMETERS}
    except (OSError, AttributeError) as error:
        raise InputError(f"NVIDIA's driver cannot be loaded: {error}") from None
    for name, function in functions.items():
        function.argtypes = _PARAMETERS[name]
    return functions


def _library() -> ctypes.CDLL:
    return ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
