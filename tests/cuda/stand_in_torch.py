"""Makes any build of torch act as if it had GPUs. Their tensors are host tensors with a label."""

import weakref
from types import SimpleNamespace

import torch
from torch.overrides import TorchFunctionMode

HOST = torch.device("cpu")
GARBAGE = 0x7B7B7B7B
_READS = {"cpu", "item", "tolist", "numpy", "__bool__", "__int__", "__index__", "nonzero"}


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
        monkeypatch.setattr(torch.version, "cuda", "13.0")
        for name, function in {
            "is_available": lambda: count > 0,
            "device_count": lambda: count,
            "current_device": lambda: 0,
            "current_stream": lambda device: SimpleNamespace(cuda_stream=stream_of(device)),
            "get_device_name": lambda device: "a stand-in",
            "synchronize": lambda device=None: self.events.append("wait"),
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
        if name == "to" and isinstance(args[-1], torch.device):
            self.events.append("copy" if kwargs.get("non_blocking") else "wait")
            return _labelled(args[0].clone(), place=args[1])
        if name == "data_ptr":
            self.exposed[function(*args)] = args[0]
        places = {place_of(given) for given in args if torch.is_tensor(given)} - {HOST}
        if places and name in _READS:
            self.events.append("wait")
        if name == "cpu":
            return args[0].clone()
        place = torch.device(kwargs.pop("device", None) or next(iter(places), HOST))
        pinned = kwargs.pop("pin_memory", False)
        result = function(*args, **kwargs)
        if name == "empty" and place != HOST:
            result.fill_(GARBAGE)
        if pinned:
            return _labelled(result, pinned=True)
        return _labelled(result, place=place) if torch.is_tensor(result) else result


def _labelled(tensor, **labels):
    vars(tensor).update(labels)
    return tensor
