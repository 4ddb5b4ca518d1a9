"""The real NVRTC on the real sources, and the cache of what it makes."""

import ctypes
import re
from itertools import product

import platformdirs
import pytest
import torch

from fjsp_torch import InputError
from fjsp_torch._ops.batch import Batch
from fjsp_torch._ops.cuda import cubin, nvrtc, resources
from fjsp_torch._ops.cuda.modules import entries_of, function_name
from fjsp_torch._ops.walks import WalkBatch
from fjsp_torch.bench.__main__ import main

pytestmark = pytest.mark.usefixtures("with_nvrtc")
KERNELS = ("insa", "tsab", "tabu", "dispatch", "smooth")


@pytest.fixture(params=[75, 80, 90, 120], ids="sm_{}".format)
def usage(request, need):
    need(request.param in nvrtc.architectures(), "needs NVRTC 12.8 or later")
    return resources.usage("plain", request.param)


def test_every_kernel_keeps_its_variables_in_registers(usage):
    """A stack frame means an array indexed at run time, or an object that points into itself."""
    entries = [function_name(*choice) for choice in product(KERNELS, (True, False))]
    found = {entry: (used.spilled_bytes, used.stack_bytes) for entry, used in usage.items()}
    assert found == dict.fromkeys(entries, (0, 0))


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_compiler_knows_which_memory_is_shared(usage, kernel):
    """INSA's sort alone alternates between the two kinds, and so uses generic addresses."""
    ptx = usage[function_name(kernel, shared=True)].ptx
    generic = len(re.findall(r"\b(?:ld|st)\.[bsu]\d+", ptx))
    assert generic < len(re.findall(r"\b(?:ld|st)\.shared", ptx)) / 8


def test_the_kernels_for_rules_spill_nothing_and_need_little_stack():
    """For one architecture, as they are slow to compile. Their objects lie on the stack."""
    usage = resources.usage("ruled", 80)
    assert set(usage) == {function_name(entry, shared=True) for entry in entries_of("ruled")}
    for entry, used in usage.items():  # beyond the usual 1 KiB, the driver grows the stack itself
        assert used.spilled_bytes == 0 and used.stack_bytes <= (1536 if "list" in entry else 1024)
    assert_takes_the_launchers_parameters(usage)


def test_the_walks_spill_nothing_and_take_the_parameters_that_the_launcher_packs():
    used = resources.usage("walks", 80)["fjsp_walks"]
    batch, state, step = re.findall(r"\.param (.*)", used.ptx.partition(")")[0])
    assert batch.endswith(f"[{ctypes.sizeof(Batch)}],") and step[2:4] == "64"
    assert state.endswith(f"[{ctypes.sizeof(WalkBatch)}],")
    assert (used.spilled_bytes, used.stack_bytes) == (0, 0)


def test_the_device_takes_the_parameters_that_the_launcher_packs(usage):
    assert_takes_the_launchers_parameters(usage)


def assert_takes_the_launchers_parameters(usage):
    for used in usage.values():
        batch, *others = re.findall(r"\.param (.*)", used.ptx.partition(")")[0])
        assert re.fullmatch(rf"\.align 8 \.b8 \w+\[{ctypes.sizeof(Batch)}\],", batch)
        assert [other[2:4] for other in others] == ["64"] * 3


@pytest.mark.parametrize(
    ("architecture", "registers", "shared_bytes", "resident"),
    [(75, 64, 0, 16), (80, 64, 0, 32), (80, 65, 0, 28), (90, 96, 13_000, 16), (120, 96, 13_000, 7)],
)
def test_occupancy_is_what_cuda_occupancy_h_gives(architecture, registers, shared_bytes, resident):
    assert resources.MULTIPROCESSORS[architecture].resident(registers, shared_bytes) == resident


def test_the_resources_command_needs_no_gpu(public_instances, capsys):
    assert main(["gpu", "--resources", "mk10", "bel00"]) == 0
    printed = capsys.readouterr().out
    registers = resources.usage("plain", 80)["fjsp_tabu_shared"].registers
    assert re.search(rf"mk10 +\| +tabu \|.* {registers} / \d+ / \d+%", printed)
    assert re.search(r"bel00 +\| +insa \|.*global memory", printed)
    assert "Calculated, not measured" in printed


def test_the_resources_of_the_kernels_for_rules(public_instances, capsys, monkeypatch):
    monkeypatch.setattr(nvrtc, "architectures", lambda: [80])
    assert main(["gpu", "--resources", "--rules", "mk10"]) == 0
    registers = resources.usage("ruled", 80)["fjsp_ruled_anneal"].registers
    assert re.search(rf"mk10 +\| +ruled_anneal \|.* {registers} / ", capsys.readouterr().out)


@pytest.fixture
def header(tmp_path, monkeypatch):
    """The one header of a tiny kernel that stands for the sources, with a cache of its own."""
    sources = tmp_path / "my sourcés"
    (sources / "cuda").mkdir(parents=True)
    (sources / "cuda" / "plain.cu").write_text(
        '#include "../a.hpp"\n__global__ void f(int* p) { *p = A; }'
    )
    (sources / "a.hpp").write_text("#define A 1")
    monkeypatch.setattr(cubin, "SOURCES", sources)
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / "cache")
    return sources / "a.hpp"


def test_a_compile_is_announced_before_it_begins(header, capsys):
    header.write_text("#error")
    with pytest.raises(InputError):
        cubin.cubin_for("plain", 8, 0)
    assert capsys.readouterr().err.startswith("Compiling the kernels for this GPU")


def test_each_module_has_its_own_entry(header):
    (header.parent / "cuda" / "ruled.cu").write_text("__global__ void g() {}")
    assert cubin.cubin_for("plain", 8, 0) != cubin.cubin_for("ruled", 8, 0)


def test_a_second_use_does_not_compile(header, monkeypatch, capsys):
    first = cubin.cubin_for("plain", 8, 0)
    capsys.readouterr()
    monkeypatch.delattr(nvrtc, "compiled")
    assert first.startswith(b"\x7fELF") and cubin.cubin_for("plain", 8, 0) == first
    assert capsys.readouterr().err == ""


def test_other_sources_devices_and_compilers_have_other_entries(header, tmp_path, monkeypatch):
    made = {cubin.cubin_for("plain", 8, 0), cubin.cubin_for("plain", 8, 6)}
    header.write_text("#define A 2")
    assert len(made | {cubin.cubin_for("plain", 8, 0)}) == 3
    monkeypatch.setattr(nvrtc, "version", lambda: (99, 0))
    cubin.cubin_for("plain", 8, 0)
    assert len(list(tmp_path.rglob("*.cubin"))) == 4


@pytest.mark.parametrize("kept", [0, 10, 500, -1])
def test_a_cut_off_entry_is_made_again(header, tmp_path, kept):
    first = cubin.cubin_for("plain", 8, 0)
    [file] = tmp_path.rglob("*.cubin")
    whole = file.read_bytes()
    file.write_bytes(whole[:kept])
    assert cubin.cubin_for("plain", 8, 0) == first and file.read_bytes() == whole


def test_a_cache_that_cannot_be_written_is_done_without(header, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's way")
    assert cubin.cubin_for("plain", 8, 0).startswith(b"\x7fELF")


def test_a_gpu_newer_than_the_compiler(header, monkeypatch):
    monkeypatch.setattr(nvrtc, "architectures", lambda: [75, 80, 86, 90])
    assert cubin.cubin_for("plain", 8, 9) == cubin.cubin_for("plain", 8, 6)
    with pytest.raises(InputError, match=r"cannot compile for compute capability 12\.0"):
        cubin.cubin_for("plain", 12, 0)


@pytest.mark.parametrize(
    ("capability", "chosen"), [((10, 3), 100), ((10, 1), 101), ((8, 9), 86), ((8, 7), 87)]
)
def test_code_for_a_jetson_is_given_to_no_other_gpu(capability, chosen, monkeypatch):
    monkeypatch.setattr(nvrtc, "architectures", lambda: [80, 86, 87, 90, 100, 101, 120])
    assert cubin._architecture(*capability) == chosen


def test_a_jetson_is_given_no_other_gpus_code(monkeypatch):
    monkeypatch.setattr(nvrtc, "architectures", lambda: [100, 103])
    with pytest.raises(InputError, match=r"cannot compile for compute capability 10\.1"):
        cubin._architecture(10, 1)


def test_a_failed_compile_gives_the_compilers_words(header):
    header.write_text("#define A nonsense")
    with pytest.raises(InputError, match=r'(?s)NVRTC cannot compile.*"nonsense" is undefined'):
        cubin.cubin_for("plain", 8, 0)


def test_only_the_nvrtc_of_torchs_cuda_version_will_do(monkeypatch):
    monkeypatch.setattr(torch.version, "cuda", "99.1")
    with pytest.raises(InputError, match=r'NVRTC is missing.*"nvidia-cuda-nvrtc==99\.\*"'):
        nvrtc.library.__wrapped__()
