"""Builds and runs main.cpp, which runs the real CUDA entry points on the host under a sanitizer."""

import os
import struct
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from filelock import FileLock

SANITIZERS = {
    "thread": ["-fsanitize=thread", "-DFJSP_TSAN"],
    "address": ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
}
_OPTIONS = {
    "TSAN_OPTIONS": "halt_on_error=1:atexit_sleep_ms=0",
    "ASAN_OPTIONS": "detect_leaks=0:detect_stack_use_after_return=0",
}


class Fault(Exception):
    """The report of a sanitizer or of the emulator."""


@dataclass(frozen=True)
class Emulator:
    program_for: Callable[[str], Path]  # a module
    lanes: str = "fibers"  # or "threads"
    halt_at: int = 0  # raise the halt flag at this barrier or shuffle of the first block
    halt_after: int = 0  # or after so many milliseconds of work, as one lane alone meets no other

    @classmethod
    def build(cls, compiler, sources, sanitizer, folder):
        @cache
        def program_for(module):
            program = folder / f"{module}_{sanitizer}"
            flags = ["-std=c++17", "-O1", "-g1", "-w", "-pthread", "-rdynamic", f"-I{sources}"]
            flags += [f'-DFJSP_MODULE="cuda/{module}.cu"', f"-DFJSP_IN_{module.upper()}"]
            flags += SANITIZERS[sanitizer]
            with FileLock(program.with_suffix(".lock")):
                if not program.exists():
                    _run([compiler, *flags, Path(__file__).with_name("main.cpp"), "-o", program])
            return program

        return cls(program_for)

    def parameter_sizes(self, entry):
        return _parameter_sizes(self.program_for(module_of(entry)), entry)

    def launch(self, entry, blocks, shared_bytes, parameters, allocations):
        """`allocations` gives the bytes at each address, and so does the result."""
        given = [struct.pack("Q", len(allocations))]
        for address, content in allocations.items():
            given += [struct.pack("QQ", address, len(content)), content]
        command = [self.program_for(module_of(entry)), entry, self.lanes, blocks, shared_bytes]
        command += [self.halt_at, self.halt_after]
        output, after = _run(command, b"".join(given + parameters)), {}
        for address, content in allocations.items():
            after[address], output = output[: len(content)], output[len(content) :]
        return after


def module_of(entry):
    if entry == "fjsp_walks":
        return "walks"
    if entry.startswith("fjsp_shops_"):
        return "shops"
    return "ruled" if entry.startswith(("fjsp_ruled_", "fjsp_list_")) else "plain"


@cache
def _parameter_sizes(program, entry):
    return [int(size) for size in _run([program, entry]).split()]


def _run(command, given=b""):
    words, environment = list(map(str, command)), os.environ | _OPTIONS
    done = subprocess.run(words, input=given, capture_output=True, env=environment, timeout=600)
    if done.returncode:
        raise Fault(done.stderr.decode(errors="replace"))
    return done.stdout
