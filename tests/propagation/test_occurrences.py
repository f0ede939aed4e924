from mabsolve.model import AllDifferent, Condition, Element, ElementMatrix, Problem
from tests.propagation.harness import Draw, check


def test_a_constant_in_a_matrix_or_a_list_is_domain_consistent():
    def make(rng):
        draw = Draw(rng, -1, 1)
        row, column, condition = *draw.variables(2, 0, 3), Condition("eq", draw.integer())
        if rng.random() < 0.3:
            return draw.problem(Element(draw.variables(4), column, condition, rng.randint(-1, 1)))
        return draw.problem(
            ElementMatrix((draw.variables(3), draw.variables(3)), row, column, condition, 1, 0)
        )

    check(make, "domain", cases=40)


def test_quasigroups_whose_cells_are_the_indexes():
    def make(rng):
        problem = Problem()
        x = problem.array("x", (3, 3), range(3))
        rows = tuple(map(tuple, x))
        problem.add(map(AllDifferent, rows))
        for _ in range(3):
            row, column = rng.choices(x.ravel(), k=2)
            problem.add(ElementMatrix(rows, row, column, Condition("eq", rng.randrange(3))))
        return problem

    check(make, cases=20)
