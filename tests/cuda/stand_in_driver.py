"""A driver that holds its caller to NVIDIA's documentation and hands launches to the emulator.

Calls reach it through C function pointers with the prototypes of cuda.h, so that it sees just
what the real driver would.
"""

import ctypes
import struct
import threading
from collections import defaultdict
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_uint, c_uint64, c_void_p
from types import SimpleNamespace
from typing import NamedTuple

import torch

from tests.cuda.emulator import Fault, module_of
from tests.cuda.stand_in_torch import place_of

# Handles are too wide for a C int. A pinned address differs on the device, as it may for real.
_DEVICE, _CONTEXT, _MODULE, _FUNCTION, _MAPPED = 40, 1 << 40, 2 << 40, 3 << 40, 1 << 56
_ERRORS = {
    1: b"CUDA_ERROR_INVALID_VALUE",
    2: b"CUDA_ERROR_OUT_OF_MEMORY",
    719: b"CUDA_ERROR_LAUNCH_FAILED",
}
PROTOTYPES = {
    "cuInit": [c_uint],
    "cuGetErrorName": [c_int, POINTER(c_char_p)],
    "cuDeviceGet": [POINTER(c_int), c_int],
    "cuDeviceGetAttribute": [POINTER(c_int), c_int, c_int],
    "cuDevicePrimaryCtxRetain": [POINTER(c_void_p), c_int],
    "cuCtxPushCurrent_v2": [c_void_p],
    "cuCtxPopCurrent_v2": [POINTER(c_void_p)],
    "cuModuleLoadData": [POINTER(c_void_p), c_void_p],
    "cuModuleGetFunction": [POINTER(c_void_p), c_void_p, c_char_p],
    "cuFuncSetAttribute": [c_void_p, c_int, c_int],
    "cuPointerGetAttribute": [c_void_p, c_int, c_uint64],
    "cuLaunchKernel": [c_void_p, *[c_uint] * 7, c_void_p, POINTER(c_void_p), POINTER(c_void_p)],
}


class Launch(NamedTuple):
    entry: str
    device: int
    blocks: int
    shared_bytes: int
    stream: int


def image_for(module, major, minor):
    """What stands for a CUBIN. Like one, it has zero bytes within."""
    return b"\x7fELF\0\0" + bytes([major, minor]) + module.encode()


class StandInDriver:
    def __init__(self, emulator, stand_in_torch):
        self.emulator, self.torch = emulator, stand_in_torch
        self.capabilities = [(8, 0), (12, 0)]
        self.shared_bytes = 99 * 1024
        self.failing = {}  # the status for a function to give
        self.fault = None  # why the last call was refused
        self.launches = []
        self.loaded = []  # the device and the name of each module
        self.defers = False  # whether a kernel runs only when its results are needed
        self.contexts = defaultdict(list)  # a stack for each thread
        self._ready, self._functions = False, []
        self.library = SimpleNamespace(**{name: self._exported(name) for name in PROTOTYPES})

    def _exported(self, name):
        def guarded(*arguments):
            try:
                assert self._ready or name in ("cuInit", "cuGetErrorName")
                return self.failing.get(name) or getattr(self, name)(*arguments) or 0
            except Exception as error:  # ctypes would print it and carry on
                self.fault = error
                return 719 if isinstance(error, Fault) else 1

        callback = CFUNCTYPE(c_int, *PROTOTYPES[name])(guarded)
        # Like a function of a loaded library, this one knows nothing of its parameters.
        return ctypes.cast(callback, ctypes.CDLL(None)._FuncPtr)

    @property
    def _stack(self):
        return self.contexts[threading.get_ident()]

    @property
    def _device(self):
        return self._stack[-1] - _CONTEXT

    def cuInit(self, flags):
        assert flags == 0
        self._ready = True

    def cuGetErrorName(self, status, name):
        name[0] = _ERRORS.get(status)
        return status not in _ERRORS

    def cuDeviceGet(self, device, ordinal):
        assert 0 <= ordinal < len(self.capabilities)
        device[0] = _DEVICE + ordinal

    def cuDeviceGetAttribute(self, value, attribute, device):
        major, minor = self.capabilities[device - _DEVICE]
        value[0] = {75: major, 76: minor, 97: self.shared_bytes}[attribute]

    def cuDevicePrimaryCtxRetain(self, context, device):
        context[0] = _CONTEXT + device - _DEVICE

    def cuCtxPushCurrent_v2(self, context):
        assert 0 <= context - _CONTEXT < len(self.capabilities)
        self._stack.append(context)

    def cuCtxPopCurrent_v2(self, context):
        context[0] = self._stack.pop()

    def cuModuleLoadData(self, module, image):
        images = {
            image_for(name, *self.capabilities[self._device]): name
            for name in ("plain", "ruled", "shops", "walks")
        }
        [name] = [images[each] for each in images if ctypes.string_at(image, len(each)) == each]
        module[0] = _MODULE + len(self.loaded)
        self.loaded.append((self._device, name))

    def cuModuleGetFunction(self, function, module, name):
        entry = name.decode()
        assert self.loaded[module - _MODULE] == (self._device, module_of(entry))
        function[0] = _FUNCTION + len(self._functions)
        self._functions.append(SimpleNamespace(entry=entry, device=self._device, limit=48 * 1024))

    def cuFuncSetAttribute(self, function, attribute, value):
        assert attribute == 8 and value <= self.shared_bytes
        self._functions[function - _FUNCTION].limit = value

    def cuPointerGetAttribute(self, data, attribute, pointer):
        assert self._stack and attribute == 3 and self.torch.exposed[pointer].pinned
        c_uint64.from_address(data).value = _MAPPED + pointer

    def cuLaunchKernel(self, handle, blocks, *rest):
        *shape, shared_bytes, stream, pointers, extra = rest
        function = self._functions[handle - _FUNCTION]
        assert function.device == self._device and shared_bytes <= function.limit
        assert 0 < blocks < 2**31 and shape == [1, 1, 32, 1, 1] and not extra
        self.launches.append(Launch(function.entry, self._device, blocks, shared_bytes, stream))
        self.torch.events.append("launch")

        sizes = self.emulator.parameter_sizes(function.entry)
        parameters = [ctypes.string_at(pointers[i], size) for i, size in enumerate(sizes)]
        with torch._C.DisableTorchFunction():
            memory = self._memory_named_in(parameters)

        def kernel():
            before = {address: array.tobytes() for address, array in memory.items()}
            after = self.emulator.launch(function.entry, blocks, shared_bytes, parameters, before)
            for address, array in memory.items():
                if not address & _MAPPED:  # the host may have raised the halt flag meanwhile
                    ctypes.memmove(array.ctypes.data, after[address], array.nbytes)

        if self.defers:
            self.torch.queued.append(kernel)
        else:
            kernel()

    def _memory_named_in(self, parameters):
        """Only what the device can reach. Through any other pointer, the emulator crashes."""
        reachable = {}
        for address, tensor in self.torch.exposed.items():
            if getattr(tensor, "pinned", False):
                reachable[_MAPPED + address] = tensor
            elif address and place_of(tensor) == torch.device("cuda", self._device):
                reachable[address] = tensor
        words = {word for given in parameters for (word,) in struct.iter_unpack("Q", given)}
        return {address: reachable[address].numpy() for address in words & set(reachable)}
