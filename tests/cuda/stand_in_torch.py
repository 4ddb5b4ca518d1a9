"""Makes any build of torch act as if it had GPUs. Their tensors are host tensors with a label."""

import threading
import weakref
from types import SimpleNamespace

import torch
from torch.overrides import TorchFunctionMode
from torch.utils._pytree import tree_leaves

from tests.cuda.emulator import Fault

HOST = torch.device("cpu")
GARBAGE = 0x7B7B7B7B
_READS = {"cpu", "item", "tolist", "numpy", "__bool__", "__int__", "__index__", "nonzero"}
_NEED_NO_KERNEL = {"tensor", "empty", "contiguous", "cpu", "data_ptr", "__get__", "__len__"}


def stream_of(device):
    """Too wide for a C int, as real handles are."""
    return 0x7F00_0000_5000 + device.index


def place_of(tensor):
    return getattr(tensor, "place", HOST)


class StandInTorch(TorchFunctionMode):
    def __init__(self, monkeypatch, count):
        super().__init__()
        self.exposed = weakref.WeakValueDictionary()  # living tensors whose address was taken
        self.events = []  # "wait", "copy" for one that does not wait, and the driver's "launch"
        self.waiters = set()  # the threads that have waited for a device
        self.queued = []  # kernels that have yet to run
        self.has_kernels = True  # of torch's own, for these GPUs
        self.is_broken = False  # by a kernel's fault, for good
        monkeypatch.setattr(torch.version, "cuda", "13.0")
        for name, function in {
            "is_available": lambda: count > 0,
            "device_count": lambda: count,
            "current_device": lambda: 0,
            "current_stream": self._stream,
            "get_device_name": lambda device: "a stand-in",
            "synchronize": lambda device=None: self._wait(),
        }.items():
            monkeypatch.setattr(torch.cuda, name, function)

    def __torch_function__(self, function, types, args=(), kwargs=None):
        kwargs = dict(kwargs or {})
        name = function.__name__
        if function == torch.Tensor.device.__get__:
            return place_of(args[0])
        if name == "is_pinned":
            return getattr(args[0], "pinned", False)
        if name == "pin_memory":
            return _labelled(args[0].clone(), pinned=True)
        if name == "data_ptr":
            self.exposed[function(*args)] = args[0]
        tensors = [given for given in tree_leaves((args, kwargs)) if torch.is_tensor(given)]
        places = {place_of(given) for given in tensors} - {HOST}
        if places and name not in ("data_ptr", "contiguous", "__get__"):
            self._run_queued()
        if name == "to" and isinstance(args[1], torch.device):
            return self._copied(*args, **kwargs)
        if places and name in _READS:
            assert name != "numpy", "only a tensor on the host has an array"
            self._wait()
        if name == "cpu":
            return args[0].clone()
        place = torch.device(kwargs.pop("device", None) or next(iter(places), HOST))
        if place != HOST and not (self.has_kernels or name in _NEED_NO_KERNEL):
            raise RuntimeError("CUDA error: no kernel image is available\nFor debugging, ...")
        pinned = kwargs.pop("pin_memory", False)
        result = function(*args, **kwargs)
        if name == "empty" and place != HOST:
            result.fill_(GARBAGE)
        for part in filter(torch.is_tensor, result if isinstance(result, tuple) else [result]):
            _placed(part, place)
        return _labelled(result, pinned=True) if pinned else result

    def _copied(self, source, place, dtype=None, non_blocking=False, copy=False):
        if non_blocking:
            self.events.append("copy")
        else:
            self._wait()
        if non_blocking and getattr(source, "pinned", False):
            # torch's allocator of pinned memory records an event, and throws, in a destructor.
            weakref.finalize(source, lambda: self.is_broken and self.events.append("abort"))
        return _placed(source.to(dtype or source.dtype, copy=True), place)

    def _stream(self, device):
        event = SimpleNamespace(query=lambda: not self.queued)
        return SimpleNamespace(
            cuda_stream=stream_of(device), record_event=lambda: event, synchronize=self._wait
        )

    def _wait(self):
        self.events.append("wait")
        self.waiters.add(threading.current_thread())
        self._run_queued()

    def _run_queued(self):
        while self.queued:
            try:
                self.queued.pop(0)()
            except Fault:
                self.is_broken = True
        if self.is_broken:
            raise RuntimeError("CUDA error: an illegal memory access was encountered")


def _placed(tensor, place):
    if place.type == "mps" and tensor.dtype == torch.float64:
        raise TypeError("the MPS framework doesn't support float64")
    return _labelled(tensor, place=place)


def _labelled(tensor, **labels):
    vars(tensor).update(labels)
    return tensor
