"""The compiled side of one solve, driven a run at a time."""

from collections.abc import Callable, Iterator
from typing import Any

from mabsolve.heuristics import Context, Selector, ValueSelector, probing
from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.network import lower
from mabsolve.model import Problem
from mabsolve.propagation.network import Network
from mabsolve.search.nogoods import Nogoods
from mabsolve.search.objective import ObjectiveBound
from mabsolve.search.strategy import Strategy
from mabsolve.search.tree import SPLIT_ABOVE, Outcome


def _started(part: Any, context: Context, kind: type) -> Any:
    running = part.start(context)
    if not isinstance(running, kind):
        raise TypeError(f"{type(part).__name__}.start() must return a {kind.__name__}, not {running!r}")
    return running


class Engine:
    """A network at its root, the running state of each arm, and the search that plays them."""

    def __init__(
        self, problem: Problem, strategy: Strategy, seed: int, enumerating: bool, monitor: Callable[[], None]
    ) -> None:
        """Raise Inconsistent if propagation alone shows that there is no solution."""
        self.store, constraints, self.objective = lower(problem, monitor, one_solution=not enumerating)
        self.minimize = problem.objective is None or problem.objective.minimize
        split = {x for x in range(self.store.n_variables) if self.store.size(x) > SPLIT_ABOVE}
        nogoods = Nogoods(self.store, split.union(self.objective))
        self.bound = ObjectiveBound(self.store, self.objective, self.minimize)
        self.network = Network(self.store, constraints, [nogoods, self.bound])
        self.network.monitor = monitor
        if not self.network.start():
            raise Inconsistent
        self.context = Context(
            self.network, len(problem.variables), seed, next(iter(self.objective), -1), self.minimize
        )
        self.search = strategy.search.start(self.context, nogoods, self.bound, enumerating)
        self.arms = strategy.full_arms
        self.running: dict[int, tuple[Selector, ValueSelector]] = {}
        self.enumerating = enumerating
        self.exhausted = False
        self.best = 0
        self.stride = 1
        """By how much the next solution is asked to be better. It doubles for as long as that succeeds."""

    def reset_arms(self) -> None:
        self.running.clear()
        self.context.shared.clear()

    def play(
        self, arm: int, max_conflicts: int, max_decisions: int, random_order: bool
    ) -> Iterator[list[int]]:
        """Make one run, and yield its solutions. Only an enumeration goes on after the first."""
        settings, search = self.arms[arm], self.search
        if arm not in self.running:
            self.running[arm] = (
                _started(settings.heuristic, self.context, Selector),
                _started(settings.values, self.context, ValueSelector),
            )
        selector, values = self.running[arm]
        selector = probing(selector) if random_order else selector
        search.begin(selector, values, settings.solution_saving, max_conflicts, max_decisions)
        outcome = Outcome.GO_ON
        if self.stride > 1:
            outcome = search.aim(self.best - self.stride if self.minimize else self.best + self.stride)
        while outcome == Outcome.GO_ON:
            outcome = search.advance()
            if outcome == Outcome.SOLUTION:
                yield self.store.minima(self.context.n_declared)
                if self.objective:
                    self._keep_improvement()
                elif self.enumerating:
                    outcome = search.reject()
        if outcome != Outcome.SOLUTION:
            self.stride = max(1, self.stride // 4)
        if outcome == Outcome.EXHAUSTED or (outcome == Outcome.SOLUTION and not self.objective):
            self.exhausted = True
            search.unwind()
        else:
            self.exhausted = not search.finish()

    def _keep_improvement(self) -> None:
        cost = self.store.bounds(self.objective[0])[0]
        if len(self.objective) == 1 and self.context.has_incumbent:
            reached = abs(cost - self.best) >= self.stride
            self.stride = min(2 * self.stride, 1 << 61) if reached else max(1, self.stride // 2)
        self.best = cost
        self.bound.tighten()
        self.context.keep_incumbent()
