"""What the kernels ask of a GPU, from the compiler's report and NVIDIA's occupancy rules."""

import re
from dataclasses import dataclass
from functools import cache

from fjsp_torch._ops.cuda import cubin, nvrtc
from fjsp_torch._ops.cuda.gpu import LANES
from fjsp_torch._ops.cuda.modules import Module

_KIB = 1024


@dataclass(frozen=True)
class Multiprocessor:
    """The limits of a streaming multiprocessor of one architecture."""

    blocks: int
    warps: int
    shared_bytes: int
    reserved_bytes: int = _KIB  # of shared memory, for each block
    shared_unit: int = 128

    def fits(self, shared_bytes: int) -> bool:
        return shared_bytes + self.reserved_bytes <= self.shared_bytes

    def resident(self, registers: int, shared_bytes: int) -> int:
        """How many blocks of one warp it holds at once."""
        # Each of its four quarters has 16,384 registers, and gives them to warps 256 at a time.
        by_registers = 4 * (16_384 // _rounded_up(registers * LANES, 256))
        taken = _rounded_up(shared_bytes + self.reserved_bytes, self.shared_unit)
        return min(self.blocks, by_registers, self.shared_bytes // max(1, taken))


MULTIPROCESSORS = {
    75: Multiprocessor(16, 32, 64 * _KIB, reserved_bytes=0, shared_unit=256),
    80: Multiprocessor(32, 64, 164 * _KIB),
    90: Multiprocessor(32, 64, 228 * _KIB),
    120: Multiprocessor(24, 48, 100 * _KIB),
}


@dataclass(frozen=True)
class Usage:
    """By each lane of one entry point."""

    stack_bytes: int
    spilled_bytes: int
    registers: int
    ptx: str


@cache
def usage(module: Module, architecture: int) -> dict[str, Usage]:
    """Of each entry point."""
    options = [*cubin.options(architecture), "--ptxas-options=--verbose"]
    if nvrtc.version() >= (12, 9):
        options.append("--no-cache")  # a result from NVRTC's own cache may come with no report
    with nvrtc.compiled(cubin.source(module), options) as program:
        report, ptx = nvrtc.read_log(program), nvrtc.read(program, "PTX").decode()
    code = {entry.partition("(")[0]: entry for entry in ptx.split(".entry ")[1:]}
    reports = {part.partition("'")[0]: part for part in report.split("entry function '")[1:]}
    return {entry: _usage(reports[entry], code[entry]) for entry in reports}


def _usage(report: str, ptx: str) -> Usage:
    """The report has the frame and the spills of the entry point, and of each function it calls."""

    def total(what: str) -> int:
        return sum(map(int, re.findall(rf"(\d+) {what}", report)))

    return Usage(total("bytes stack frame"), total("bytes spill stores"), total("registers"), ptx)


def _rounded_up(count: int, unit: int) -> int:
    return -(-count // unit) * unit
