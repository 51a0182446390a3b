"""Sharing one Python among a class's tabs: its time, and its memory."""

import ctypes
import gc
import sys
import threading

BACKGROUND = threading.Lock()
"""Held for each day of a run that nobody is watching, so that they all count as one tab."""

LOST_TAB_SECONDS = 120
"""How long a run is kept for a tab that has gone without a word, as a busy browser's often do."""

_tidying = threading.Lock()


def give_memory_back() -> None:
    """Soon after tabs have closed, free their models, and hand the space back to the system."""

    def tidy() -> None:
        _tidying.release()
        gc.collect()
        if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
            library.malloc_trim(0)  # glibc keeps what each thread has freed

    if _tidying.acquire(blocking=False):
        timer = threading.Timer(2, tidy)
        timer.daemon = True
        timer.start()
