import pytest

import mabsolve
from mabsolve import heuristics as h
from mabsolve.bandit import Arm, Bandit
from mabsolve.experiments import StationaryArms, simulate
from mabsolve.policies import UCB1, EpsilonGreedy, Policy, Rotation
from tests.search.problems import parity


class Ran(Exception):
    pass


def ran(*_):
    raise Ran


def overriding(base, method, **members):
    return type("Mine", (base,), {method: ran, **members})


def solve(strategy):
    return mabsolve.solve(parity(8), strategy)


class Scoring:
    score = ran


class Mixed(Scoring, h.CHS):
    pass


class Delegating(h.CHS):
    def start(self, context):
        return super().start(context)

    def score(self, x):
        return 2 * super().score(x)


class Flat(h.Selector):
    def score(self, x):
        return 0


class Own(h.Heuristic):
    def start(self, context):
        return Flat().start(context)


class Holder(Flat):
    def __init__(self, inner):
        self.inner = inner


class DelegatingPolicy(UCB1):
    def start(self, arms, rng):
        return super().start(arms, rng)

    def choose(self):
        return super().choose()


@pytest.mark.parametrize(
    ("strategy", "method"),
    [
        *[
            (lambda name=name: overriding(h.CHS, name)(), name)
            for name in vars(h.Selector)
            if name.startswith("on_") or name in ("score", "select", "setup")
        ],
        (Mixed, "score"),
        (Delegating, "score"),
        (type("Both", (h.CHS, Flat), {}), "score"),
        (overriding(Own, "score"), "score"),
        (lambda: Holder(Mixed()), "score"),
        (lambda: Arm(h.LastConflict(h.Shared(Mixed()))), "score"),
        (lambda: overriding(h.LastConflict, "select")(h.CHS()), "select"),
        (lambda: Arm(h.CHS(), overriding(h.SmallestValue, "choose")()), "choose"),
        (lambda: Arm(h.CHS(), h.BoundImpact(overriding(h.LastValue, "on_node")())), "on_node"),
        (lambda: Bandit([h.CHS()], overriding(UCB1, "choose")()), "choose"),
        (lambda: Bandit([h.CHS()], overriding(Rotation, "update")()), "update"),
        (lambda: Bandit([h.CHS()], overriding(EpsilonGreedy, "index")()), "index"),
        (lambda: Bandit([h.CHS()], DelegatingPolicy()), "choose"),
    ],
)
def test_an_override_that_would_never_run_is_refused(strategy, method):
    with pytest.raises(TypeError, match=rf"\.{method}\(\) would never run.*[sS]ubclass"):
        solve(strategy())


def test_a_simulation_refuses_it_too():
    with pytest.raises(TypeError, match="would never run"):
        simulate(overriding(UCB1, "update")(), StationaryArms([0.5]))


class Asking(h.Selector):
    def __init__(self, settings):
        self.settings = settings

    def score(self, x):
        return self.settings.score(x)


class Consulted(h.CHS):
    def start(self, context):
        return h.LastConflict(Asking(self)).start(context)

    def score(self, x):
        return self.select()

    select = ran


class Relay:
    def __init__(self, policy):
        self.policy = policy

    def choose(self):
        return self.policy.choose()

    def update(self, arm, reward):
        pass


@pytest.mark.parametrize(
    "strategy",
    [
        Consulted,
        overriding(h.CHS, "start"),
        overriding(h.CHS, "setup", start=lambda self, context: self.setup()),
        overriding(Flat, "score"),
        type("Both", (overriding(h.Selector, "score"), h.CHS), {}),
        lambda: Bandit([h.CHS()], overriding(UCB1, "index")()),
        lambda: Bandit([h.CHS()], overriding(UCB1, "choose", update=ran, start=lambda *_: None)()),
        lambda: Bandit([h.CHS()], overriding(UCB1, "choose", update=ran, start=lambda self, *_: self)()),
        lambda: Bandit([h.CHS()], overriding(Policy, "choose", start=lambda self, *_: Relay(self))()),
    ],
)
def test_an_override_that_is_called_runs(strategy):
    with pytest.raises(Ran):
        solve(strategy())
