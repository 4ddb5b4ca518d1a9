"""`backend=auto` takes a GPU that proves itself, and says why when it does not."""

import gc
from types import SimpleNamespace

import pytest
import torch

from fjsp_torch import InputError, InputWarning
from fjsp_torch._ops import cuda
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.cuda import driver, gpu, selfcheck
from tests.cuda.emulator import Fault


def test_auto_takes_a_gpu_after_trying_every_entry_point_once(stand_in):
    assert Backend.choose("auto", 1) == Backend("cuda", torch.device("cuda", 0), 1)
    assert len({run.entry for run in stand_in.launches}) == 11
    assert stand_in.loaded == [(0, "plain"), (0, "walks")]
    stand_in.launches.clear()
    assert cuda.checked_device("cuda:0") == torch.device("cuda", 0)
    assert stand_in.launches == []


def test_the_kernels_for_rules_are_tried_by_themselves(stand_in):
    assert Backend.choose("auto", 1, ruled=True).name == "cuda"
    assert len({(run.entry, run.shared_bytes > 0) for run in stand_in.launches}) == 15
    assert stand_in.loaded == [(0, "ruled"), (0, "walks")]


def test_a_gpu_for_which_torch_has_no_kernels_is_refused_before_any_compile(stand_in):
    stand_in.torch.has_kernels = False
    with pytest.warns(InputWarning, match="torch .* cannot compute on it: .* image is available$"):
        assert Backend.choose("auto", 1).name == "cpu"
    assert stand_in.loaded == []


def test_a_fault_that_ruins_the_context_does_not_abort_the_process(stand_in):
    def crash(*launch):
        raise Fault

    sizes = stand_in.emulator.parameter_sizes
    stand_in.emulator = SimpleNamespace(parameter_sizes=sizes, launch=crash)
    stand_in.defers = True
    with pytest.warns(InputWarning, match="using the CPU: .*illegal memory access"):
        assert Backend.choose("auto", 1).name == "cpu"
    gpu.Gpu.at.cache_clear()  # as at the interpreter's exit
    gc.collect()
    assert "abort" not in stand_in.torch.events


def test_a_wrong_answer_is_named_and_remembered_for_that_device(stand_in, monkeypatch):
    run = selfcheck.run

    def one_tick_off(task, allow_shared):
        found = run(task, allow_shared)
        found.tail[-1, -1] += not allow_shared
        return found

    monkeypatch.setattr(selfcheck, "run", one_tick_off)
    for index in (1, 1, 0):
        with pytest.raises(InputError, match=f"cuda:{index} .* insa differs .* tail, using global"):
            cuda.checked_device(f"cuda:{index}")
    assert [launch.device for launch in stand_in.launches] == [1, 1, 0, 0]


def test_walks_that_go_wrong_are_noticed(stand_in, monkeypatch):
    monkeypatch.setattr(selfcheck, "differences", lambda task, device: iter(()))
    monkeypatch.setattr(selfcheck, "repeat", lambda *arguments, p: None)
    with pytest.raises(InputError, match="a walk differs from the CPU's in free_from"):
        cuda.checked_device("cuda")


@pytest.mark.parametrize(
    ("module", "name", "error", "said"),
    [
        (driver, "_library", OSError("no libcuda"), "driver cannot be loaded: no libcuda"),
        (gpu, "cubin_for", InputError("NVRTC is missing"), "NVRTC is missing"),
        (torch, "equal", RuntimeError("illegal memory access"), "illegal memory access"),
        (torch.cuda, "current_device", RuntimeError("forked subprocess"), "forked subprocess"),
    ],
)
def test_auto_says_why_it_uses_the_cpu(stand_in, monkeypatch, module, name, error, said):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(module, name, fail)
    with pytest.warns(InputWarning, match=f"using the CPU: .*{said}"):
        assert Backend.choose("auto", 1).name == "cpu"
    with pytest.raises(InputError, match=said):
        Backend.choose("cuda", 1)


@pytest.mark.parametrize("wanted", ["cuda:2", "cuda:256", "cuda:99999999999999999999"])
def test_a_gpu_that_is_not_there(stand_in, wanted):
    with pytest.raises(InputError, match=f"{wanted}: there is no such GPU; the last is cuda:1"):
        cuda.checked_device(wanted)


@pytest.mark.parametrize(("built_for", "said"), [(None, "without CUDA"), ("12.4", "finds no GPU")])
def test_no_gpu_at_all(monkeypatch, built_for, said):
    monkeypatch.setattr(torch.version, "cuda", built_for)
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    with pytest.raises(InputError, match=f"{said}.*backend=cpu"):
        Backend.choose("cuda", 1)
