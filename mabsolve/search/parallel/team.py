"""The caller's side of a solve with several workers. It records and forwards messages, and does no search."""

import mmap
import os
import pickle
import random
import selectors
import signal
import socket
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Any

from mabsolve._support.processes import ending_of, fork
from mabsolve.bandit import Bandit
from mabsolve.lowering.network import Blueprint
from mabsolve.model import Problem
from mabsolve.search.base import Solve
from mabsolve.search.imports import import_what_runs_need
from mabsolve.search.monitor import Stopped
from mabsolve.search.options import Options
from mabsolve.search.parallel.messages import Channel, Ended, Failed, Found, News, Workers, framed
from mabsolve.search.parallel.worker import STOP_SIGNALS, Worker, become_worker

SECONDS_BETWEEN_POLLS = 0.005
SECONDS_TO_END = 0.3
"""How long a worker has to report its last run, before it is killed."""
MOST_QUEUED = 1 << 24
"""A worker with this many bytes unread is sent no more `News`, but still every solution."""


class Team(Solve):
    def __init__(
        self, problem: Problem, strategy: Bandit, options: Options, workers: int, **common: Any
    ) -> None:
        super().__init__(problem, strategy, options, **common)
        self.size = workers
        self.channels: dict[int, Channel] = {}
        self.processes: dict[int, int] = {}
        """The channel and the process id of each worker that has not ended."""
        self.state = super()._policy_state()
        self.withheld = False
        """Whether a solution was dropped because the caller had stopped. No later proof counts then."""

    def _policy_state(self) -> dict[str, Any] | None:
        return self.state

    def _set_up(self, blueprint: Blueprint) -> None:
        self.blueprint = blueprint

    def _make_runs(self) -> Iterator[list[int]]:
        import_what_runs_need()
        with mmap.mmap(-1, 1) as self.stop_flag, selectors.DefaultSelector() as self.selector:
            try:
                for number in range(self.size):
                    self._start_worker(number)
                while self.channels and not self.ledger.is_over(self.options.gap):
                    yield from self._receive()
                    self._poll()
                self.stop_flag[0] = 1
                patience = monotonic() + SECONDS_TO_END
                while self.channels and monotonic() < patience:
                    yield from self._receive()
            finally:
                for process in self.processes.values():
                    with suppress(ProcessLookupError):
                        os.kill(process, signal.SIGKILL)
                for number in list(self.processes):
                    self._reap(number)

    def _start_worker(self, number: int) -> None:
        ours, theirs = socket.socketpair()
        parent, draws = os.getpid(), random.getstate()
        # Block signals until the child is recorded, or an interrupt could leave it running.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, *STOP_SIGNALS})
        try:
            with theirs:
                if not (process := fork()):
                    for end in (ours, *(channel.end for channel in self.channels.values())):
                        end.close()
                    # For users' classes that draw from the global generator.
                    random.seed(f"{draws}/{number}")
                    channel = Channel(theirs)
                    make = partial(Worker, self, self.blueprint, number, self.size, channel)
                    become_worker(make, channel, parent, lambda: bool(self.stop_flag[0]))
            self.processes[number], self.channels[number] = process, Channel(ours)
            self.selector.register(ours, selectors.EVENT_READ, number)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)

    def _reap(self, number: int) -> int:
        """Wait for a worker that has ended or is about to, and return the status of its process."""
        end, process = self.channels.pop(number).end, self.processes.pop(number)
        self.selector.unregister(end)
        end.close()
        try:
            return os.waitpid(process, 0)[1]
        except ChildProcessError:  # The caller's program ignores SIGCHLD.
            return 0

    def _poll(self) -> None:
        try:
            self.monitor.poll()
        except Stopped:
            self.ledger.stopped = True

    def _receive(self) -> Iterator[list[int]]:
        for key, _ in self.selector.select(SECONDS_BETWEEN_POLLS):
            number, ended = key.data, None
            channel = self.channels[number]
            for message, frame in channel.received():
                if isinstance(message, Found):
                    yield from self._take_solution(message, number, frame)
                elif isinstance(message, News):
                    self._take_news(message)
                    self._forward(frame, number, MOST_QUEUED)
                else:
                    ended = message
            if ended is not None or not channel.is_open:
                self._take_ending(number, ended)
        for channel in self.channels.values():
            if channel.outgoing:
                channel.flush()

    def _forward(self, frame: bytes, sender: int, most_queued: float = float("inf")) -> None:
        for number, channel in self.channels.items():
            if number != sender and len(channel.outgoing) < most_queued:
                channel.outgoing += frame

    def _take_solution(self, found: Found, number: int, frame: bytes) -> Iterator[list[int]]:
        if not self.ledger.is_better(found.cost):
            return
        if self.options.enumerating and self.ledger.stopped:
            # The caller wants no more. A later proof by this worker would rest on this unreported solution.
            self.withheld = True
            return
        self.ledger.record_solution(*found, self.monitor.elapsed())
        if found.cost is None:
            self.ledger.complete = True
        else:
            self._forward(frame, number)
        yield found.values
        if self.options.enumerating:
            self._poll()

    def _take_news(self, news: News) -> None:
        for run in news.runs:
            self._take_bound(run.bound)
            self.ledger.record_run(run._replace(number=len(self.ledger.runs), bound=self.ledger.bound))
            self._report_run(self.ledger.runs[-1])
        self._take_bound(news.bound)

    def _take_bound(self, bound: int | None) -> None:
        if bound is not None and self.problem.objective is not None:
            tighter = max if self.problem.objective.minimize else min
            self.ledger.bound = bound if self.ledger.bound is None else tighter(self.ledger.bound, bound)

    def _take_ending(self, number: int, ended: Ended | Failed | None) -> None:
        status = self._reap(number)
        if isinstance(ended, Ended):
            self.state = ended.policy_state
            if ended.complete and not self.withheld:
                self.ledger.complete = True
                if self.ledger.objective is None:
                    self.ledger.bound = None
        else:
            error = None if ended is None else pickle.loads(ended.pickled_error)
            if error is not None and not isinstance(error, MemoryError):
                error.add_note(f"Raised in worker {number}.")
                raise error
            cause = "ran out of memory" if error else f"ended with {ending_of(status)}"
            warnings.warn(
                f"worker {number} {cause}, and {len(self.channels)} go on", RuntimeWarning, stacklevel=2
            )
        self._forward(framed(Workers(list(self.channels))), number)
