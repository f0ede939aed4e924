"""Runs work in a process of its own under hard limits. For the job server only: it reaps every child."""

import os
import pickle
import shutil
import signal
import socket
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn, TypeVar

from mabsolve._support.channels import Channel
from mabsolve._support.processes import (
    PR_SET_CHILD_SUBREAPER,
    Child,
    die_with_parent,
    ending_of,
    fork,
    prctl,
    should_fork,
    spawn,
)
from mabsolve.experiments.jobs.groups import PROGRAM_OPTIONS, STOP_SIGNAL, Group
from mabsolve.experiments.jobs.watching import MEMORY_PERIOD, MemoryGauge, OnOutput, Pipes
from mabsolve.experiments.storage.records import Limits

T = TypeVar("T")

_SECONDS_TO_DRAIN = 5.0
_NOT_STARTED = 127
"""The exit code that shells give to a program that they cannot run."""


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
        return f"{ending_of(self.exit_code)}\n{self.last_words}".strip()


class Supervisor:
    """Nothing that a job started is left when `call` or `run` returns."""

    def __init__(self, folder: Path, lifeline: Channel) -> None:
        """`lifeline` closes when the campaign has gone or gives up, which raises EOFError."""
        self.folder = folder
        self._lifeline = lifeline
        self._campaign = os.getppid()
        # A process that leaves its parent and its group is then still ours to count and to kill.
        prctl(PR_SET_CHILD_SUBREAPER, 1)
        if sys.platform != "win32":
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def call(
        self,
        function: Callable[[], T],
        limits: Limits,
        grace: float = 0.0,
        prepare: Callable[[], None] | None = None,
    ) -> tuple[T | None, Ending]:
        """Return what the function returns, or None if its process did not get that far.

        `prepare` comes before the clock starts. Both may have to be pickled.
        """
        returned = self.folder / "returned"
        returned.unlink(missing_ok=True)
        pipes, work = Pipes(), partial(_write_outcome, function, returned)
        group = self._fork(work, prepare, pipes) if should_fork() else self._spawn(work, prepare, pipes)
        ending = self._watch(group, time.monotonic(), limits, grace, pipes)
        finished = ending.exit_code == 0 and returned.exists()
        return pickle.loads(returned.read_bytes()) if finished else None, ending

    def run(self, words: Sequence[str], limits: Limits, grace: float, on_output: OnOutput) -> Ending:
        """Run a program. `on_output` gets each chunk of what it prints, with the seconds since its start."""
        pipes, start = Pipes(), time.monotonic()
        try:
            process = subprocess.Popen(
                words,
                executable=shutil.which(words[0]),
                stdin=subprocess.DEVNULL,
                stdout=pipes.child_output,
                stderr=pipes.child_errors,
                **PROGRAM_OPTIONS,
            )
        except OSError as error:
            pipes.listen()
            pipes.drain(_SECONDS_TO_DRAIN)
            return Ending(_NOT_STARTED, 0.0, None, False, False, f"{words[0]}: {error.strerror}")
        group = Group(Child(process), self.folder)
        pipes.listen(lambda chunk, arrived: on_output(chunk, arrived - start))
        return self._watch(group, start, limits, grace, pipes)

    def _fork(self, work: Callable[[], None], prepare: Callable[[], None] | None, pipes: Pipes) -> Group:
        if prepare is not None:
            prepare()
        server = os.getpid()
        if not (pid := fork()):

            def set_up_and_work() -> None:
                os.setpgid(0, 0)
                self._lifeline.end.close()
                os.dup2(pipes.child_output, 1)
                os.dup2(pipes.child_errors, 2)
                if os.getppid() == server:
                    work()

            _become_job(set_up_and_work)
        group = Group(Child(pid), self.folder)
        pipes.listen()
        return group

    def _spawn(self, work: Callable[[], None], prepare: Callable[[], None] | None, pipes: Pipes) -> Group:
        """Return once the interpreter is ready to work, or has died."""
        ours, theirs = socket.socketpair()
        with theirs:
            streams = {"stdout": pipes.child_output, "stderr": pipes.child_errors}
            group = Group(spawn(_begin_afresh, theirs, process_group=0, **streams), self.folder)
        pipes.listen()
        with ours, suppress(EOFError, ConnectionError):
            channel = Channel(ours)
            channel.send((work, prepare))
            while not channel.receive(MEMORY_PERIOD) and self._has_campaign():
                pipes.take(0)
        return group

    def _watch(self, group: Group, start: float, limits: Limits, grace: float, pipes: Pipes) -> Ending:
        gauge, child = MemoryGauge(), group.leader
        allowed = limits.megabytes or float("inf")
        deadline = start + limits.seconds
        timed_out = False
        with closing(group):
            while not child.has_ended():
                now = time.monotonic()
                if gauge.read(now) > allowed or now >= deadline + grace:
                    timed_out = now >= deadline
                    group.kill()
                elif now >= deadline and not timed_out:
                    timed_out = True
                    group.ask_to_stop()
                # Closed pipes most often mean that the exit is a moment away.
                self._wait(pipes, MEMORY_PERIOD if pipes.open else 0.002)
            seconds = time.monotonic() - start
            # A wrapper script dies of SIGTERM at once, while the solver that it started is still printing.
            while timed_out and pipes.open and (now := time.monotonic()) < deadline + grace:
                if gauge.read(now) > allowed:
                    break
                self._wait(pipes, MEMORY_PERIOD)
        pipes.drain(_SECONDS_TO_DRAIN)
        gauge.take_maxrss(child.maxrss)
        return Ending(
            exit_code=child.wait(),
            seconds=seconds,
            peak_megabytes=round(gauge.peak, 1) or None,
            timed_out=timed_out,
            out_of_memory=gauge.peak > allowed,
            last_words=pipes.last_words(),
        )

    def _wait(self, pipes: Pipes, seconds: float) -> None:
        pipes.take(seconds)
        if not self._has_campaign():
            raise EOFError

    def _has_campaign(self) -> bool:
        try:
            self._lifeline.receive(0)
        except EOFError:
            return False
        return os.getppid() == self._campaign


def _write_outcome(function: Callable[[], object], file: Path) -> None:
    signal.signal(STOP_SIGNAL, signal.SIG_IGN)
    file.write_bytes(pickle.dumps(function()))


def _begin_afresh(end: socket.socket) -> NoReturn:
    def prepare_and_work() -> None:
        with end:
            channel = Channel(end)
            work, prepare = channel.receive()
            if prepare is not None:
                prepare()
            channel.send("ready")
        work()

    _become_job(prepare_and_work)


def _become_job(work: Callable[[], None]) -> NoReturn:
    code = 1
    try:
        die_with_parent()
        work()
        code = 0
    except BaseException:
        traceback.print_exc()
        sys.stderr.flush()
    finally:
        os._exit(code)
