"""Tests any propagator from `holds` alone.

    def make(rng):
        draw = Draw(rng)
        return draw.problem(AllDifferent(draw.variables(4)))

    check(make, "domain")

Each problem is lowered in several guises, which reach different representations and decompositions, and is
then searched at random, once plainly and once as a learning search would, with every reason checked.
The graph of local search and the linear relaxation are held against the same solutions.
Every third problem is also checked under a condition.
A failure names the seed, the guise, the constraints and the domains.
MABSOLVE_TEST_EFFORT=10 checks ten times as many seeds.
"""

import os
from contextlib import contextmanager, suppress
from itertools import islice, product
from random import Random
from unittest.mock import patch

from mabsolve.engines.local.builder import Unsuited
from mabsolve.lowering import builder
from mabsolve.lowering.network import lower
from mabsolve.model import Condition, Domain, Op, Problem, UnsupportedError
from mabsolve.propagation.network import Network
from tests import brute_force
from tests.engines.local.landscapes import check_landscape
from tests.propagation.explaining import MEANING, Explaining, apply, values_near
from tests.relaxation.harness import check_relaxation

GUISES = ("plain", "words", "sparse", "intervals", "huge")
"""plain: as drawn. intervals: no domain is a bitset by choice, and sometimes none counts as enumerable.
words, sparse, huge: lowered on wider domains (several words, indexed by rank, 10^9 values), then narrowed."""
MOST_FREE = 5000
"""The most assignments of a problem that is checked under a condition, where each is a solution."""
OPERATORS = ("lt", "le", "ge", "gt", "eq", "ne")


def check(make, consistency=None, *, cases=60, guises=GUISES, claimed_in=("plain", "words", "sparse")):
    """Check `make(rng)` for seeds 0..cases-1. `consistency` is "domain", "bounds" or None."""
    assert consistency in ("domain", "bounds", None)
    cases *= int(os.environ.get("MABSOLVE_TEST_EFFORT", "1"))
    satisfiable = suited = 0
    for seed in range(cases):
        rng = Random(seed)
        problem = make(rng)
        solutions = list(brute_force.solutions(problem))
        satisfiable += bool(solutions)
        for guise in (*guises, "local search", "relaxation"):
            try:
                if guise == "local search":
                    with suppress(Unsuited):
                        check_landscape(problem, solutions, Random(seed))
                        suited += 1
                elif guise == "relaxation":
                    check_relaxation(problem, solutions, Random(seed))
                else:
                    _check_guise(problem, solutions, guise, consistency if guise in claimed_in else None, rng)
            except Exception as error:
                domains = {variable.name: str(variable.domain) for variable in problem.variables}
                error.add_note(f"seed {seed}, {guise}: {problem.constraints} on {domains}")
                raise
        if seed % 3 == 0:
            _check_under_a_condition(problem, solutions, guises, seed)
    assert satisfiable >= cases // 10, "too few cases have a solution to show that none is lost"
    assert suited >= cases // 2, "local search takes too few cases to be checked by them"


def _check_under_a_condition(problem, solutions, guises, seed):
    """Any propagator must be able to start late, and again after a backtrack."""
    rng, stated, conditional = Random(seed), tuple(problem.constraints), Problem(problem.variables)
    conditional.add(conditional.variable("condition", [0, 1]).implies(stated))
    free = list(islice(product(*(variable.domain for variable in problem.variables)), MOST_FREE + 1))
    if len(free) > MOST_FREE:
        return
    solutions = [(*values, 0) for values in free] + [(*values, 1) for values in solutions]
    guise = rng.choice(guises)
    try:
        _check_guise(conditional, solutions, guise, None, rng)
        for _ in range(3):
            _check_late_start(conditional, solutions, rng)
        with suppress(Unsuited):
            check_landscape(conditional, solutions, rng)
    except Exception as error:
        domains = {variable.name: str(variable.domain) for variable in problem.variables}
        error.add_note(f"seed {seed}, {guise} under a condition: {stated} on {domains}")
        raise


def _check_late_start(problem, solutions, rng):
    """The last variable is the condition. It comes true after a few decisions, several times over."""
    search = _Search(problem, lower(problem), None, rng)
    assert search.network.start()
    for _ in range(4):
        *domains, condition = search.domains()
        chosen = [(x, "eq", rng.choice(values)) for x, values in enumerate(domains) if rng.random() < 0.3]
        search.store.push()
        left = search.change(chosen, solutions)
        search.budget = 5
        search.attempt([(len(domains), "eq", condition[-1])], left)
        search.store.pop()


class Draw:
    """Draws the parts of one small problem. Domains are subsets of low..high."""

    def __init__(self, rng, low=-1, high=3, *, wild=False):
        """If `wild`, terms may also be constants, expressions, or variables drawn before."""
        self.rng, self.low, self.high, self.wild = rng, low, high, wild
        self._problem = Problem()
        self._assignments = 1

    def variable(self, low=None, high=None):
        values = range(self.low if low is None else low, (self.high if high is None else high) + 1)
        # Brute force has to stay quick, so late variables get small domains.
        most = min(len(values), 4 if self._assignments < 300 else 2 if self._assignments < 2000 else 1)
        size = max(self.rng.randint(1, most), self.rng.randint(1, most))
        self._assignments *= size
        return self._problem.variable(f"x{len(self._problem.variables)}", self.rng.sample(values, size))

    def variables(self, count, low=None, high=None):
        return tuple(self.variable(low, high) for _ in range(count))

    def integer(self, low=None, high=None):
        return self.rng.randint(self.low if low is None else low, self.high if high is None else high)

    def term(self, low=None, high=None):
        luck = self.rng.random() if self.wild else 1
        if luck < 0.12:
            return self.integer(low, high)
        if luck < 0.3 and self._problem.variables:
            return self.rng.choice(self._problem.variables)
        if luck < 0.38:
            return Op(self.rng.choice(["add", "dist", "max"]), (self.term(low, high), self.integer(0, 1)))
        if luck < 0.4:
            return Op("div", (self.integer(low, high), self.variable(0, 2)))
        return self.variable(low, high)

    def terms(self, count, low=None, high=None):
        return tuple(self.term(low, high) for _ in range(count))

    def length(self, least, most):
        """Return the length of a list, which if `wild` is sometimes 0 or 1."""
        return (
            self.rng.randint(0, 1) if self.wild and self.rng.random() < 0.1 else self.rng.randint(least, most)
        )

    def subset(self, least=1, most=3, low=None, high=None):
        values = range(self.low if low is None else low, (self.high if high is None else high) + 1)
        return tuple(self.rng.sample(values, min(len(values), self.rng.randint(least, most))))

    def condition(self, low=None, high=None, operators=(*OPERATORS, "in", "notin")):
        op = self.rng.choice(operators)
        if op in ("in", "notin"):
            return Condition(op, Domain.of(self.subset(1, 3, low, high)))
        return Condition(op, self.integer(low, high) if self.rng.random() < 0.4 else self.term(low, high))

    def problem(self, *constraints):
        self._problem.add(*constraints)
        return self._problem


def _widened(domain, guise, rng):
    if guise not in ("words", "sparse", "huge") or domain.max - domain.min > 100 or rng.random() < 0.25:
        return domain
    if guise == "sparse":
        return domain | Domain.of([domain.min - rng.randint(70, 200), domain.max + 10 ** rng.randint(2, 6)])
    if guise == "words":
        return Domain.range(domain.min - rng.randint(58, 66), domain.max + rng.randint(0, 8))
    return Domain.range(domain.min - rng.choice([0, 10**9]), domain.max + 10**9)


@contextmanager
def _disguised(problem, guise, rng):
    drawn = [variable.domain for variable in problem.variables]
    smallest, largest = builder.SMALLEST_INTERVAL, builder.LARGEST_BITSET
    if guise == "intervals":
        narrow = all(domain.max - domain.min < 1000 for domain in drawn)
        smallest, largest = 2, rng.choice([2, largest]) if narrow else largest
    try:
        for variable in problem.variables:
            variable.domain = _widened(variable.domain, guise, rng)
        with patch.multiple(builder, SMALLEST_INTERVAL=smallest, LARGEST_BITSET=largest):
            yield
    finally:
        for variable, domain in zip(problem.variables, drawn, strict=True):
            variable.domain = domain


def _check_guise(problem, solutions, guise, consistency, rng):
    try:
        with _disguised(problem, guise, rng):
            lowered = lower(problem, for_learning=consistency is None and rng.random() < 0.5)
    except builder.Inconsistent:
        assert not solutions, f"lowering lost {solutions[0]}"
        return
    except UnsupportedError:
        if guise in ("words", "sparse", "huge"):
            return
        raise
    search = _Search(problem, lowered, consistency, rng)
    # Bounds can creep through 10^9 values one at a time, so huge domains are narrowed before the start.
    early = guise == "huge" or rng.random() < 0.3
    if not ((not early or search.narrow_to_drawn()) and search.network.start() and search.narrow_to_drawn()):
        assert not solutions, f"the root lost {solutions[0]}"
    elif search.consistent(True, solutions):
        for assignment in rng.sample(solutions, min(2, len(solutions))):
            search.attempt([(x, "eq", value) for x, value in enumerate(assignment)], solutions)
        for _ in range(2):
            search.attempt(
                [(x, "eq", rng.choice(values)) for x, values in enumerate(search.domains())], solutions
            )
        for _ in range(2):
            search.budget = 6
            search.attempt([], solutions)
        Explaining(search.network, solutions, rng).check()


_NEGATION = {"eq": "ne", "ne": "eq", "le": "gt", "gt": "le"}


class _Search:
    """Random decisions, refutations and backtracks, beside the list of the solutions that should be left."""

    def __init__(self, problem, lowered, consistency, rng):
        self.problem, self.consistency, self.rng = problem, consistency, rng
        self.store = lowered.store
        self.network = Network(lowered.store, lowered.constraints)
        self.budget = 0

    def domains(self):
        return [self.store.values(x) for x in range(len(self.problem.variables))]

    def narrow_to_drawn(self):
        return all(
            self.store.restrict(x, variable.domain.min, variable.domain.max)
            and all(
                value in variable.domain or self.store.exclude(x, value)
                for value in values_near(self.store, x)
            )
            for x, variable in enumerate(self.problem.variables)
        )

    def decision(self, domains):
        x = self.rng.choice([x for x, values in enumerate(domains) if len(values) > 1])
        return x, self.rng.choice(list(MEANING)), self.rng.choice(domains[x][:-1])

    def change(self, decisions, solutions):
        """Apply the decisions together. Return the solutions that are left, or None at a failure."""
        for x, relation, value in decisions:
            solutions = [solution for solution in solutions if MEANING[relation](solution[x], value)]
        applied = all(apply(self.store, *decision) for decision in decisions)
        return solutions if self.consistent(applied, solutions) else None

    def attempt(self, decisions, solutions):
        """Search below the decisions, then undo them."""
        before = self.domains()
        self.store.push()
        solutions = self.change(decisions, solutions)
        while solutions is not None and self.budget > 0:
            domains = self.domains()
            if all(len(values) == 1 for values in domains):
                break
            self.budget -= 1
            x, relation, value = decision = self.decision(domains)
            if self.rng.random() < 0.2:
                self.attempt([decision, self.decision(domains), self.decision(domains)], solutions)
            else:
                self.attempt([decision], solutions)
                solutions = self.change([(x, _NEGATION[relation], value)], solutions)
        self.store.pop()
        assert self.domains() == before, "a backtrack did not restore the domains"

    def consistent(self, applied, solutions):
        """Propagate, and check the outcome against the solutions that should be left."""
        if not (applied and self.network.propagate()):
            assert not solutions, f"a failure lost {solutions[0]}"
            return False
        domains = self.domains()
        supported = [set(column) for column in zip(*solutions, strict=True)] or [set()] * len(domains)
        for x, values in enumerate(domains):
            assert supported[x] <= set(values), f"variable {x} lost {supported[x] - set(values)} in {domains}"
        if all(len(values) == 1 for values in domains):
            completions = self.completions()
            assert completions == len(solutions), (
                f"{domains} counts {completions} times, not {len(solutions)}"
            )
        for x, values in enumerate(domains):
            if self.consistency == "domain":
                assert supported[x] == set(values), f"variable {x} keeps unsupported values in {domains}"
            elif self.consistency == "bounds":
                for bound in {values[0], values[-1]} - supported[x]:
                    assert self.supported_in_hull(domains, x, bound), (
                        f"variable {x} keeps {bound} in {domains}"
                    )
        return True

    def supported_in_hull(self, domains, x, value):
        hulls = [[value] if y == x else range(values[0], values[-1] + 1) for y, values in enumerate(domains)]
        return any(
            all(constraint.holds(assignment) for constraint in self.problem.constraints)
            for assignment in islice(product(*hulls), 10**6)
        )

    def completions(self):
        """Count the ways to fix the helper variables, up to two."""
        x = next((x for x in range(self.store.n_variables) if self.store.size(x) > 1), None)
        if x is None:
            return 1
        low, high = self.store.bounds(x)
        count = 0
        for half in (low, (low + high) // 2), ((low + high) // 2 + 1, high):
            self.store.push()
            if count < 2 and self.store.restrict(x, *half) and self.network.propagate():
                count += self.completions()
            self.store.pop()
        return count
