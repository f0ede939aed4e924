"""The caller's side of a solve with several workers. It records and forwards messages, and does no search."""

import pickle
import random
import warnings
from collections.abc import Iterator
from selectors import EVENT_READ, EVENT_WRITE, DefaultSelector
from time import monotonic
from typing import Any

from mabsolve._support.channels import framed
from mabsolve._support.processes import ending_of
from mabsolve.bandit import Bandit
from mabsolve.lowering.network import Blueprint
from mabsolve.model import Problem
from mabsolve.search.base import Solve
from mabsolve.search.monitor import Stopped
from mabsolve.search.options import Options
from mabsolve.search.parallel.launching import Launched, Launcher, signals_held
from mabsolve.search.parallel.messages import Briefing, Ended, Failed, Found, News, Workers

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
        self.running: dict[int, Launched] = {}
        """The workers that have not ended."""
        self.state = super()._policy_state()
        self.withheld = False
        """Whether a solution was dropped because the caller had stopped. No later proof counts then."""

    def _policy_state(self) -> dict[str, Any] | None:
        return self.state

    def _set_up(self, blueprint: Blueprint) -> None:
        ledger = self.ledger
        incumbent = None if ledger.values is None else Found(ledger.values, ledger.objective)
        started, draws = self.monitor.started, str(random.getstate())
        briefing = Briefing(blueprint, self.strategy, self.options, started, incumbent, self.size, draws)
        self.launcher = Launcher(briefing, self.monitor.poll)

    def _make_runs(self) -> Iterator[list[int]]:
        with DefaultSelector() as self.selector:
            try:
                for number in range(self.size):
                    # Until the worker is recorded, an interrupt would leave it running.
                    with signals_held():
                        self.running[number] = self.launcher.launch(number, self.running.values())
                        self.selector.register(self.running[number].channel.end, EVENT_READ, number)
                while self.running and not self.ledger.is_over(self.options.gap):
                    yield from self._receive()
                    self._poll()
                for worker in self.running.values():
                    worker.ask_to_stop()
                patience = monotonic() + SECONDS_TO_END
                while self.running and monotonic() < patience:
                    yield from self._receive()
            finally:
                for worker in self.running.values():
                    worker.process.kill()
                for number in list(self.running):
                    self._reap(number)

    def _reap(self, number: int) -> int:
        """Wait for a worker that has ended or is about to, and return its exit code."""
        process, channel, lifeline = self.running.pop(number)
        self.selector.unregister(channel.end)
        channel.end.close()
        with lifeline:
            return process.wait()

    def _poll(self) -> None:
        try:
            self.monitor.poll()
        except Stopped:
            self.ledger.stopped = True

    def _receive(self) -> Iterator[list[int]]:
        for key, _ in self.selector.select(SECONDS_BETWEEN_POLLS):
            number, ended = key.data, None
            channel = self.running[number].channel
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
        for number, (_, channel, _) in self.running.items():
            if channel.outgoing:
                channel.flush()
            self.selector.modify(channel.end, EVENT_READ | EVENT_WRITE * bool(channel.outgoing), number)

    def _forward(self, frame: bytes, sender: int, most_queued: float = float("inf")) -> None:
        for number, (_, channel, _) in self.running.items():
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
        exit_code = self._reap(number)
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
            cause = "ran out of memory" if error else f"ended with {ending_of(exit_code)}"
            warnings.warn(
                f"worker {number} {cause}, and {len(self.running)} go on", RuntimeWarning, stacklevel=2
            )
        self._forward(framed(Workers(list(self.running))), number)
