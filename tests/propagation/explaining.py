"""Checks the reasons of a network against all the solutions of its problem."""

import numpy as np

from mabsolve.engines.completion import completed
from mabsolve.engines.learning.reasons import Reasons
from mabsolve.search.audit import AT_LEAST, AT_MOST, UNEQUAL, holds

MEANING = {"eq": int.__eq__, "ne": int.__ne__, "le": int.__le__, "gt": int.__gt__}


def values_near(store, x):
    return store.values(x) if store.size(x) < 1000 else []


def apply(store, x, relation, value):
    if relation == "ne":
        return store.exclude(x, value)
    low, high = store.bounds(x)
    low, high = {"eq": (value, value), "le": (low, value), "gt": (value + 1, high)}[relation]
    return store.restrict(x, low, high)


class Explaining:
    """Random branches with the log on. At the end of each, all its events and its failure must be explained.

    A reason cites atoms that held earlier, and no solution, helpers included, has them without their effect.
    """

    def __init__(self, network, solutions, rng):
        self.store, self.network, self.rng = network.store, network, rng
        self.solutions = [completed(self.network, solution) for solution in solutions]
        assert None not in self.solutions, "propagation lost a solution"
        self.columns = np.array(self.solutions).T

    def check(self):
        if not (self.network.start_learning() and self.network.propagate_root()):
            assert not self.solutions, f"the clauses lost {self.solutions[0]}"
            return
        self.reasons = Reasons(self.network)
        self.store.learning = True
        for _ in range(3):
            self.branch()
            for _ in range(self.rng.randint(min(self.store.depth, 1), self.store.depth)):
                self.store.pop()

    def branch(self):
        consistent = True
        while consistent and (free := [x for x in range(self.store.n_variables) if self.store.size(x) > 1]):
            x = self.rng.choice(free)
            low, high = self.store.bounds(x)
            value = self.rng.choice(values_near(self.store, x)[:-1] or [(low + high) // 2])
            relation = self.rng.choice(list(MEANING) if self.store.size(x) < 1000 else ["le", "gt"])
            self.store.push()
            assert apply(self.store, x, relation, value)
            consistent = self.propagate()
        if consistent:
            assert self.store.minima(self.store.n_variables) in self.solutions, (
                "a non-solution was let through"
            )
        else:
            self.require(self.reasons.of_failure(), None)
        for event in range(1, min(self.reasons.log.count, 200)):
            x, relation, value = self.reasons.log.atom(event)
            atoms = [(relation, value)]
            if relation in (AT_LEAST, AT_MOST):
                step = -1 if relation == AT_LEAST else 1
                atoms += [(kind, value + k * step) for kind in (relation, UNEQUAL) for k in (1, 2)]
            for atom in atoms:
                if (reason := self.reasons.of_event(event, *atom)) is not None:
                    self.require(reason, (x, *atom))

    def propagate(self):
        return self.network.propagate()

    def require(self, reason, effect):
        wrong = np.ones(len(self.solutions), bool)
        for atom in reason if self.solutions else ():
            wrong &= holds(atom, self.columns)
        if effect and self.solutions:
            wrong &= ~holds(effect, self.columns)
        assert not wrong.any(), f"{reason} does not imply {effect}: {self.solutions[wrong.argmax()]}"
