"""Each heuristic in plain Python, from its formula, and a harness that holds the compiled one to it."""

from collections import Counter, defaultdict
from itertools import groupby
from math import prod

import pytest

import mabsolve
from mabsolve.bandit import Bandit
from mabsolve.heuristics import Selector
from mabsolve.search import Backtracking, Constant
from tests.heuristics.problems import hard


class Formula(Selector):
    def __init__(self, **settings):
        self.__dict__.update(settings)


class Weights(Formula):
    initial, delta = 1.0, 0.0
    over_domain, correction, smoothing, aging = True, True, False, None

    def setup(self):
        self.needs_prunings = True
        self.scopes = [self.context.scope(c) for c in range(self.context.n_constraints)]
        self.w = [dict.fromkeys(scope, self.initial) for scope in self.scopes]
        self.dates, self.conflicts, self.backtracks = Counter(), 0, 0

    def score(self, x):
        size = self.context.size
        total = sum(
            self.w[c][x] + self.delta
            for c in self.context.constraints(x)
            if sum(size(y) > 1 or not self.correction for y in self.scopes[c]) > 1
        )
        return total / size(x) if self.over_domain else total

    def update(self, c, function):
        if c >= 0:
            self.w[c] = {x: function(weight) for x, weight in self.w[c].items()}

    def add(self, c, amount):
        self.update(c, lambda weight: weight + amount)

    def blame(self, c):
        self.add(c, 1)

    def on_conflict(self, c):
        self.blame(c)
        if c >= 0:
            self.dates[c] = self.conflicts
            self.conflicts += 1
        self.backtracks += 1
        if self.aging and self.backtracks % self.aging == 0:
            for other in range(len(self.w)):
                self.update(other, lambda weight: weight / 2)

    def on_run_end(self):
        for c in range(len(self.w) if self.smoothing else 0):
            self.update(c, lambda weight, c=c: weight * 0.995 ** (self.conflicts - self.dates[c]))


class Degree(Weights):
    def blame(self, c):
        pass


class History(Weights):
    initial, delta, alpha0, smoothing, reset_alpha, alpha = 0.0, 1e-4, 0.4, True, True, None

    def on_run_start(self):
        if self.reset_alpha or self.alpha is None:
            self.alpha = self.alpha0

    def blame(self, c):
        if c >= 0:
            reward = 1 / (self.conflicts - self.dates[c] + 1)
            self.update(c, lambda q: (1 - self.alpha) * q + self.alpha * reward)
            self.alpha = max(self.alpha - 1e-6, 0.06)


class Future(Weights):
    refined = False

    def on_assignment(self, x, value, consistent):
        self.assigned = x

    def on_refutation(self, x, value, consistent):
        self.assigned = None

    def blame(self, c):
        context = self.context
        reduced = context.reductions().keys() - {self.assigned}
        scope = self.scopes[c] if c >= 0 else []
        future = [x for x in scope if context.size(x) > 1 or x in reduced or x == context.wiped]
        for x in future:
            size = 0 if x == context.wiped else context.size(x)
            self.w[c][x] += 1 / (len(future) * (1 + size)) if self.refined else 1


class Responsible(Weights):
    def blame(self, c):
        if self.context.wiped is None:
            return self.add(c, 1)
        removed = Counter()
        for pruning in self.context.prunings(branch=True):
            if pruning.variable == self.context.wiped:
                removed[pruning.constraint] += pruning.removed
        for other, count in removed.items():
            self.add(other, {1: 1, 2: count, 3: count / removed.total()}[self.variant])


class Fruitful(Weights):
    def blame(self, c):
        for other in {c, *(pruning.constraint for pruning in self.context.prunings())}:
            self.add(other, 1)


class Wipeout(Weights):
    def blame(self, c):
        self.add(c, 1 if self.context.wiped is None else self.context.size(self.context.wiped))


class Deleting(Weights):
    def on_assignment(self, x, value, consistent):
        for (c, _), group in groupby(self.context.prunings(), lambda p: (p.constraint, p.turn)):
            call = list(group)
            self.add(c, sum(p.removed for p in call) if self.by_value else len({p.variable for p in call}))

    on_refutation = on_assignment

    def blame(self, c):
        if self.context.wiped is None:
            self.add(c, 1)


class Activities(Formula):
    def setup(self):
        self.a = [0.0] * self.context.n_variables

    def score(self, x):
        return self.a[x] / self.context.size(x)

    def on_assignment(self, x, value, consistent):
        reduced = {*self.context.reductions(), self.context.wiped}
        self.a = [a + 1 if y in reduced else a * self.gamma for y, a in enumerate(self.a)]

    on_refutation = on_assignment


class Impacts(Formula):
    def setup(self):
        self.seen = defaultdict(list)
        self.branchable = set(self.context.candidate_variables())

    def score(self, x):
        samples = (self.seen[x, value] or [0] for value in self.context.values(x))
        return -sum(1 - sum(impacts) / len(impacts) for impacts in samples)

    def on_assignment(self, x, value, consistent):
        before = self.context.reductions()
        left = prod(self.context.size(y) / before[y] for y in before if y in self.branchable)
        self.seen[x, value].append(1 - left if consistent else 1)


class Recency(Formula):
    over_domain = True

    def setup(self):
        self.q, self.last, self.failures, self.alpha = defaultdict(lambda: 0.05), Counter(), 0, 0.4

    def score(self, x):
        return self.q[x] / (self.context.size(x) if self.over_domain else 1)

    def on_assignment(self, x, value, consistent):
        if not consistent:
            self.failures += 1
            self.alpha -= 1e-6
        for y in {*self.context.reductions(), self.context.wiped}:
            if not consistent:
                self.last[y] = self.failures
            reward = (0.9 if consistent else 1) / (self.failures - self.last[y] + 1)
            self.q[y] = (1 - self.alpha) * self.q[y] + self.alpha * reward

    on_refutation = on_assignment


class PickDegrees(Formula):
    def setup(self):
        self.needs_prunings = True
        self.pick = Counter()
        self.n = self.context.store.n_branchable

    def score(self, x):
        return self.pick[x] / self.context.size(x)

    def on_conflict(self, c):
        picks = Counter()
        for pruning in self.context.prunings():
            if pruning.trigger >= 0:
                picks[pruning.trigger, pruning.turn] += pruning.removed
        if (last := self.context.last_pick) is not None and last not in picks:
            picks[last] = 1
        for (x, _), delta in picks.items():
            share = 100 * delta / picks.total()
            self.pick[x] += (1, delta, share, share * (self.n - self.context.depth) / self.n)[self.mode]


class FailureRates(Formula):
    def setup(self):
        self.failed, self.tried, self.last, self.conflicts = Counter(), Counter(), Counter(), 0

    def score(self, x):
        rate = (1 + self.failed[x]) / (2 + self.tried[x])
        return (rate + 1 / (self.conflicts - self.last[x] + 1)) / self.context.size(x)

    def on_assignment(self, x, value, consistent):
        self.tried[x] += 1
        if not consistent:
            self.failed[x] += 1
            self.last[x] = self.conflicts + 1

    def on_conflict(self, c):
        self.conflicts += 1


def assert_follows(heuristic, formula, *, seeds=(1, 2, 3), d_way=False):
    """Search with the heuristic, and check each score and the choice at each node."""
    nodes = []

    class Twins(Selector):
        def setup(self):
            self.pair = heuristic.start(self.context), formula.start(self.context)
            self.needs_prunings = self.pair[0].needs_prunings or self.pair[1].needs_prunings

        def select(self):
            compiled, plain = self.pair
            chosen = compiled.select()
            scores = {x: compiled.score(x) for x in sorted(self.context.candidate_variables())}
            assert list(scores.values()) == pytest.approx([plain.score(x) for x in scores], abs=1e-8)
            assert scores[chosen] == pytest.approx(max(scores.values()), rel=1e-12)
            assert all(scores[x] != scores[chosen] for x in scores if x < chosen)
            nodes.append(chosen)
            return chosen

    for event in ("on_run_start", "on_run_end", "on_assignment", "on_refutation", "on_conflict"):

        def relay(self, *arguments, event=event):
            for selector in self.pair:
                getattr(selector, event)(*arguments)

        setattr(Twins, event, relay)
    strategy = Bandit([Twins()], restarts=Constant(12), search=Backtracking(d_way=d_way))
    results = [mabsolve.solve(hard(seed), strategy, conflict_limit=50) for seed in seeds]
    assert len(nodes) > 60
    assert sum(run.conflicts for result in results for run in result.runs) > 40
