"""Loading the large libraries, which is most of a short run."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from fjsp_torch._formats.files import collection_paused


@contextmanager
def loading() -> Iterator[None]:
    """What imports make lives to the end, so the garbage collector need never look at it."""
    modules = len(sys.modules)
    with collection_paused():
        yield
        if len(sys.modules) > modules:  # or each run of a sweep would freeze the last one's garbage
            gc.freeze()
