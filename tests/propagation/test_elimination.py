from itertools import product
from random import Random

from mabsolve.model import Domain
from mabsolve.propagation.allowance import Allowance
from mabsolve.propagation.elimination import Inequality, enforce
from mabsolve.propagation.store import Store

VALUES = range(-3, 4)


def store_of(count, low, high):
    return Store([Domain.range(low, high)] * count, [False] * count, [True] * count)


def rules_of(rows):
    return {
        bound: {Inequality(bound, dict(coeffs), number): None for coeffs, number in parts}
        for bound, parts in rows.items()
    }


def random_rows(rng):
    def part(bound):
        coeffs = {x: rng.choice([-3, -2, -1, -1, 1, 1, 2]) for x in rng.sample(range(4), rng.randint(1, 3))}
        return coeffs | {bound >> 1: rng.choice([1, 1, 2, 3]) * (1 if bound & 1 else -1)}, rng.randint(-4, 2)

    return {
        bound: [part(bound) for _ in range(rng.choice([1, 1, 2, 3]))]
        for bound in rng.sample(range(8), rng.randint(2, 6))
    }


def test_no_solution_is_lost_wherever_the_allowance_ends():
    refuted = narrowed = 0
    for seed in range(120):
        rows = random_rows(Random(seed))
        solutions = [
            values
            for values in product(VALUES, repeat=4)
            if all(
                any(sum(a * values[x] for x, a in coeffs.items()) <= number for coeffs, number in parts)
                for parts in rows.values()
            )
        ]
        for steps in [*range(0, 80, 5), 10**6]:
            store = store_of(4, VALUES[0], VALUES[-1])
            if not enforce(rules_of(rows), Allowance(store, steps)):
                assert not solutions, f"seed {seed}"
                refuted += 1
                continue
            for x, column in enumerate(zip(*solutions, strict=True)):
                low, high = store.bounds(x)
                assert low <= min(column) and max(column) <= high, f"seed {seed}"
                narrowed += store.size(x) < len(VALUES)
    assert refuted > 30 and narrowed > 100


def test_a_cycle_that_contracts_ends_at_its_fixpoint():
    store = store_of(2, 0, 10**12)
    rows = {1: [({0: 1000, 1: -999}, 5)], 3: [({1: 1, 0: -1}, 0)]}
    assert enforce(rules_of(rows), Allowance(store, 100))
    assert store.bounds(0) == store.bounds(1) == (0, 5)


def test_rounding_alone_can_refute_a_cycle():
    """2y <= x <= 2z + 1 makes y <= z, and 2z <= w < 2y makes z < y."""
    x, y, z, w = range(4)
    rows = {
        2 * y + 1: [({y: 2, x: -1}, 0)],
        2 * z + 1: [({z: 2, w: -1}, 0)],
        2 * x + 1: [({x: 1, z: -2}, 1)],
        2 * w + 1: [({w: 1, y: -2}, -1)],
    }
    assert not enforce(rules_of(rows), Allowance(store_of(4, 0, 10**12), 100))


def test_equal_choices_do_not_multiply():
    """Each of 40 pairs is below the greater of the next, which makes 2^40 ways round."""
    rows = {2 * x + 1: [({x: 1, (x // 2 * 2 + 2 + k) % 80: -1}, -1) for k in range(2)] for x in range(80)}
    assert not enforce(rules_of(rows), Allowance(store_of(80, 0, 10**12), 10_000))
