"""Runs work in a forked process under hard limits. For the job server only: it reaps every child."""

import os
import pickle
import resource
import select
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, NoReturn, TypeVar

import psutil

from mabsolve._support.processes import PR_SET_CHILD_SUBREAPER, PR_SET_PDEATHSIG, prctl
from mabsolve.experiments.storage.records import Limits

T = TypeVar("T")

GROUP_FILE = "group"
"""Holds the process group at work, so that it can be killed even if this process is."""

_MEMORY_PERIOD = 0.02
_FAMILY_PERIOD = 0.25  # Finding descendants reads the whole process table.
_TAIL_BYTES = 2000
_MEGABYTE = 2**20
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Ending(NamedTuple):
    exit_code: int
    """Negative for a signal."""
    seconds: float
    peak_megabytes: float | None
    """None if it ended before the first reading."""
    timed_out: bool
    out_of_memory: bool
    last_words: str
    """The end of standard error, or failing that of standard output."""

    def describe(self) -> str:
        cause = f"exit code {self.exit_code}"
        if self.exit_code < 0:
            cause = f"signal {-self.exit_code} ({signal.strsignal(-self.exit_code)})"
        return f"{cause}\n{self.last_words}".strip()


class Supervisor:
    def __init__(self, folder: Path, lifeline: int) -> None:
        """`lifeline` becomes readable when the campaign has gone or gives up, and this process then exits."""
        self.folder = folder
        self._lifeline = lifeline
        self._campaign = os.getppid()
        # A process that leaves its parent and its group is then still ours to count and to kill.
        prctl(PR_SET_CHILD_SUBREAPER, 1)

    def call(self, function: Callable[[], T], limits: Limits, grace: float = 0.0) -> tuple[T | None, Ending]:
        """Return what the function returns, or None if its process did not get that far."""
        returned = self.folder / "returned"

        def work() -> None:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            returned.write_bytes(pickle.dumps(function()))

        returned.unlink(missing_ok=True)
        ending = self.run(work, limits, grace)
        finished = ending.exit_code == 0 and returned.exists()
        return pickle.loads(returned.read_bytes()) if finished else None, ending

    def run(
        self,
        work: Callable[[], object],
        limits: Limits,
        grace: float,
        on_output: Callable[[bytes, float], None] = lambda chunk, elapsed: None,
    ) -> Ending:
        """Run `work`, which may exec a program. Nothing that it started is left when this returns."""
        (output, child_output), (errors, child_errors) = os.pipe(), os.pipe()
        server, start = os.getpid(), time.monotonic()
        if not (pid := os.fork()):
            self._become_child(work, server, child_output, child_errors)
        try:
            os.close(child_output)
            os.close(child_errors)
            with suppress(OSError):  # The child does the same: whichever comes first.
                os.setpgid(pid, pid)
            (self.folder / GROUP_FILE).write_text(str(pid))
            return self._watch(pid, start, limits, grace, _Pipes(output, errors, start, on_output))
        finally:
            _kill_everything(pid)
            (self.folder / GROUP_FILE).unlink(missing_ok=True)
            os.close(output)
            os.close(errors)

    def _become_child(self, work: Callable[[], object], server: int, output: int, errors: int) -> NoReturn:
        code = 1
        try:
            os.setpgid(0, 0)
            prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            os.close(self._lifeline)
            os.dup2(output, 1)
            os.dup2(errors, 2)
            if os.getppid() == server:
                work()
                code = 0
        except BaseException:
            traceback.print_exc()
            sys.stderr.flush()
        finally:
            os._exit(code)

    def _watch(self, pid: int, start: float, limits: Limits, grace: float, pipes: "_Pipes") -> Ending:
        gauge = _MemoryGauge(pid)
        allowed = limits.megabytes or float("inf")
        deadline = start + limits.seconds
        timed_out = False
        while True:
            exited, status, usage = os.wait4(pid, os.WNOHANG)
            now = time.monotonic()
            if exited:
                break
            if gauge.read(now) > allowed or now >= deadline + grace:
                timed_out = now >= deadline
                signal_group(pid, signal.SIGKILL)
                os.kill(pid, signal.SIGKILL)
            elif now >= deadline and not timed_out:
                timed_out = True
                signal_group(pid, signal.SIGTERM)
            # Closed pipes most often mean that the exit is a moment away.
            self._wait(pipes, _MEMORY_PERIOD if pipes.open else 0.002)
        # A wrapper script dies of SIGTERM at once, while the solver that it started is still printing.
        while timed_out and pipes.open and (later := time.monotonic()) < deadline + grace:
            if gauge.read(later) > allowed:
                break
            self._wait(pipes, _MEMORY_PERIOD)
        _kill_everything(pid)
        while self._wait(pipes, 0):
            pass
        # The kernel's own figure sees a peak between two readings, but starts from this process's size.
        if usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
            gauge.peak = max(gauge.peak, usage.ru_maxrss * _MAXRSS_UNIT / _MEGABYTE)
        return Ending(
            exit_code=os.waitstatus_to_exitcode(status),
            seconds=now - start,
            peak_megabytes=round(gauge.peak, 1) or None,
            timed_out=timed_out,
            out_of_memory=gauge.peak > allowed,
            last_words=pipes.last_words(),
        )

    def _wait(self, pipes: "_Pipes", seconds: float) -> bool:
        ready = select.select([self._lifeline, *pipes.open], [], [], seconds)[0]
        if self._lifeline in ready or os.getppid() != self._campaign:
            raise SystemExit
        for pipe in ready:
            pipes.read(pipe)
        return bool(ready)


class _Pipes:
    """A child's standard output and error. Only their ends are kept, however much it prints."""

    def __init__(self, output: int, errors: int, start: float, on_output: Callable[[bytes, float], None]):
        self.open = [output, errors]
        self._tails = {errors: b"", output: b""}
        self._output, self._start, self._on_output = output, start, on_output

    def read(self, pipe: int) -> None:
        chunk = os.read(pipe, 2**16)
        self._tails[pipe] = (self._tails[pipe] + chunk)[-_TAIL_BYTES:]
        if not chunk:
            self.open.remove(pipe)
        elif pipe == self._output:
            self._on_output(chunk, time.monotonic() - self._start)

    def last_words(self) -> str:
        return next(filter(None, map(bytes.strip, self._tails.values())), b"").decode(errors="replace")


class _MemoryGauge:
    """The peak of a job's resident memory, summed over its processes.

    A limit on address space would stop a JVM from starting: it reserves gigabytes that it never touches.
    """

    def __init__(self, pid: int) -> None:
        self.peak = 0.0
        self._family = [psutil.Process(pid)]
        # Until it execs, the child has the size of this process.
        self._next_reading = self._next_census = time.monotonic() + _MEMORY_PERIOD

    def read(self, now: float) -> float:
        if now < self._next_reading:
            return self.peak
        self._next_reading = now + _MEMORY_PERIOD / 2
        if now >= self._next_census:
            self._next_census = now + _FAMILY_PERIOD
            self._family = psutil.Process().children(recursive=True)
        resident = 0
        for process in self._family:
            with suppress(psutil.Error):
                resident += process.memory_info().rss
        self.peak = max(self.peak, resident / _MEGABYTE)
        return self.peak


def signal_group(group: int, number: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, number)


def _kill_everything(group: int) -> None:
    signal_group(group, signal.SIGKILL)
    with suppress(ChildProcessError):
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                for process in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        process.kill()
                time.sleep(0.002)
