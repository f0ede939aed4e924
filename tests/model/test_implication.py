import pickle

import numpy as np
import pytest

import mabsolve
from mabsolve.model import Implication, InputError, Op, Problem
from mabsolve.model import modelling as m
from mabsolve.model.summary import summary


def count(problem):
    return sum(1 for _ in mabsolve.solutions(problem))


@pytest.fixture
def parts():
    problem = Problem()
    return problem, problem.array("b", 2, range(2)), problem.array("x", (2, 2), range(3))


def test_a_term_as_the_consequence_gives_an_expression(parts):
    _, b, x = parts
    assert all(type(b[0].implies(each)) is Op for each in (x[0, 0] > 1, x[0, 0], 1, np.True_))


def test_a_global_or_a_collection_as_the_consequence_gives_a_constraint(parts):
    problem, b, x = parts
    problem.add(b[0].implies(m.all_different(x[0])), b[1].implies(x[1] > 0))
    assert list(map(type, problem.constraints)) == [Implication] * 2 and count(problem) == (9 + 6) * (9 + 4)
    assert summary(problem.constraints[0]) == "if b[0]: allDifferent on x[0][0], x[0][1]"
    assert count(pickle.loads(pickle.dumps(problem))) == count(problem)


def test_arrays_are_paired_cell_by_cell(parts):
    problem, b, x = parts
    problem.add(b.implies(x == 2))
    assert len(problem.constraints) == 4 and count(problem) == (9 + 1) ** 2


def test_each_cell_implies_all_of_a_generator(parts):
    problem, b, x = parts
    problem.add((b == 1).implies(m.all_different(row) for row in x))
    assert count(problem) == 81 + 3 * 36


def test_a_consequence_needs_no_value_where_the_condition_is_false(parts, tmp_path):
    problem, b, x = parts
    problem.add(b[0].implies([x[0, 0] // x[0, 1] == 1, x[1][x[0, 1]] >= 0]))
    mabsolve.write(problem, tmp_path / "model.xml")
    assert count(problem) == count(mabsolve.read(tmp_path / "model.xml")) == 2 * (81 + 9)


def test_mistakes_are_named(parts):
    problem, b, _ = parts
    with pytest.raises(InputError, match="constraint 1: the variable y belongs to another problem"):
        problem.add(b[0].implies([Problem().variable("y", range(3)) > 0]))
    with pytest.raises(TypeError, match="expected a constraint, got the str 'x'"):
        b[0].implies("x")
