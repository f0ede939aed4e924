"""What every forked process needs."""

import os
import pickle
import sys
import traceback
import warnings
from contextlib import suppress

PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36


def flush_output() -> None:
    for stream in (sys.__stdout__, sys.__stderr__):
        with suppress(OSError, ValueError):
            if stream is not None:
                stream.flush()


def fork() -> int:
    # The child would otherwise write the parent's buffered output a second time.
    flush_output()
    with warnings.catch_warnings():
        # Python warns of a fork beside threads, such as a notebook's. The solver shares no lock with them.
        warnings.simplefilter("ignore", DeprecationWarning)
        return os.fork()


def prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def ending_of(status: int) -> str:
    code = os.waitstatus_to_exitcode(status)
    return f"signal {-code}" if code < 0 else f"exit code {code}"


def portable(error: BaseException) -> bytes:
    """Pickle an exception with its traceback as a note, or failing that a RuntimeError with that text."""
    story = "".join(traceback.format_exception(error))
    error.add_note(story)
    try:
        pickled = pickle.dumps(error)
        pickle.loads(pickled)
    except Exception:
        return pickle.dumps(RuntimeError(story))
    return pickled
