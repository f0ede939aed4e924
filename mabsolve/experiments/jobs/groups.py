"""A job's process with all that it starts: a process group or, on Windows, a job object."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from mabsolve._support.processes import Child, die_with_parent

if sys.platform == "win32":
    import ctypes

    _KERNEL = ctypes.WinDLL("kernel32", use_last_error=True)
    _KERNEL.CreateJobObjectW.restype = _KERNEL.OpenProcess.restype = ctypes.c_void_p
    _CREATE_SUSPENDED, _SET_QUOTA_AND_TERMINATE, _KILL_ON_CLOSE = 0x4, 0x101, 0x2000
    _EXTENDED_LIMITS, _KILLED = 9, 0xC000013A

    class _Limits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are used."""

        _fields_ = (
            ("times", ctypes.c_int64 * 2),
            ("flags", ctypes.c_uint32),
            ("working_set", ctypes.c_size_t * 2),
            ("processes", ctypes.c_uint32),
            ("affinity", ctypes.c_size_t),
            ("classes", ctypes.c_uint32 * 2),
            ("transfers", ctypes.c_uint64 * 6),
            ("memory", ctypes.c_size_t * 4),
        )

    PROGRAM_OPTIONS: dict[str, Any] = {
        "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | _CREATE_SUSPENDED
    }
    """For `subprocess.Popen`. The program waits until it is in the group, so that nothing escapes."""
    STOP_SIGNAL = signal.SIGBREAK

    class Group:
        """The system kills it when this process ends, in whatever way."""

        def __init__(self, leader: Child, folder: Path) -> None:
            self.leader, limits = leader, _Limits(flags=_KILL_ON_CLOSE)
            self.job = ctypes.c_void_p(_KERNEL.CreateJobObjectW(None, None))
            process = ctypes.c_void_p(_KERNEL.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, leader.pid))
            setting = _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits)
            if not (
                _KERNEL.SetInformationJobObject(self.job, *setting)
                and _KERNEL.AssignProcessToJobObject(self.job, process)
            ):
                error = ctypes.WinError(ctypes.get_last_error())
                leader.kill()
                raise error
            _KERNEL.CloseHandle(process)
            psutil.Process(leader.pid).resume()

        def ask_to_stop(self) -> None:
            # This fails without a console, and the job is then only killed.
            _KERNEL.GenerateConsoleCtrlEvent(signal.CTRL_BREAK_EVENT, self.leader.pid)

        def kill(self) -> None:
            _KERNEL.TerminateJobObject(self.job, ctypes.c_uint32(_KILLED))

        def close(self) -> None:
            self.kill()
            self.leader.wait()
            _KERNEL.CloseHandle(self.job)

    def kill_abandoned(folder: Path) -> None:
        pass

else:
    PROGRAM_OPTIONS: dict[str, Any] = {"process_group": 0, "preexec_fn": die_with_parent}
    STOP_SIGNAL = signal.SIGTERM
    _GROUP_FILE = "group"
    """Holds the number of the group at work, so that it can be killed even if its server is."""

    class Group:
        def __init__(self, leader: Child, folder: Path) -> None:
            self.leader, self.file = leader, folder / _GROUP_FILE
            with suppress(OSError):  # The child does the same: whichever comes first.
                os.setpgid(leader.pid, leader.pid)
            self.file.write_text(str(leader.pid))

        def ask_to_stop(self) -> None:
            _signal_group(self.leader.pid, STOP_SIGNAL)

        def kill(self) -> None:
            _signal_group(self.leader.pid, signal.SIGKILL)
            self.leader.kill()

        def close(self) -> None:
            """Kill and reap every child of this process, which includes those that left the group."""
            self.kill()
            self.leader.wait()
            with suppress(ChildProcessError):
                while True:
                    if not os.waitpid(-1, os.WNOHANG)[0]:
                        for process in psutil.Process().children(recursive=True):
                            with suppress(psutil.Error):
                                process.kill()
                        time.sleep(0.002)
            self.file.unlink(missing_ok=True)

    def kill_abandoned(folder: Path) -> None:
        """Kill the job of a server that was itself killed before it could."""
        with suppress(FileNotFoundError, ValueError):
            _signal_group(int((folder / _GROUP_FILE).read_text()), signal.SIGKILL)

    def _signal_group(group: int, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(group, number)
