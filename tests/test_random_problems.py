"""Whole problems that mix every kind of constraint, against brute force.

MABSOLVE_TEST_EFFORT=10 checks ten times as many seeds.
"""

import os
from contextlib import nullcontext
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

import mabsolve
from mabsolve import Status, model
from mabsolve.model import STAR, Condition, Domain, Param, Problem
from mabsolve.model.objective import KINDS
from tests import brute_force
from tests.lowering.expressions.test_translation import PREDICATES, random_expression, without_tables
from tests.propagation.harness import OPERATORS
from tests.quantities import Modeller

EFFORT = int(os.environ.get("MABSOLVE_TEST_EFFORT", "1"))
STRATEGIES = ("auto", "lcg", "lp", "pick3", "mab-vh", "lc-mab-chs", "btd-chs")
ORDERS = ("lt", "le", "ge", "gt")


class Mixer:
    """Draws constraints over a few variables, and over a few expressions that they share."""

    def __init__(self, rng):
        self.rng, self.problem = rng, Problem()
        shapes = [range(2), range(3), range(4), range(-1, 3), rng.sample(range(-2, 7), 3)]
        domains = rng.sample(shapes, rng.randint(1, 3))
        self.xs = [self.problem.variable(f"x{i}", rng.choice(domains)) for i in range(rng.randint(4, 5))]
        if rng.random() < 0.25:
            self.xs[0].domain = Domain.range(-1, rng.choice([5, 9, 34]))
        operators = ["add", "sub", "mul", "dist", "min", "eq", "le", "ne"]
        self.shared = [random_expression(rng, self.xs, 1, operators) for _ in range(3)]

    def small(self):
        return self.rng.randint(0, 3)

    def flag(self):
        return self.rng.random() < 0.5

    def term(self):
        luck = self.rng.random()
        return self.small() if luck < 0.1 else self.rng.choice(self.shared if luck < 0.3 else self.xs)

    def terms(self, count):
        if self.flag() and count <= len(self.xs):
            return tuple(self.rng.sample(self.xs, count))
        return tuple(self.term() for _ in range(count))

    def numbers(self, count):
        return tuple(self.small() for _ in range(count))

    def amounts(self, count):
        return self.numbers(count) if self.flag() else self.terms(count)

    def values(self, least=1):
        return tuple(self.rng.sample(range(4), self.rng.randint(least, 2)))

    def condition(self):
        op = self.rng.choice([*OPERATORS, "eq", "le", "in", "notin"])
        return Condition(op, Domain.of(self.values()) if op in ("in", "notin") else self.amounts(1)[0])

    def intension(self):
        return [model.Intension(random_expression(self.rng, self.xs + self.shared, 2, PREDICATES))]

    def group(self):
        template = random_expression(self.rng, [Param(0), Param(1), Param(2)], 2, PREDICATES)
        return [model.Intension(template, self.terms(3)) for _ in range(3)]

    def tables(self):
        arity, supports = self.rng.randint(2, 3), self.flag()
        cells = [0, 1, 2, 3, *[STAR] * self.flag()]
        table = np.array([self.rng.choices(cells, k=arity) for _ in range(self.rng.randint(1, 12))], np.int64)
        return [model.Extension(self.terms(arity), table, supports) for _ in range(2)]

    def differences(self):
        return [model.Intension(x != y) for x, y in combinations(self.xs, 2) if self.rng.random() < 0.7]

    def one_global(self):
        rng, n = self.rng, self.rng.randint(2, 4)
        terms, condition, order = self.terms(n), self.condition(), rng.choice(ORDERS)
        rank = rng.choice(["any", "any", "first", "last"])
        moves = tuple(move for move in product(range(3), range(4), range(3)) if rng.random() < 0.35)
        arcs = tuple((i, value, i + 1) for i in range(n) for value in rng.sample(range(4), 3))
        lists, sides, counted = (terms, self.terms(n)), rng.randint(1, 2), self.values()
        boxes = tuple(self.terms(sides) for _ in terms), tuple(self.amounts(sides) for _ in terms)
        choices = [
            model.InDomain(self.term(), Domain.of(self.values())),
            model.Clause(self.terms(2), self.terms(1)),
            model.Regular(terms, moves, 0, (1, 2)),
            model.Mdd(terms, arcs, 0, n),
            model.AllDifferent(terms, self.values(0)),
            model.AllDifferent(terms),
            model.AllDifferentLists(lists),
            model.AllEqual(terms, self.values(0)),
            model.Ordered(terms, order, self.amounts(n - 1) if self.flag() else ()),
            model.Lex(lists, order),
            model.Precedence(terms, self.values(2), self.flag()),
            model.Sum(terms, self.amounts(n), condition),
            model.Count(terms, self.amounts(rng.randint(1, 2)), condition),
            model.NValues(terms, condition, self.values(0)),
            model.Cardinality(terms, counted, self.amounts(len(counted)), self.flag()),
            model.Extremum(terms, condition, self.flag()),
            model.ExtremumArg(terms, condition, self.flag(), rank),
            model.Element(self.amounts(n), self.term(), condition, rng.randint(0, 1), rank),
            model.Element(terms, None, condition),
            model.ElementMatrix((self.amounts(n), self.amounts(n)), self.term(), self.term(), condition),
            model.Channel(terms, rng.choice(lists)),
            model.ChannelValue(terms, self.term()),
            model.NoOverlap(*boxes, self.flag()),
            model.Cumulative(terms, self.amounts(n), self.amounts(n), Condition("le", self.term())),
            model.Cumulative(terms, self.numbers(n), self.numbers(n), condition),
            model.BinPacking(terms, self.numbers(n), condition),
            model.Knapsack(terms, self.numbers(n), condition, self.numbers(n), self.condition()),
            model.Circuit(terms, self.term() if self.flag() else None),
        ]
        return [rng.choice(choices)]

    def optional_tasks(self):
        n = self.rng.randint(2, 3)
        origins, lengths, present = self.terms(n), self.amounts(n), self.terms(n) * self.flag()
        setups = tuple(self.numbers(n) for _ in range(n)) * self.flag()
        machine = model.NoOverlap(tuple(zip(origins)), tuple(zip(lengths)), self.flag(), present, setups)
        boxes = model.NoOverlap(
            (self.terms(2), self.terms(2)), (self.amounts(2),) * 2, self.flag(), self.terms(2)
        )
        resource = model.Cumulative(
            origins, lengths, self.amounts(n), Condition("le", self.term()), (), present
        )
        return [self.rng.choice([machine, machine, boxes, resource])]

    def conditional(self):
        kinds = [self.intension, self.group, self.tables, self.optional_tasks, *[self.one_global] * 5]
        consequences = self.rng.choice([*kinds, self.conditional])()
        return [model.Implication(self.rng.choice([*self.shared, self.xs[0] > 0]), tuple(consequences))]

    def mix(self):
        """Most constraints are redrawn until one assignment meets them, so that solutions are common."""
        planted = [self.rng.choice(list(x.domain)) for x in self.xs]
        kinds = [self.intension, self.group, self.tables, self.differences, *[self.one_global] * 8]
        kinds += [self.optional_tasks, self.conditional, self.conditional]
        for _ in range(self.rng.randint(2, 5)):
            for _ in range(1 if self.rng.random() < 0.1 else 20):
                drawn = self.rng.choice(kinds)()
                if all(constraint.holds(planted) for constraint in drawn):
                    break
            self.problem.add(drawn)
        return self.problem

    def objective(self):
        coeffs = self.rng.choice([(1, 1, 1), (2, -1, 3), self.terms(3)])
        return model.Objective(self.flag(), self.rng.choice(list(KINDS)), self.terms(3), coeffs)

    def colouring(self):
        for x in self.xs:
            x.domain = self.xs[-1].domain
        self.problem.add(self.differences(), model.AllDifferent(tuple(self.rng.sample(self.xs, 3))))
        if self.flag():
            self.problem.add(self.rng.choice([self.intension, self.one_global])())
        return self.problem


def compare(problem, objective, rng):
    """Solve, enumerate and optimise. Return whether there is a solution."""
    expected = list(brute_force.solutions(problem))
    result = mabsolve.solve(problem, rng.choice(STRATEGIES))
    assert result.status == (Status.SATISFIABLE if expected else Status.UNSATISFIABLE)
    assert not expected or tuple(result.solution.values()) in expected
    found = mabsolve.solutions(problem, rng.choice(STRATEGIES[:-1]))
    assert sorted(tuple(solution.values()) for solution in found) == expected
    problem.objective = objective
    result = mabsolve.solve(problem, rng.choice(STRATEGIES[:-1]))
    assert result.status == (Status.OPTIMUM if expected else Status.UNSATISFIABLE)
    best = min if objective.minimize else max
    assert result.objective == best(map(objective.value, expected), default=None)
    return bool(expected)


@pytest.mark.parametrize(("draw", "cases"), [(Mixer.mix, 150), (Mixer.colouring, 40)])
def test_answers_match_brute_force(draw, cases):
    satisfiable = 0
    for seed in range(cases * EFFORT):
        mixer = Mixer(Random(seed))
        problem = draw(mixer)
        try:
            with without_tables() if seed % 3 == 0 else nullcontext():
                satisfiable += compare(problem, mixer.objective(), mixer.rng)
        except Exception as error:
            domains = [str(x.domain) for x in problem.variables]
            error.add_note(f"seed {seed}: {problem.constraints}, {problem.objective} on {domains}")
            raise
    assert 0.2 < satisfiable / (cases * EFFORT) < 0.98


def test_quantities_in_expressions_match_plain_python():
    satisfiable, cases = 0, 250 * EFFORT
    for seed in range(cases):
        modeller = Modeller(rng := Random(seed))
        problem, note = modeller.problem, f"seed {seed}"
        with without_tables() if seed % 3 == 0 else nullcontext():
            found = mabsolve.solutions(problem, rng.choice(STRATEGIES[:-1]))
            assert sorted(tuple(each.values()) for each in found) == modeller.solutions(), note
            assert (mabsolve.solve(problem, "btd-chs").solution is None) == (not modeller.solutions()), note
            best = modeller.optimise()
            result = mabsolve.solve(problem, rng.choice(STRATEGIES[:-1]))
        assert (result.complete, result.objective) == (True, best), note
        satisfiable += best is not None
    assert 0.2 < satisfiable / cases < 0.98
