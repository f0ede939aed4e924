"""The harness also puts every other propagator's problems under a condition."""

import mabsolve
from mabsolve.lowering.network import lower
from mabsolve.model import AllDifferent, Condition, Element, Implication, Intension, Op, Problem, Sum
from mabsolve.model.modelling import all_different
from mabsolve.propagation.network import Network
from tests.propagation.harness import Draw, check


def test_conditions_that_nest_and_share_variables_with_their_consequences():
    def make(rng):
        draw = Draw(rng, 0, 3, wild=True)

        def constraint(depth):
            kind = rng.randrange(5 if depth else 4)
            if kind == 0:
                return AllDifferent(draw.terms(3))
            if kind == 1:
                return Element(draw.terms(2), draw.term(), draw.condition())
            if kind == 2:
                return Sum(draw.terms(3), (1, 2, -1), Condition("le", draw.integer()))
            if kind == 3:
                return Intension(
                    Op("lt", (Op(rng.choice(["mod", "pow"]), draw.terms(2, -1, 2)), draw.term()))
                )
            return implication(depth - 1)

        def implication(depth):
            condition = rng.choice([draw.term(0, 1), Op("le", draw.terms(2))])
            return Implication(condition, tuple(constraint(depth) for _ in range(rng.randint(0, 2))))

        return draw.problem(implication(2), constraint(1))

    check(make, cases=90)


def test_the_global_prunes_once_its_condition_holds_and_not_before():
    problem = Problem()
    b, z = problem.variable("b", [0, 1]), problem.variable("z", range(3))
    problem.add(b.implies(all_different([z, *problem.array("x", 2, range(2))])))
    lowered = lower(problem)
    store, network = lowered.store, Network(lowered.store, lowered.constraints)
    assert network.start() and store.bounds(z.index) == (0, 2)
    for truth, left in (1, (2, 2)), (0, (0, 2)), (1, (2, 2)):
        store.push()
        assert store.restrict(b.index, truth, truth) and network.propagate()
        assert store.bounds(z.index) == left
        store.pop()


def test_a_global_without_a_solution_refutes_its_condition_at_once():
    problem = Problem()
    b = problem.variable("b", [0, 1])
    problem.add(b.implies(all_different(problem.array("seat", 16, range(15)))))
    problem.maximize(b)
    result = mabsolve.solve(problem, "lcg", conflict_limit=20)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 0)
