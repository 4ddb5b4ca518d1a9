"""The kernels pass their tests under AddressSanitizer and UBSan."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fjsp_torch._ops import cpu

HERE = Path(__file__).parent
RERUN = (
    "test_windows.py",
    "test_walks.py",
    "test_smoothing.py",
    "test_properties.py",
    "test_bad_calls.py",
    "test_halting.py",
    "test_ruled_kernels.py",
    "test_list_kernels.py",
    "../search/test_ruin_and_recreate.py",
)
SANITIZE = ("-O1", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all")

# The kernels cut all their arrays from one allocation, within which an overrun would go unseen.
TAKE = "int* take(Long count) {"
GUARD = "if (memory) __asan_poison_memory_region(memory + used + count, 128); count += 32;"

CHILD = """
import sys, pytest
status = pytest.main(sys.argv[1:])
print(open("/proc/self/maps").read())
sys.exit(status)
"""

OVERRUN = """
#include "csrc/batch.hpp"
int main() {
  fjsp::Arena arena{new int[200]};
  volatile int* first = arena.take(5);
  arena.take(5);
  first[5] = 1;
}
"""


@pytest.fixture(scope="module")
def compiler(need):
    need(sys.platform == "linux", "the sanitizers are preloaded as on Linux")
    return need(shutil.which("g++"), "g++ is not installed")


@pytest.fixture(scope="module")
def environment(need, compiler):
    """Python is not sanitized, so the runtime must come first, and the C++ library with it."""
    runtimes = [
        subprocess.check_output([compiler, f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so")
    ]
    need(Path(runtimes[0]).is_file(), "g++ has no AddressSanitizer")
    # Python never frees all it has, and recording where it allocates would slow it a lot.
    options = "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=16"
    return os.environ | {"LD_PRELOAD": " ".join(runtimes), "ASAN_OPTIONS": options}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds a copy of csrc with a guard behind each array."""
    folder = tmp_path_factory.mktemp("sanitized")
    header = shutil.copytree(Path(cpu.__file__).with_name("csrc"), folder / "csrc") / "batch.hpp"
    source = header.read_text()
    assert source.count(TAKE) == 1, "Arena::take has changed; change TAKE and GUARD with it"
    header.write_text(source.replace(TAKE, TAKE + GUARD))
    return folder


def build(compiler, source, output, *flags):
    common = ["-std=c++17", "-include", "sanitizer/asan_interface.h", *SANITIZE]
    subprocess.run([compiler, *common, *flags, source, "-o", output], check=True)
    return output


def test_the_kernels_are_clean(compiler, environment, folder):
    flags = ["-shared", "-fPIC", "-pthread"]
    flags += ["-Dalways_inline="]  # forced inlining checks nothing more, and is slow to build
    flags += ["-mavx2", "-mbmi2"] if cpu.library().fjsp_has_avx2() else []
    library = build(
        compiler, folder / "csrc/cpu/entry.cpp", folder / "kernels_sanitized.so", *flags
    )
    assert b"__asan_report_store4" in library.read_bytes()
    assert b"__ubsan_handle_add_overflow_abort" in library.read_bytes()

    # Output is not captured, or a sanitizer's report would die with the process.
    options = [
        "-x",
        "-q",
        "-s",
        "-p",
        "no:cacheprovider",
        "-k",
        "not torch and not whatever_the_threads",
    ]
    child = subprocess.run(
        [sys.executable, "-c", CHILD, *options, *(HERE / name for name in RERUN)],
        env=environment | {"_FJSP_TORCH_KERNELS": str(library), "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert child.returncode == 0, child.stderr + child.stdout.partition(" r--p ")[0]
    assert set(re.findall(r"/.*/kernels_[\w.]+\.so$", child.stdout, re.M)) == {str(library)}


def test_an_overrun_from_one_array_into_the_next_is_caught(compiler, environment, folder):
    (folder / "overrun.cpp").write_text(OVERRUN)
    program = build(compiler, folder / "overrun.cpp", folder / "overrun")
    child = subprocess.run([program], env=environment, capture_output=True, text=True)
    assert child.returncode != 0
    assert "AddressSanitizer: use-after-poison" in child.stderr
