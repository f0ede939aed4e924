"""The caller's side of a solve with several workers. It does no search: it records, and passes news on."""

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

from mabsolve.lowering.network import Blueprint
from mabsolve.model import Problem
from mabsolve.processes import ending_of, fork
from mabsolve.search.imports import import_what_runs_need
from mabsolve.search.monitor import Stopped
from mabsolve.search.parallel.messages import Channel, Ended, Failed, Found, News, Roster, framed
from mabsolve.search.parallel.worker import STOP_SIGNALS, Worker, become_worker
from mabsolve.search.solver import Solver
from mabsolve.search.strategy import Strategy

SECONDS_BETWEEN_POLLS = 0.005
SECONDS_TO_LEAVE = 0.3
"""How long a worker has to report its last run, before it is killed."""
MOST_QUEUED = 1 << 24
"""In bytes. A worker that is this far behind misses news, but no solution."""


class Team(Solver):
    def __init__(self, problem: Problem, strategy: Strategy, workers: int, **options: Any) -> None:
        super().__init__(problem, strategy, **options)
        self.size = workers
        self.channels: dict[int, Channel] = {}
        self.processes: dict[int, int] = {}
        """Both by worker, for those that have not left."""
        self.state = super()._policy_state()
        self.withheld = False

    def _policy_state(self) -> dict[str, Any] | None:
        return self.state

    def _set_up(self, blueprint: Blueprint) -> None:
        self.blueprint = blueprint

    def _make_runs(self) -> Iterator[list[int]]:
        import_what_runs_need()
        with mmap.mmap(-1, 1) as self.dismissal, selectors.DefaultSelector() as self.selector:
            try:
                for number in range(self.size):
                    self._hire(number)
                while self.channels and not (self.complete or self.stopped or self._is_within_gap()):
                    yield from self._listen()
                    self._poll()
                self.dismissal[0] = 1
                patience = monotonic() + SECONDS_TO_LEAVE
                while self.channels and monotonic() < patience:
                    yield from self._listen()
            finally:
                for process in self.processes.values():
                    with suppress(ProcessLookupError):
                        os.kill(process, signal.SIGKILL)
                for number in list(self.processes):
                    self._part_with(number)

    def _hire(self, number: int) -> None:
        ours, theirs = socket.socketpair()
        parent, draws = os.getpid(), random.getstate()
        # No signal may come between the fork and its record.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, *STOP_SIGNALS})
        try:
            with theirs:
                if not (process := fork()):
                    for end in (ours, *(channel.end for channel in self.channels.values())):
                        end.close()
                    random.seed(
                        f"{draws}/{number}"
                    )  # For users' classes that draw from the global generator.
                    channel = Channel(theirs)
                    make = partial(Worker, self, self.blueprint, number, self.size, channel)
                    become_worker(make, channel, parent, lambda: bool(self.dismissal[0]))
            self.processes[number], self.channels[number] = process, Channel(ours)
            self.selector.register(ours, selectors.EVENT_READ, number)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)

    def _part_with(self, number: int) -> int:
        """Return the status of its process, which has ended or is about to."""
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
            self.stopped = True

    def _listen(self) -> Iterator[list[int]]:
        for key, _ in self.selector.select(SECONDS_BETWEEN_POLLS):
            number, ended = key.data, None
            channel = self.channels[number]
            for message, frame in channel.received():
                if isinstance(message, Found):
                    yield from self._take_solution(message, number, frame)
                elif isinstance(message, News):
                    self._take_news(message)
                    self._pass_on(frame, number, MOST_QUEUED)
                else:
                    ended = message
            if ended is not None or not channel.is_open:
                self._take_leave(number, ended)
        for channel in self.channels.values():
            if channel.outgoing:
                channel.flush()

    def _pass_on(self, frame: bytes, sender: int, most_queued: float = float("inf")) -> None:
        for number, channel in self.channels.items():
            if number != sender and len(channel.outgoing) < most_queued:
                channel.outgoing += frame

    def _take_solution(self, found: Found, number: int, frame: bytes) -> Iterator[list[int]]:
        if not self.is_better(found.cost):
            return
        if self.enumerating and self.stopped:
            # It was not asked for. Whatever its finder goes on to prove would be about this one.
            self.withheld = True
            return
        self._record(*found)
        if found.cost is None:
            self.complete = True
        else:
            self._pass_on(frame, number)
        yield found.values
        if self.enumerating:
            self._poll()

    def _take_news(self, news: News) -> None:
        for run in news.runs:
            self._take_bound(run.bound)
            self.runs.append(run._replace(number=len(self.runs), bound=self.bound))
            self.conflicts_left -= run.conflicts
            if self.on_run is not None:
                self.on_run(self.runs[-1])
        self._take_bound(news.bound)

    def _take_bound(self, bound: int | None) -> None:
        if bound is not None and self.problem.objective is not None:
            tighter = max if self.problem.objective.minimize else min
            self.bound = bound if self.bound is None else tighter(self.bound, bound)

    def _take_leave(self, number: int, ended: Ended | Failed | None) -> None:
        status = self._part_with(number)
        if isinstance(ended, Ended):
            self.state = ended.policy_state
            if ended.complete and not self.withheld:
                self.complete = True
                if self.objective is None:
                    self.bound = None
        else:
            error = None if ended is None else pickle.loads(ended.pickled_error)
            if error is not None and not isinstance(error, MemoryError):
                error.add_note(f"Raised in worker {number}.")
                raise error
            cause = "ran out of memory" if error else f"ended with {ending_of(status)}"
            warnings.warn(
                f"worker {number} {cause}, and {len(self.channels)} go on", RuntimeWarning, stacklevel=2
            )
        self._pass_on(framed(Roster(list(self.channels))), number)
