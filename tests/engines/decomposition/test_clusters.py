from random import Random

import pytest

from mabsolve.engines.decomposition.clusters import decompose


@pytest.mark.parametrize("limit", [0, 1, 3, 50])
def test_the_result_is_a_tree_decomposition(limit):
    for seed in range(150):
        rng = Random(seed)
        n = rng.randint(4, 30)
        scopes = [rng.sample(range(n), rng.choice([2, 2, 2, 3, 4])) for _ in range(rng.randint(0, n + 5))]
        clusters = decompose(range(n), scopes, lambda separator: len(separator) <= limit)
        assert all(any(set(scope) <= set(cluster.variables) for cluster in clusters) for scope in scopes)
        met = set()
        for position, (variables, parent, separator) in enumerate(clusters):
            assert len(set(variables)) == len(variables) and parent < position and len(separator) <= limit
            # The running intersection property.
            assert set(variables) & met == set(separator)
            assert set(separator) < set(clusters[parent].variables) if parent >= 0 else not separator
            met.update(variables)
        assert met == set(range(n))


def test_a_long_path_has_a_cluster_for_each_edge():
    edges = [[x, x + 1] for x in range(5000)]
    assert sorted(sorted(cluster.variables) for cluster in decompose(range(5001), edges, bool)) == edges
