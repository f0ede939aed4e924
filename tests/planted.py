"""Problems too large to enumerate, drawn around a known solution.

The values come first, then constraints that they meet with little to spare. Domains lie on both sides of the
sizes at which lowering changes its mind.
"""

from itertools import pairwise
from random import Random

import numpy as np

from mabsolve import model
from mabsolve.model import STAR, Checker, Condition, Domain, Op, Problem
from mabsolve.model.evaluation import evaluate
from tests.lowering.expressions.test_translation import random_expression

SIZES = [
    (2, 3, 5, 9),
    (2, 4, 12, 32, 33),
    (2, 63, 64, 65, 129),
    (3, 256, 257, 320, 321),
    (3, 1024, 1025, 4097, 8193),
    (5, 65_536, 65_537),
    (2, 70, 10**6, 2**31, 2**32 + 1),
    (2, 3, 9, 65, 300, 20_000, 10**9),
]
ARITHMETIC = ["add", "sub", "dist", "min", "max", "abs", "neg", "if", "eq", "le", "ne", "or", "and"]


class Planted:
    """`problem` has the solution `values`."""

    def __init__(self, seed, sizes=None, constraints=(3, 9)):
        self.rng = rng = Random(seed)
        self.problem, self.values = Problem(), []
        self.sizes, self.centre = sizes or rng.choice(SIZES), rng.choice([0, 0, 0, -40, 10**9])
        self.xs = [self.holding(self.centre + rng.randint(0, 12)) for _ in range(rng.randint(8, 16))]
        makers = [getattr(self, name) for name in dir(self) if name.startswith("state_")]
        for _ in range(rng.randint(*constraints)):
            self.problem.add(rng.choice(makers)())
        if rng.random() < 0.5:
            terms = self.some()
            costs = [sum(rng.randint(-3, 3) * x for x in terms), Op("max", terms), Op("dist", terms[:2])]
            rng.choice([self.problem.minimize, self.problem.maximize])(rng.choice(costs))
        assert Checker(self.problem).violation(self.values) is None, f"seed {seed} is not planted"

    def holding(self, value, least=None):
        rng, size = self.rng, self.rng.choice(self.sizes)
        step = rng.choice([1, 1, 1, 1, 2, 150])
        low = value - step * rng.choice([0, size - 1, rng.randrange(size), min(rng.randint(0, 9), size - 1)])
        domain = Domain.of(range(low, low + step * size, step))
        if least is not None:
            domain &= Domain.range(least, domain.max)
        self.values.append(value)
        return self.problem.variable(f"x{len(self.values)}", domain)

    def of(self, term):
        return evaluate(term, self.values)

    def some(self, least=2, most=6):
        return tuple(self.rng.sample(self.xs, self.rng.randint(least, most)))

    def amount(self, value):
        return value if self.rng.random() < 0.7 else self.holding(value, 0)

    def met_by(self, value, operators=("eq", "eq", "le", "ge", "ne", "lt")):
        op = self.rng.choice(operators)
        value += op in ("ne", "lt")
        return Condition(op, value if self.rng.random() < 0.6 else self.holding(value))

    def near(self, x):
        return self.of(x) + self.rng.choice([-150, -2, -1, 0, 0, 1, 2, 64])

    def test(self):
        x, y = self.some(2, 2)
        other = self.near(x) if self.rng.random() < 0.5 else y + (self.near(x) - self.of(y))
        return Op(self.rng.choice(["le", "ge", "eq", "ne"]), (x, other))

    def state_conditional(self):
        """Where the condition is false, the consequence may be anything."""
        test = self.test()
        makers = [getattr(self, name) for name in dir(self) if name.startswith("state_")]
        return test.implies([self.rng.choice(makers)(), [model.AllEqual(self.some())] * (not self.of(test))])

    def state_optional_tasks(self):
        origins = self.some(3, 6)
        lengths, taken, present = [self.rng.randint(1, 3) for _ in origins], [], []
        setups = tuple(tuple(self.rng.randint(0, 1) for _ in origins) for _ in origins)
        for origin in origins:
            is_clear = all(abs(self.of(origin) - other) >= 4 for other in taken)
            taken += [self.of(origin)] * is_clear
            test = self.test()
            present.append(test if self.of(test) == is_clear else ~test)
        sides = tuple((self.amount(length),) for length in lengths)
        return model.NoOverlap(tuple(zip(origins)), sides, True, tuple(present), setups)

    def state_expression(self):
        parts = [random_expression(self.rng, list(self.some(2, 3)), 1, ARITHMETIC) for _ in range(2)]
        term = random_expression(self.rng, [*parts, *self.some(1, 1)], 1, ARITHMETIC)
        condition = self.met_by(self.of(term))
        return model.Intension(Op(condition.op, (term, condition.operand)))

    def state_product(self):
        x, y = self.some(2, 2)
        factor = self.rng.choice([2, 7, self.problem.variable(f"k{len(self.values)}", range(1, 4))])
        self.values.append(2)
        term = Op("dist", (Op(self.rng.choice(["mul", "div", "mod"]), (x, factor)), y))
        return term == self.holding(self.of(term))

    def state_clause(self):
        tests = [self.test() for _ in range(self.rng.randint(2, 4))]
        return Op("or", (tests[0] if self.of(tests[0]) else ~tests[0], *tests[1:]))

    def state_sum(self):
        terms = self.some() if self.rng.random() < 0.7 else tuple(self.test() for _ in range(6))
        coeffs = tuple(self.rng.choice([-3, -1, 1, 1, 2]) for _ in terms)
        return model.Sum(terms, coeffs, self.met_by(sum(map(lambda a, x: a * self.of(x), coeffs, terms))))

    def state_table(self):
        rng, terms, supports = self.rng, self.some(2, 4), self.rng.random() < 0.5
        planted, stars = [self.of(x) for x in terms], rng.choice([0, 0.2])
        rows = [
            [STAR if rng.random() < stars else self.near(x) for x in terms]
            for _ in range(rng.choice([3, 64, 90]))
        ]
        rows = [row for row in rows if any(a not in (b, STAR) for a, b in zip(row, planted, strict=True))]
        table = np.array(rows + [planted] * supports, dtype=np.int64).reshape(-1, len(terms))
        return model.Extension(terms, table, supports)

    def state_all_different(self):
        return model.AllDifferent(tuple({self.of(x): x for x in self.some(4, 8)}.values()))

    def state_count(self):
        terms, values = self.some(3, 8), tuple({self.near(x) for x in self.some(2, 3)})
        return model.Count(terms, values, self.met_by(sum(self.of(x) in values for x in terms)))

    def state_cardinality(self):
        terms, values = self.some(3, 8), tuple({self.near(x) for x in self.some(2, 5)})
        taken = [self.of(x) for x in terms]
        return model.Cardinality(terms, values, tuple(self.amount(taken.count(value)) for value in values))

    def state_n_values(self):
        terms = self.some(3, 8)
        return model.NValues(terms, self.met_by(len({self.of(x) for x in terms})))

    def state_extremum(self):
        terms, pick = self.some(), self.rng.choice([min, max])
        return model.Extremum(terms, self.met_by(pick(map(self.of, terms))), pick is max)

    def state_element(self):
        terms = self.some(2, 8) if self.rng.random() < 0.7 else tuple(map(self.near, self.some(2, 8)))
        position = self.rng.randrange(len(terms))
        return model.Element(terms, self.holding(position), self.met_by(self.of(terms[position])))

    def state_order(self):
        if self.rng.random() < 0.5:
            return model.Ordered(tuple(sorted(self.some(), key=self.of)), "le")
        lists = sorted((self.some(3, 3) for _ in range(2)), key=lambda terms: list(map(self.of, terms)))
        return model.Lex(tuple(lists), "le")

    def state_precedence(self):
        terms = self.some(3, 8)
        return model.Precedence(terms, tuple(dict.fromkeys(map(self.of, terms)))[:4], self.rng.random() < 0.5)

    def state_circuit(self):
        order = self.rng.sample(range(7), self.rng.choice([4, 7, 7]))
        successors = dict(zip(order, order[1:] + order[:1], strict=True))
        nodes = tuple(self.holding(successors.get(node, node)) for node in range(7))
        self.xs += nodes[:2]
        return model.Circuit(nodes)

    def state_regular(self):
        terms = self.some()
        arcs = {(i, self.near(x), self.rng.randrange(7)) for i, x in enumerate(terms) for _ in range(4)}
        arcs |= {(i, self.of(x), i + 1) for i, x in enumerate(terms)}
        return model.Regular(terms, tuple(sorted(arcs)), 0, (len(terms),))

    def state_no_overlap(self):
        starts = sorted({self.of(x): x for x in self.some(4, 8)}.values(), key=self.of)
        gaps = [self.of(b) - self.of(a) for a, b in pairwise(starts)] + [3]
        across = self.rng.random() < 0.4
        origins = tuple((x, self.rng.choice(self.xs))[: 1 + across] for x in starts)
        return model.NoOverlap(origins, tuple((self.amount(gap), 2)[: 1 + across] for gap in gaps))

    def state_cumulative(self):
        starts = self.some(3, 8)
        tasks = [(self.of(x), self.rng.randint(0, 6), self.rng.randint(1, 4)) for x in starts]
        peak = max(sum(h for s, d, h in tasks if s <= time < s + d) for time, _, _ in tasks)
        lengths, heights = (tuple(self.amount(task[k]) for task in tasks) for k in (1, 2))
        return model.Cumulative(starts, lengths, heights, self.met_by(peak, ["le"]))

    def state_bin_packing(self):
        terms = self.some(3, 8)
        sizes = tuple(self.rng.randint(1, 9) for _ in terms)
        loads = [sum(s for y, s in zip(terms, sizes, strict=True) if self.of(y) == self.of(x)) for x in terms]
        return model.BinPacking(terms, sizes, self.met_by(max(loads), ["le"]))
