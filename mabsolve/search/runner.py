"""The compiled side of one solve, driven a run at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

from mabsolve.bandit import Bandit
from mabsolve.engines.completion import report
from mabsolve.engines.contract import Budget, Engine, RunningArm, RunningEngine
from mabsolve.engines.nogoods import Nogoods
from mabsolve.engines.objective import ObjectiveBound
from mabsolve.engines.observers import ClauseObserver
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics import Context, Selector, ValueSelector, probing
from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.network import Blueprint
from mabsolve.propagation.network import Network
from mabsolve.search.hints import HintedFirst
from mabsolve.search.options import Options


def _started(part: Any, context: Context, kind: type) -> Any:
    running = part.start(context)
    if not isinstance(running, kind):
        raise TypeError(f"{type(part).__name__}.start() must return a {kind.__name__}, not {running!r}")
    return running


def _started_engines(engines: Sequence[Engine], workspace: Workspace) -> list[RunningEngine]:
    """Arms with equal settings share one running engine."""
    started: list[RunningEngine] = []
    for position, engine in enumerate(engines):
        first = engines.index(engine)
        started.append(started[first] if first < position else engine.start(workspace))
    return started


class Runner:
    """A network at its root, the running state of each arm, and the engines that play them."""

    def __init__(
        self, blueprint: Blueprint, strategy: Bandit, options: Options, observers: Sequence[ClauseObserver]
    ) -> None:
        """Raise Inconsistent if propagation alone shows that there is no solution."""
        self.contexts: set[Context] = set()
        self.arms, problem = strategy.full_arms, blueprint.problem
        self.store, constraints, self.objective = blueprint.build()
        for engine in {type(engine): engine for engine in strategy.engines}.values():
            constraints += engine.constraints(self.store)
        minimize = problem.objective is None or problem.objective.minimize
        nogoods = Nogoods(self.store, set(self.objective))
        self.bound = ObjectiveBound(self.store, self.objective, minimize)
        self.network = Network(self.store, constraints, [nogoods, self.bound])
        if not self.network.start():
            raise Inconsistent
        self.n_stated = len(problem.variables)
        n_declared, objective = self.n_stated - problem.n_introduced, next(iter(self.objective), -1)
        self.context = Context(self.network, n_declared, options.seed, objective, minimize)
        self.contexts.add(self.context)
        self.follow(options.hint)
        kept = (
            blueprint
            if self.objective or any(engine.reads_blueprint for engine in strategy.engines)
            else None
        )
        self.workspace = Workspace(
            problem, self.context, self.bound, nogoods, kept, options.enumerating, observers
        )
        self.engines = _started_engines(strategy.engines, self.workspace)
        self.engine = self.engines[0]
        """That of the latest run."""
        self.store.measure_root()
        self.first_open, self.first_log_space = self.store.n_open, self.store.log_open
        self.running: dict[tuple[int, Context], RunningArm] = {}

    def __del__(self) -> None:
        # Running states refer to their context, so these cycles would keep the networks until a collection.
        for context in self.contexts:
            context.release()

    def follow(self, hint: dict[int, int]) -> None:
        """Have the next run try these values first."""
        self.unfollowed_hint = hint
        if hint:
            self.context.take_hint(hint)

    def start_from(self, values: list[int]) -> bool:
        """Take a solution of an optimisation as the best so far. Return whether a better one may exist."""
        for _ in report(self.network, values):
            self.bound.tighten()
            self.context.keep_incumbent()
        self.unfollowed_hint = {}
        return self.bound.enforce(self.network)

    def awake(self) -> list[bool]:
        """Tell, for each arm, whether its engine has something to do."""
        return [engine.applies for engine in self.engines]

    def reset_arms(self, arms: range) -> None:
        if arms:
            self.running = {key: running for key, running in self.running.items() if key[0] not in arms}
            self.context.shared.clear()

    def play(self, arm: int, budget: Budget, random_order: bool) -> Iterator[list[int]]:
        """Make one run, and yield its solutions. Only an enumeration goes on after the first."""
        self.engine = self.engines[arm]
        running = self._running(arm)
        if self.unfollowed_hint:
            selector = HintedFirst(running.selector, self.unfollowed_hint)
            running, self.unfollowed_hint = running._replace(selector=selector, solution_saving=True), {}
        elif random_order:
            running = running._replace(selector=probing(running.selector))
        improved = False
        for _ in self.engine.play(running, budget):
            yield self.store.minima(self.n_stated)
            if self.objective:
                self.bound.tighten()
                self.context.keep_incumbent()
                improved = True
        if not improved:
            self.bound.shorten_stride()

    def proven_bound(self) -> int | None:
        """Return the best cost that the root still admits, if the objective is one number.

        It ends a run that a limit has cut short.
        """
        if len(self.objective) != 1:
            return None
        self._leave_branch()
        return int(self.store.bounds(self.objective[0])[0 if self.bound.minimize else 1])

    def _leave_branch(self) -> None:
        while self.store.depth:
            self.store.pop()

    def _running(self, arm: int) -> RunningArm:
        context = self.engine.prepare_run()
        self.contexts.add(context)
        if (arm, context) not in self.running:
            settings = self.arms[arm]
            self.running[arm, context] = RunningArm(
                _started(settings.heuristic, context, Selector),
                _started(settings.values, context, ValueSelector),
                settings.solution_saving,
            )
        return self.running[arm, context]
