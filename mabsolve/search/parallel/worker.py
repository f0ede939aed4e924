"""One process of a team: an ordinary solver that tells the others what it finds, and hears from them."""

import os
import signal
from collections.abc import Callable
from random import Random
from time import monotonic
from typing import Any, NoReturn

from mabsolve.lowering.network import Blueprint
from mabsolve.processes import PR_SET_PDEATHSIG, flush_output, portable, prctl
from mabsolve.search.learning.analysis import Analysis
from mabsolve.search.monitor import Stopped
from mabsolve.search.parallel.facts import Root
from mabsolve.search.parallel.messages import Channel, Ended, Failed, Found, News, Roster
from mabsolve.search.result import Run
from mabsolve.search.solver import Solver

STOP_SIGNALS = signal.SIGTERM, signal.SIGXCPU
SECONDS_TO_FLUSH = 0.3
SECONDS_BETWEEN_EXCHANGES = 0.01
MOST_HEARD = 3
"""In a larger team, a worker's policy hears as many of the others' runs as this many workers make."""


class Worker(Solver):
    def __init__(self, team: Solver, blueprint: Blueprint, number: int, count: int, channel: Channel) -> None:
        seed = Random(f"{team.seed}/worker/{number}").getrandbits(63) if number else team.seed
        conflicts = (team.conflicts_left + count - 1 - number) // count
        super().__init__(
            team.problem, team.strategy, seed=seed, conflict_limit=conflicts, on_run=self._after_run
        )
        self.worker, self.blueprint, self.channel = number, blueprint, channel
        self.started, self.monitor.deadline = team.started, team.monitor.deadline
        self.values, self.objective = team.values, team.objective
        self.hint = team.hint
        self.rng = Random(f"{seed}/hearing")
        self.told_runs, self.next_exchange = 0, 0.0
        self.exports: list[Any] = []
        self._take_roster(list(range(count)))

    def work_until_done(self) -> None:
        if self._start():
            self.root = Root(self.engine.network)
            self.engine.context.lasting["exports"] = self.exports
            for values in self._make_runs():
                self.channel.send(Found(values, self.objective))
        self.channel.send(News(self.runs[self.told_runs :], self.bound, [], []))
        self.channel.send(Ended(self.complete, self._policy_state()))

    def _lower(self) -> Blueprint:
        self.blueprint.builder.poll = self.monitor.poll
        return self.blueprint

    def _take_roster(self, numbers: list[int]) -> None:
        self.hearing = MOST_HEARD / max(len(numbers) - 1, 1)
        self.player.policy.observe_worker(self.worker, numbers)

    def _after_run(self, run: Run) -> None:
        if self.complete or self.stopped or monotonic() < self.next_exchange:
            return
        self.channel.send(News(self.runs[self.told_runs :], self.bound, self.root.new_facts(), self.exports))
        self.told_runs = len(self.runs)
        self.exports.clear()
        try:
            self.complete = not self._hear([message for message, _ in self.channel.received()])
        except Stopped:
            self.stopped = True
        self._read_bound()
        self.next_exchange = monotonic() + SECONDS_BETWEEN_EXCHANGES

    def _hear(self, messages: list[Any]) -> bool:
        """Return False if nothing is left to search. The best solution goes first, as facts rule it out."""
        found = [message for message in messages if isinstance(message, Found)]
        if found and self.is_better(found[-1].cost):
            self.values, self.objective = found[-1]
            self.stalled_work = 0
            self.player.improved()
            if not self.engine.start_from(self.values):
                return False
        for message in messages:
            if isinstance(message, Roster):
                self._take_roster(message.numbers)
            elif isinstance(message, News) and not self._take_news(message):
                return False
        return True

    def _take_news(self, news: News) -> bool:
        for run in news.runs:
            if not run.cut_short and self.rng.random() < self.hearing:
                self.player.update(self.player.rewarded(run._replace(reward=float("nan"))))
        analysis = self.engine.context.lasting.get(Analysis)
        return self.root.take_facts(news.facts) and (
            analysis is None or not news.clauses or self.root.take_clauses(news.clauses, analysis.conflicts)
        )


def become_worker(
    make: Callable[[], Worker], channel: Channel, parent: int, dismissed: Callable[[], bool]
) -> NoReturn:
    """In a forked process: work, and never return to the caller's code."""
    code = 1
    try:
        signals: list[int] = []
        prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        # Ctrl-C reaches the whole process group, and what it means is for the parent to say.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for number in STOP_SIGNALS:
            signal.signal(number, lambda number, _: signals.append(number))
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT, *STOP_SIGNALS})
        try:
            worker = make()
            worker.monitor.stop = lambda: signals or dismissed() or os.getppid() != parent
            worker.work_until_done()
        except BaseException as error:
            channel.send(Failed(portable(error)))
        # Another thread may have held a stream's lock at the fork. The timer then ends the wait.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, SECONDS_TO_FLUSH)
        flush_output()
        code = 0
    finally:
        os._exit(code)
