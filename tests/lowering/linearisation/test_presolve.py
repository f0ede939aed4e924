from itertools import combinations, product
from random import Random

import pytest

from mabsolve.lowering.linearisation.formulation import Column, Row
from mabsolve.lowering.linearisation.presolve import LARGEST_REACH, LONGEST_MERGED, presolved, strengthened

BOOLEANS = [Column(0, 1)] * 20


def presolve(rows, columns=BOOLEANS):
    steps = presolved(rows, columns)
    try:
        while True:
            next(steps)
    except StopIteration as finished:
        return finished.value


def satisfying(rows, columns):
    def holds(row, point):
        total = sum(coeff * point[j] for j, coeff in row.terms.items())
        return (row.low is None or row.low <= total) and (row.high is None or total <= row.high)

    points = product(*(range(column.low, column.high + 1) for column in columns))
    return [point for point in points if all(holds(row, point) for row in rows)]


def test_the_integer_solutions_stay_the_same():
    compared = 0
    for seed in range(600):
        rng = Random(seed)
        columns = [Column(*rng.choice([(0, 1), (0, 1), (0, 1), (-2, 1), (3, 5)])) for _ in range(5)]
        rows = []
        for _ in range(rng.randint(1, 5)):
            sizes = rng.choice([[1], [1], [1, 2, 9], [2, 4, 6]])
            terms = {
                j: rng.choice([-1, 1]) * rng.choice(sizes) for j in rng.sample(range(5), rng.randint(2, 4))
            }
            side = sum(coeff * rng.choice(columns[j][:2]) for j, coeff in terms.items())
            rows.append(Row(terms, *rng.choice([(None, side), (side, None), (side - 1, side + 2)])))
        expected = satisfying(rows, columns)
        assert satisfying(presolve(rows, columns), columns) == expected, f"seed {seed}"
        compared += bool(expected)
    assert compared > 300


def test_a_coefficient_is_no_larger_than_it_needs_to_be():
    columns = [Column(0, 10), Column(0, 1)]
    assert strengthened(Row({0: 1, 1: -1000}, None, 0), columns) == Row({0: 1, 1: -10}, None, 0)
    assert strengthened(Row({0: 4, 1: 6}, 9, 31), columns) == Row({0: 2, 1: 3}, 5, 15)


def test_conflicts_are_merged_into_a_clique():
    pairs = [Row({a: 1, b: 1}, None, 1) for a, b in combinations(range(4), 2)]
    assert presolve(pairs) == [Row(dict.fromkeys(range(4), 1), None, 1)]


@pytest.mark.parametrize("length", [LONGEST_MERGED, LONGEST_MERGED + 1])
def test_a_long_at_most_one_is_extended_too(length):
    pairs = [Row({j: 1, 19: 1}, None, 1) for j in range(length)]
    rows = presolve([Row(dict.fromkeys(range(length), 1), None, 1), *pairs])
    assert Row(dict.fromkeys([*range(length), 19], 1), None, 1) in rows
    assert len(rows) == 1 + (length > LONGEST_MERGED)


@pytest.mark.parametrize("reach", [LARGEST_REACH - 1, LARGEST_REACH])
def test_a_row_that_floating_point_cannot_follow_is_left_out(reach):
    row = Row({0: 1, 1: -1}, None, 0)
    assert strengthened(row, [Column(0, 9), Column(0, reach - 9)]) == (row if reach < LARGEST_REACH else None)
