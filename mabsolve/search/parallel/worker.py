"""One process of a team: an ordinary solver that exchanges what it finds with the others."""

import random
from collections.abc import Callable
from time import monotonic
from typing import Any

from mabsolve._support.channels import Channel
from mabsolve.engines.learning.analysis import Analysis
from mabsolve.engines.observers import Atom, ClauseObserver
from mabsolve.lowering.network import Blueprint
from mabsolve.records.result import Run
from mabsolve.search.monitor import Stopped
from mabsolve.search.options import Options
from mabsolve.search.parallel.facts import Root
from mabsolve.search.parallel.messages import Briefing, Ended, Found, News, Workers
from mabsolve.search.solver import Solver

SECONDS_BETWEEN_EXCHANGES = 0.01
MOST_SAMPLED_WORKERS = 3
"""A worker's policy learns from a sample of the others' runs: about as many as this many workers make."""


class _Exports(ClauseObserver):
    """The short clauses that the other workers have not been sent. A single atom goes as a fact."""

    longest = 8

    def __init__(self) -> None:
        self.clauses: list[list[Atom]] = []

    def on_clause(self, clause: list[Atom]) -> None:
        if len(clause) > 1:
            self.clauses.append(clause)


class Worker(Solver):
    def __init__(self, briefing: Briefing, number: int, channel: Channel, stop: Callable[[], object]) -> None:
        given, count = briefing.options, briefing.n_workers
        random.seed(f"{briefing.draws}/{number}")
        seed = random.Random(f"{given.seed}/worker/{number}").getrandbits(63) if number else given.seed
        conflicts, work = (
            (limit + count - 1 - number) // count for limit in (given.most_conflicts, given.most_work)
        )
        self.exports = _Exports()
        super().__init__(
            briefing.blueprint.problem,
            briefing.strategy,
            Options(given.time_limit, conflicts, seed, hint=given.hint, work_limit=work),
            observers=[self.exports],
            stop=stop,
            on_run=self._exchange,
            started=briefing.started,
        )
        self.worker, self.blueprint, self.channel = number, briefing.blueprint, channel
        if briefing.incumbent is not None:
            self.ledger.adopt(*briefing.incumbent)
        self.rng = random.Random(f"{seed}/sample")
        self.sent_runs, self.next_exchange = 0, 0.0
        self._take_workers(list(range(count)))

    def work_until_done(self) -> None:
        ledger = self.ledger
        if self._start():
            self.root = Root(self.runner.network)
            for values in self._make_runs():
                self.channel.send(Found(values, ledger.objective))
        self.channel.send(News(ledger.runs[self.sent_runs :], ledger.bound, [], []))
        self.channel.send(Ended(ledger.complete, self._policy_state()))

    def _lower(self) -> Blueprint:
        return self.blueprint.polling(self.monitor.poll)

    def _take_workers(self, numbers: list[int]) -> None:
        self.sampling_rate = MOST_SAMPLED_WORKERS / max(len(numbers) - 1, 1)
        self.player.policy.observe_worker(self.worker, numbers)

    def _exchange(self, run: Run) -> None:
        ledger = self.ledger
        if ledger.is_over() or monotonic() < self.next_exchange:
            return
        runs, clauses = ledger.runs[self.sent_runs :], self.exports.clauses
        self.channel.send(News(runs, ledger.bound, self.root.new_facts(), clauses))
        self.sent_runs = len(ledger.runs)
        clauses.clear()
        try:
            ledger.complete = not self._take_messages([message for message, _ in self.channel.received()])
        except Stopped:
            ledger.stopped = True
        self._read_bound()
        self.next_exchange = monotonic() + SECONDS_BETWEEN_EXCHANGES

    def _take_messages(self, messages: list[Any]) -> bool:
        """Return False if nothing is left to search. Take the best solution before facts can rule it out."""
        found = [message for message in messages if isinstance(message, Found)]
        if found and self.ledger.is_better(found[-1].cost):
            self.ledger.adopt(*found[-1])
            self.stalled_work = 0
            self.player.improved()
            if not self.runner.start_from(found[-1].values):
                return False
        for message in messages:
            if isinstance(message, Workers):
                self._take_workers(message.numbers)
            elif isinstance(message, News) and not self._take_news(message):
                return False
        return True

    def _take_news(self, news: News) -> bool:
        for run in news.runs:
            if not run.cut_short and self.rng.random() < self.sampling_rate:
                unrewarded = run._replace(reward=float("nan"), outer_rewards=None)
                self.player.update(self.player.rewarded(unrewarded))
        if not self.root.take_facts(news.facts):
            return False
        workspace = self.runner.workspace
        if not (news.clauses and workspace.has_state(Analysis)):
            return True
        return self.root.take_clauses(news.clauses, workspace.state(Analysis).conflicts)
