import shutil
import sys
import traceback
from functools import cache

import pytest
import torch

from fjsp_torch._ops import operators
from fjsp_torch._ops.cuda import cubin, driver, gpu, launch, nvrtc, selfcheck
from fjsp_torch._problem.errors import InputError
from fjsp_torch._search.driver import supervision
from tests.cuda.emulator import SANITIZERS, Emulator
from tests.cuda.stand_in_driver import StandInDriver, image_for
from tests.cuda.stand_in_torch import StandInTorch


@pytest.fixture(scope="session")
def build_emulator(need, shared_folder):
    """`build_emulator(sanitizer, sources)` builds each kind once, for all workers."""
    compiler = need(sys.platform == "linux" and shutil.which("g++"), "needs Linux and g++")

    @cache
    def build(sanitizer, sources=cubin.SOURCES):
        folder = shared_folder if sources == cubin.SOURCES else sources.parent
        return Emulator.build(compiler, sources, sanitizer, folder)

    return build


@pytest.fixture
def stand_in(build_emulator, monkeypatch):
    """Two emulated GPUs, as their driver. Under AddressSanitizer, unless `emulator` is changed."""
    with StandInTorch(monkeypatch, count=2) as mode:
        stand_in = StandInDriver(build_emulator("address"), mode)
        monkeypatch.setattr(driver, "_library", lambda: stand_in.library)
        monkeypatch.setattr(gpu, "cubin_for", image_for)
        _forget_devices()
        yield stand_in
    _forget_devices()
    if stand_in.fault:
        traceback.print_exception(stand_in.fault)  # shown if the test failed
    assert not any(stand_in.contexts.values()), "a context was pushed and never popped"


@pytest.fixture
def searching(stand_in, monkeypatch):
    """The same for whole searches. Their thread, and torch's dispatcher, would bypass it."""
    in_its_thread = supervision.with_own_threads

    def under_the_stand_in(*arguments):
        with stand_in.torch:
            return in_its_thread(*arguments)

    monkeypatch.setattr(supervision, "with_own_threads", under_the_stand_in)
    monkeypatch.setattr(operators, "call", operators._run)
    monkeypatch.setattr(
        "fjsp_torch._ops.cuda.checked_device", lambda name, ruled: selfcheck.named_device(name)
    )
    return stand_in


@pytest.fixture(params=SANITIZERS)
def sanitized(request, stand_in, build_emulator):
    stand_in.emulator = build_emulator(request.param)
    return stand_in


@pytest.fixture
def one_block(monkeypatch):
    """Each candidate then finds in the scratch what the one before left there."""
    monkeypatch.setattr(launch, "MOST_SCRATCH_INTS", 0)


def _forget_devices():
    for remembered in (driver._functions, gpu.Gpu.at, selfcheck._fault):
        remembered.cache_clear()


@pytest.fixture(scope="session")
def with_nvrtc(need):
    try:
        nvrtc.library()
    except InputError as error:
        need(None, str(error))


@pytest.fixture
def real_gpu():
    """No CI has one, so this skips even where other skips are forbidden."""
    if not (torch.version.cuda and torch.cuda.is_available()):
        pytest.skip("needs an NVIDIA GPU and a CUDA build of torch")
    return torch.device("cuda", torch.cuda.device_count() - 1)
