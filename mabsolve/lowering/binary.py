"""Merging the binary tables on each pair of variables into one propagator."""

from mabsolve.lowering.builder import Builder, Post
from mabsolve.lowering.expressions.tables import Matrix, function_of, is_matrix, matrix_of, table_propagator
from mabsolve.propagation.propagators.binary_table import BinaryTable


def _conjunction(first: Matrix, second: Matrix, flipped: bool) -> Matrix:
    x, y = (1, 0) if flipped else (0, 1)
    return Matrix(
        (first.rows[0] & second.rows[x], first.rows[1] & second.rows[y]),
        (first.thresholds[0] + second.thresholds[x], first.thresholds[1] + second.thresholds[y]),
        first.separates or second.separates,
        first.is_disequality and second.is_disequality,
    )


def _matrix(builder: Builder, post: Post) -> Matrix | None:
    """Return the matrix of a post, if it is a binary table that is compiled to one."""
    factory, xs, arguments = post
    if factory is not table_propagator or len(xs) != 2:
        return None
    domains = builder.domains[xs[0]], builder.domains[xs[1]]
    if not is_matrix(arguments[0], domains):
        return None
    builder.poll()
    return None if function_of(arguments[0], domains) else matrix_of(arguments[0], *domains)


def compiled_alone(builder: Builder, post: Post) -> Post | None:
    """As `compile_binary_tables`, for a post that is merged with none. None means that it always holds."""
    if (matrix := _matrix(builder, post)) is None:
        return post
    return (BinaryTable, post[1], (matrix.rows, matrix.thresholds)) if matrix.thresholds[0] else None


def compile_binary_tables(builder: Builder) -> dict[tuple[int, int], Matrix]:
    """Replace the posted binary tables with their propagators, and return them. The domains must be final."""
    kept: list[Post] = []
    pairs: dict[tuple[int, int], tuple[int, Matrix]] = {}
    conjunctions: dict[tuple[int, int, bool], Matrix] = {}
    for post in builder.posted:
        if (matrix := _matrix(builder, post)) is not None:
            x, y = post[1]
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
    return {pair: matrix for pair, (_, matrix) in pairs.items()}
