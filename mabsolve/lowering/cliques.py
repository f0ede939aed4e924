"""Cliques of variables that must differ: they imply allDifferent, and break the symmetry of a colouring."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from mabsolve.lowering.builder import Builder, Post
from mabsolve.lowering.expressions.tables import Matrix
from mabsolve.model import Domain
from mabsolve.propagation.propagators.all_different import AllDifferent, DistinctValues
from mabsolve.propagation.propagators.binary_table import BinaryTable

SMALLEST_CLIQUE = 4
LARGEST_SEED = 4
"""An allDifferent of up to this many variables may be part of a larger clique."""
MOST_STEPS = 300_000


def _is_plain_all_different(post: Post) -> bool:
    factory, _, arguments = post
    return factory in (AllDifferent, DistinctValues) and not any(arguments[0]) and not arguments[1]


def post_cliques(builder: Builder, matrices: dict[tuple[int, int], Matrix]) -> list[Sequence[int]] | None:
    """Post allDifferent on the cliques where it can prune.

    If every constraint only says that variables differ, as in a colouring, return the known cliques.
    """
    domains = builder.domains
    stated = [post[1] for post in builder.posted if _is_plain_all_different(post)]
    only_differences = all(matrix.is_disequality for matrix in matrices.values()) and all(
        post[0] is BinaryTable or _is_plain_all_different(post) for post in builder.posted
    )
    edges = [pair for pair, matrix in matrices.items() if matrix.separates]
    edges += [pair for xs in stated if len(xs) <= LARGEST_SEED for pair in combinations(xs, 2)]
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    taken: defaultdict[int, set[int]] = defaultdict(set)
    for edge in edges:
        for x, y in (edge, edge[::-1]):
            if domains[y].size == 1:
                taken[x].add(domains[y].min)
            elif domains[x].size > 1:
                neighbours[x].add(y)
    known = {frozenset(xs) for xs in stated}
    found = [clique for clique in _cover(builder, neighbours) if frozenset(clique) not in known]
    for clique in found:
        # With many more values than variables, matching finds nothing that the pairs do not.
        values = Domain(part for domain in {domains[x] for x in clique} for part in domain.intervals)
        if values.size - len(set.intersection(*(taken[x] for x in clique))) <= 1.5 * len(clique):
            builder.post(AllDifferent, clique, [0] * len(clique), ())
    return [*stated, *found, *edges[:1]] if only_differences else None


def first_colours(builder: Builder, cliques: list[Sequence[int]] | None) -> dict[int, int]:
    """In a colouring problem any two values may be swapped, so the largest clique can take the first ones."""
    if not cliques or len({builder.domains[x] for _, xs, _ in builder.posted for x in xs}) != 1:
        return {}
    largest = max(cliques, key=len)
    return dict(zip(largest, builder.domains[largest[0]], strict=False))


def _cover(builder: Builder, neighbours: dict[int, set[int]]) -> Iterator[list[int]]:
    """Cover the edges greedily, with no more cliques than there are vertices."""
    uncovered = {x: set(others) for x, others in neighbours.items()}
    left, steps = len(neighbours), 0
    for x in sorted(neighbours, key=lambda x: -len(neighbours[x])):
        for _ in range(4):
            builder.poll()
            if len(uncovered[x]) < SMALLEST_CLIQUE - 1 or not left:
                break
            clique, candidates = [x], neighbours[x]
            while candidates:
                choices = candidates & uncovered[x] or candidates
                if steps < MOST_STEPS:
                    steps += len(choices) * (1 + len(candidates) // 8)
                    y = min((-len(candidates & neighbours[y]), y) for y in choices)[1]
                else:
                    y = min(choices)
                clique.append(y)
                candidates = candidates & neighbours[y]
            for y in clique:
                uncovered[y].difference_update(clique)
            if len(clique) >= SMALLEST_CLIQUE:
                left -= 1
                yield sorted(clique)
