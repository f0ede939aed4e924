"""Binary tables: those on one pair of variables become one, and cliques of them may imply allDifferent."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from mabsolve.lowering.builder import Builder, Post
from mabsolve.lowering.tables import Matrix, is_matrix, matrix_of, table_propagator
from mabsolve.model import Domain
from mabsolve.propagation.all_different import AllDifferent
from mabsolve.propagation.binary_table import BinaryTable

SMALLEST_CLIQUE = 4


def _conjunction(first: Matrix, second: Matrix, flipped: bool) -> Matrix:
    x, y = (1, 0) if flipped else (0, 1)
    return Matrix(
        (first.rows[0] & second.rows[x], first.rows[1] & second.rows[y]),
        (first.thresholds[0] + second.thresholds[x], first.thresholds[1] + second.thresholds[y]),
        first.separates or second.separates,
    )


def compile_binary_tables(builder: Builder) -> None:
    """Replace the posted binary tables with their propagators. The domains must be final."""
    domains = builder.domains
    kept: list[Post] = []
    pairs: dict[tuple[int, int], tuple[int, Matrix]] = {}
    conjunctions: dict[tuple[int, int, bool], Matrix] = {}
    for post in builder.posted:
        factory, xs, arguments = post
        if factory is table_propagator and len(xs) == 2 and is_matrix((domains[xs[0]], domains[xs[1]])):
            builder.poll()
            x, y = xs
            matrix = matrix_of(arguments[0], domains[x], domains[y])
            if not matrix.thresholds[0]:
                continue
            flipped = (y, x) in pairs
            pair = (y, x) if flipped else (x, y)
            if pair in pairs:
                place, earlier = pairs[pair]
                key = (id(earlier), id(matrix), flipped)
                if key not in conjunctions:
                    conjunctions[key] = _conjunction(earlier, matrix, flipped)
                pairs[pair] = place, conjunctions[key]
                continue
            pairs[pair] = len(kept), matrix
        kept.append(post)
    for pair, (place, matrix) in pairs.items():
        kept[place] = (BinaryTable, pair, (matrix.rows, matrix.thresholds))
    builder.posted = kept
    for clique in _cliques([pair for pair, (_, matrix) in pairs.items() if matrix.separates]):
        builder.poll()
        # With many more values than variables, matching finds nothing that the pairs do not.
        if Domain(part for x in clique for part in domains[x].intervals).size <= 1.5 * len(clique):
            builder.post(AllDifferent, clique, [0] * len(clique), ())


def _cliques(edges: Sequence[tuple[int, ...]]) -> Iterator[list[int]]:
    """Cover the edges greedily, with at most one large clique for each vertex."""
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    for x, y in edges:
        neighbours[x].add(y)
        neighbours[y].add(x)
    uncovered = {x: set(others) for x, others in neighbours.items()}
    left = len(neighbours)
    for x in sorted(neighbours, key=lambda x: -len(neighbours[x])):
        for _ in range(4):
            if len(uncovered[x]) < SMALLEST_CLIQUE - 1 or not left:
                break
            clique, candidates = [x], neighbours[x]
            while candidates:
                y = min(candidates & uncovered[x] or candidates)
                clique.append(y)
                candidates = candidates & neighbours[y]
            for y in clique:
                uncovered[y].difference_update(clique)
            if len(clique) >= SMALLEST_CLIQUE:
                left -= 1
                yield sorted(clique)
