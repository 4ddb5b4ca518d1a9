"""The kernels as machine code for one architecture, compiled once and kept on disk."""

from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import platformdirs

from fjsp_torch._kernels.library import SOURCES
from fjsp_torch._ops.announce import announce
from fjsp_torch._ops.cuda import nvrtc
from fjsp_torch._ops.cuda.modules import Module
from fjsp_torch._problem.errors import InputError

_CHECKSUM_BYTES = sha256().digest_size
# These chips (Jetson and Drive) run only their own code, and no other GPU runs theirs.
_TEGRA = {53, 62, 72, 87, 101}


def source(module: Module) -> Path:
    return SOURCES / "cuda" / f"{module}.cu"


def options(architecture: int) -> list[str]:
    """A real architecture gives a CUBIN. PTX would be refused by a driver older than NVRTC."""
    return [f"--gpu-architecture=sm_{architecture}", "--std=c++17", "-default-device"]


def cubin_for(module: Module, major: int, minor: int) -> bytes:
    """For a device of this compute capability."""
    chosen = options(_architecture(major, minor))
    folder = platformdirs.user_cache_path("fjsp_torch") / "cuda"
    file = folder / f"{module}_{_fingerprint(chosen)}.cubin"
    if cached := _read(file):
        return cached
    kernels = "kernels for rules" if module == "ruled" else "kernels"
    announce(f"Compiling the {kernels} for this GPU, once; this can take half a minute.")
    with nvrtc.compiled(source(module), chosen) as program:
        cubin = nvrtc.read(program, "CUBIN")
    with suppress(OSError):  # without a cache, each process compiles for itself
        folder.mkdir(parents=True, exist_ok=True)
        file.write_bytes(cubin + sha256(cubin).digest())
    return cubin


def _architecture(major: int, minor: int) -> int:
    """The newest that fits. A device also runs the code of earlier ones with its major number."""
    own = 10 * major + minor
    earlier = set() if own in _TEGRA else set(range(10 * major, own)) - _TEGRA
    fitting = {own, *earlier}.intersection(nvrtc.architectures())
    if not fitting:
        raise InputError(
            "NVRTC {}.{} cannot compile for compute capability {}.{}: install a build of torch "
            "that supports this GPU".format(*nvrtc.version(), major, minor)
        )
    return max(fitting)


def _fingerprint(chosen: list[str]) -> str:
    files = sorted(file for file in SOURCES.rglob("*.*") if file.parent.name != "cpu")
    made_from = (nvrtc.version(), chosen, [file.read_bytes() for file in files])
    return sha256(repr(made_from).encode()).hexdigest()[:32]


def _read(file: Path) -> bytes | None:
    """None unless whole: the driver is told no length, and would read past a cut-off end."""
    try:
        content = file.read_bytes()
    except OSError:
        return None
    cubin, checksum = content[:-_CHECKSUM_BYTES], content[-_CHECKSUM_BYTES:]
    return cubin if sha256(cubin).digest() == checksum else None
