"""Runs the kernels on NVIDIA GPUs, with nothing but the driver and the NVRTC that torch brings."""

from fjsp_torch._ops.cuda.launch import repeat, run
from fjsp_torch._ops.cuda.modules import Module
from fjsp_torch._ops.cuda.selfcheck import checked_device

__all__ = ["Module", "checked_device", "repeat", "run"]
