"""Speeds up the import of the large libraries, which takes most of a short run's time."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from fjsp_torch._formats.files import collection_paused


@contextmanager
def loading() -> Iterator[None]:
    """Keep the garbage collector away from what imports create, since that lives to the end."""
    modules = len(sys.modules)
    with collection_paused():
        yield
        # Otherwise each run of a sweep would freeze the last one's garbage.
        if len(sys.modules) > modules:
            gc.freeze()
