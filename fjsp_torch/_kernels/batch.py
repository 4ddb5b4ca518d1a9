"""What every kernel is given."""

import ctypes

SHOP = ("first_operation", "first_option", "option_machine", "option_ticks", "rules", "boundaries")
INPUTS = (
    *("assignment", "order", "moved", "window", "seed"),
    *("penalty", "policy", "side", "attendant", "drift", "halt"),
)
OUTPUTS = ("new_assignment", "start", "tail", "makespan", "cost", "new_order", "new_attendant")
_SIZES = ("jobs", "operations", "options", "machines", "candidates", "moves", "resources", "turns")
_PARAMETERS = ("steps", "tenure", "patience", "memory", "decay", "period", "target")
_ANNEALING = ("hot", "cold", "thrift", "margin")


class BatchLayout(ctypes.Structure):
    """Mirrors `Batch` in _ops/csrc/batch.hpp."""

    _fields_ = [
        *((name, ctypes.c_void_p) for name in SHOP + INPUTS + OUTPUTS),
        ("enough", ctypes.c_longlong),
        *((name, ctypes.c_int) for name in _SIZES + _PARAMETERS + _ANNEALING),
    ]
