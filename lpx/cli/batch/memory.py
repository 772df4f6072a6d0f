"""How a worker process manages its memory. The Python interface leaves such settings alone."""

import gc
import sys

# Allocations between garbage collections. At Python's 700, the collector keeps scanning the many
# containers of a large model, which form no cycles.
COLLECTION_THRESHOLD = 200_000
# The parameters of glibc's `mallopt`: the free memory that the heap keeps, and the size from which
# a block is mapped by itself. At first glibc gives each freed array back to the system, so that the
# next one faults its pages in again. These are the highest values to which it would move by itself.
_TRIM_THRESHOLD = -1, 64 * 2**20
_MMAP_THRESHOLD = -3, 32 * 2**20


def tune_for_large_models() -> None:
    gc.set_threshold(COLLECTION_THRESHOLD)
    if sys.platform == "linux":
        import ctypes

        # Not every C library has it.
        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(*_TRIM_THRESHOLD)
            mallopt(*_MMAP_THRESHOLD)
