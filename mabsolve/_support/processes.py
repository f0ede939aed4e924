"""Starting a process, as a fork or as a fresh interpreter, and learning how it ended."""

import os
import pickle
import signal
import socket
import subprocess
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

START_METHOD = "MABSOLVE_START_METHOD"
"""The environment variable that overrules `should_fork`."""
PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36

# The path comes first, since it may be the only way to this package.
_START = """# mabsolve
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from mabsolve._support.processes import enter
enter()
"""


def should_fork() -> bool:
    """A fork is quicker. It is unsafe beside other threads, and under the system libraries of macOS."""
    method = os.environ.get(START_METHOD, "")
    if method or not hasattr(os, "fork"):
        return method == "fork" and hasattr(os, "fork")
    has_no_interpreter = not sys.executable or getattr(sys, "frozen", False)
    return has_no_interpreter or (sys.platform == "linux" and len(sys._current_frames()) == 1)


class Child:
    """A process that this one started."""

    def __init__(self, process: int | subprocess.Popen[bytes]) -> None:
        self.pid = process if isinstance(process, int) else process.pid
        self.popen = None if isinstance(process, int) else process
        self.exit_code: int | None = None
        """Negative for a signal, or on Windows for a crash."""
        self.maxrss = 0
        """Once it has ended, its `ru_maxrss`, where there is one."""

    def has_ended(self, *, wait: bool = False) -> bool:
        if self.exit_code is None:
            self.exit_code = self._reap(wait)
        return self.exit_code is not None

    def wait(self) -> int:
        self.has_ended(wait=True)
        assert self.exit_code is not None
        return self.exit_code

    def kill(self, *, gently: bool = False) -> None:
        """Send SIGKILL or, `gently`, SIGTERM. On Windows both end it at once."""
        if self.exit_code is None:
            if sys.platform == "win32":
                assert self.popen is not None
                self.popen.kill()
            else:
                with suppress(ProcessLookupError):
                    os.kill(self.pid, signal.SIGTERM if gently else signal.SIGKILL)

    def _reap(self, wait: bool) -> int | None:
        if sys.platform == "win32":
            assert self.popen is not None
            code = self.popen.wait() if wait else self.popen.poll()
            return code and (code + 2**31) % 2**32 - 2**31
        try:
            ended, status, usage = os.wait4(self.pid, 0 if wait else os.WNOHANG)
            if not ended:
                return None
            code, self.maxrss = os.waitstatus_to_exitcode(status), usage.ru_maxrss
        except ChildProcessError:  # The caller's program ignores SIGCHLD.
            code = 0
        if self.popen is not None:
            self.popen.returncode = code
        return code


def fork() -> int:
    # The child would otherwise write the parent's buffered output a second time.
    flush_output()
    with warnings.catch_warnings():
        # Python warns even of NumPy's idle threads. The solver shares no lock with any.
        warnings.simplefilter("ignore", DeprecationWarning)
        return os.fork()


def spawn(main: Callable[..., object], *ends: socket.socket, **options: Any) -> Child:
    """Have a fresh interpreter call `main(*ends)`. The options are those of `subprocess.Popen`.

    Unlike `multiprocessing`, this never runs the caller's script again, so that needs no `__main__` guard.
    """
    python, environment = sys.executable, {"OPENBLAS_NUM_THREADS": "1", **os.environ}
    if sys.platform == "win32":
        # A virtual environment's python.exe only launches the real one, under another process id.
        if (real := getattr(sys, "_base_executable", python)) != python:
            python, environment["__PYVENV_LAUNCHER__"] = real, python
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP  # Ctrl-C then passes it by.
    else:
        options["pass_fds"] = [end.fileno() for end in ends]
    command = [python, "-P", "-c", _START]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, **options)
    assert process.stdin is not None
    # If it has died already, the caller learns that from the sockets.
    with suppress(OSError), process.stdin as pipe:
        pickle.dump([entry for entry in sys.path if isinstance(entry, str)], pipe)
        if sys.platform == "win32":
            handles = [end.share(process.pid) for end in ends]
        else:
            handles = options["pass_fds"]
        pickle.dump((main, handles), pipe)
    return Child(process)


def enter() -> None:
    """The other side of `spawn`."""
    main, handles = pickle.load(sys.stdin.buffer)
    if sys.platform == "win32":
        ends = list(map(socket.fromshare, handles))
    else:
        ends = [socket.socket(fileno=each) for each in handles]
    for end in ends:
        end.set_inheritable(False)
    main(*ends)


def flush_output() -> None:
    for stream in (sys.__stdout__, sys.__stderr__):
        with suppress(OSError, ValueError):
            if stream is not None:
                stream.flush()


def prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def die_with_parent() -> None:
    """Only Linux can see to that."""
    if sys.platform == "linux":
        prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def ending_of(exit_code: int) -> str:
    if exit_code >= 0:
        return f"exit code {exit_code}"
    if sys.platform == "win32":
        return f"exit code 0x{exit_code % 2**32:08X}"
    return f"signal {-exit_code} ({signal.strsignal(-exit_code)})"


def portable(error: BaseException, dumps: Callable[[object], bytes] = pickle.dumps) -> bytes:
    """Pickle an exception with its traceback as a note, or failing that a RuntimeError with that text."""
    story = "".join(traceback.format_exception(error))
    error.add_note(story)
    try:
        pickled = dumps(error)
        pickle.loads(pickled)
    except Exception:
        return pickle.dumps(RuntimeError(story))
    return pickled
