"""Settings of the interpreter for processes that are ours alone. They change no result."""

import ctypes
import gc
import sys
import warnings

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def tune_process() -> None:
    """Collect garbage less often, silence warnings, and on Linux keep freed memory for reuse."""
    # At the default, collecting takes a quarter of the libraries' imports.
    gc.set_threshold(100_000)
    # Threads undo each other's filters, so a warning that we silence could still slip out.
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        # By default each large array's pages go back to the system, and are fetched again for the
        # next. That takes a fifth of a daily run's fits.
        mallopt(_M_MMAP_THRESHOLD, 16 << 20)
        mallopt(_M_TRIM_THRESHOLD, 64 << 20)
