import pickle
import random

import numpy as np

from mabsolve.model import Domain


def test_domains_behave_as_sets():
    rng = random.Random(0)
    for _ in range(300):
        left, right = (set(rng.sample(range(-6, 7), rng.randrange(12))) for _ in range(2))
        one, other = Domain.of(left), Domain((value, value) for value in right)
        assert list(one & other) == sorted(left & right)
        assert list(one | other) == sorted(left | right)
        assert list(one - other) == sorted(left - right)
        assert [value for value in range(-8, 9) if value in one] == sorted(left)
        assert (one.size, bool(one)) == (len(left), bool(left))
        twin = Domain.of(np.array([*right, *right], dtype=np.int64))
        assert (twin, hash(twin), twin.size) == (other, hash(other), other.size)


def test_intervals_are_merged():
    assert Domain([(5, 9), (0, 2), (3, 3), (6, 7), (20, 10)]).intervals == ((0, 3), (5, 9))


def test_a_wide_domain_is_never_enumerated():
    domain = pickle.loads(pickle.dumps(Domain.of(range(10**18)) - Domain.of([5])))
    assert (domain.min, domain.max, domain.size) == (0, 10**18 - 1, 10**18 - 1)
    assert eval(repr(domain)) == domain
