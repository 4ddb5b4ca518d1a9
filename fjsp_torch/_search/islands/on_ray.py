"""Starts the workers as Ray actors, and shares out the cluster's cores and GPUs among them."""

import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from typing import Any

from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._search.islands import cluster
from fjsp_torch._search.islands.pool import Pool, WorkerLost
from fjsp_torch._search.islands.worker import Worker

_MOST_ISLANDS_PER_CORE = 4  # Each island loads torch, so many more would exhaust the memory.


@contextmanager
def ray_pool(islands: int, threads: int | None, backend: str) -> Iterator[Pool]:
    """The workers end with the block. So does the connection, unless the caller had made one."""
    cluster.require_ray()
    import ray

    with ExitStack() as stack:
        if not ray.is_initialized():
            cluster.connect({}, "islands")
            stack.callback(ray.shutdown)
        cores, threads = _cores_and_threads(islands, threads)
        gpus = min(1, cluster.equal_share(cluster.amounts("GPU"), islands))
        needs = {"num_cpus": cores, "num_gpus": gpus if cluster.offers_gpu(backend) else 0}
        actor: Any = ray.remote(Worker)
        actors = [actor.options(max_concurrency=2, **needs).remote() for _ in range(islands)]
        for each in actors:
            stack.callback(ray.kill, each)
        yield _RayPool(actors, threads)


def _cores_and_threads(islands: int, threads: int | None) -> tuple[float, int]:
    """Return the cores that each island reserves, and the threads that it runs."""
    nodes = cluster.amounts("CPU")
    share, total = cluster.equal_share(nodes, islands), int(sum(nodes))
    if share < 1 / _MOST_ISLANDS_PER_CORE:
        most = _MOST_ISLANDS_PER_CORE * total
        raise InputError(f"islands: the cluster's {total} cores take at most {most}, not {islands}")
    threads = threads or max(1, int(share))
    if share < threads:
        warnings.warn(
            f"islands={islands} runs {islands * threads} threads, more than fit on the cluster's "
            f"{total} cores, so each island is slower",
            InputWarning,
            stacklevel=2,
        )
    return min(share, threads), threads


class _RayPool(Pool):
    def __init__(self, actors: list[Any], threads: int) -> None:
        super().__init__(len(actors), threads)
        self._actors = actors

    def call(self, number: int, method: str, *arguments: object) -> Future[Any]:
        return getattr(self._actors[number], method).remote(*arguments).future()

    def result(self, call: Future[Any]) -> Any:
        from ray.exceptions import RayError, RayTaskError

        try:
            return call.result()
        except RayTaskError as error:
            if isinstance(error.cause, InputError):
                raise error.cause from None
            raise
        except RayError as error:
            raise WorkerLost from error
