"""Seeded generators of hard problems. The same arguments always give the same problem."""

import math
from itertools import combinations
from random import Random

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from mabsolve._support.validation import require_integer, require_number
from mabsolve.model import AllDifferent, Extension, Instantiation, Objective, Problem


def model_rb(
    variables: int,
    *,
    alpha: float = 0.8,
    tightness: float = 0.25,
    density: float | None = None,
    forced: bool = False,
    seed: int = 0,
) -> Problem:
    """Random binary tables, Model RB of Xu and Li (2000).

    Each of n variables has n^alpha values. Each of density × n ln n tables forbids the share `tightness` of
    the pairs. The default density is the phase transition, −alpha / ln(1 − tightness). A `forced` problem
    hides a solution.

    Each `seed` gives another problem.
    """
    require_integer("variables", variables, 2)
    require_number("alpha", alpha, 0, 2, above=True)
    require_number("tightness", tightness, 0, 0.99, above=True)
    if density is None:
        density = -alpha / math.log(1 - tightness)
    require_number("density", density)
    rng, problem = Random(seed), Problem()
    size = max(2, round(variables**alpha))
    x = problem.array("x", variables, range(size))
    hidden = [rng.randrange(size) for _ in range(variables)]
    forbidden = min(max(1, round(tightness * size**2)), size**2 - 1)
    for _ in range(round(density * variables * math.log(variables))):
        i, j = sorted(rng.sample(range(variables), 2))
        pairs = np.array(sorted(rng.sample(range(size**2 - forced), forbidden)), dtype=np.int64)
        if forced:
            # The pairs were drawn from one fewer, and now step over the hidden one.
            pairs += pairs >= hidden[i] * size + hidden[j]
        problem.add(Extension((x[i], x[j]), np.column_stack(np.divmod(pairs, size)), supports=False))
    return problem


def quasigroup_completion(order: int, *, holes: int | None = None, seed: int = 0) -> Problem:
    """A random Latin square with `holes` empty cells, spread evenly over rows and columns. It has a solution.

    Balanced quasigroups with holes (Kautz and others, 2001). The default, 1.7 × order^1.55 holes, is about
    where they are hardest.

    Each `seed` gives another problem.
    """
    require_integer("order", order)
    if holes is None:
        holes = min(order**2, round(1.7 * order**1.55))
    require_integer("holes", holes, 0, order**2)
    rng, problem = Random(seed), Problem()
    x = problem.array("x", (order, order), range(order))
    problem.add([AllDifferent(tuple(line)) for line in (*x, *x.T)])
    square = _latin_square(order, rng)
    # The cells of one symbol of a second square meet every row and column once.
    given = np.sort(np.argsort(_latin_square(order, rng), axis=None, kind="stable")[holes:])
    if len(given):
        problem.add(Instantiation(tuple(x.flat[given]), tuple(square.flat[given].tolist())))
    return problem


def _latin_square(order: int, rng: Random) -> NDArray[np.int64]:
    """Add random rows one at a time. By Hall's theorem there is always one more."""
    rows = []
    used = np.zeros((order, order), dtype=np.bool_)
    for _ in range(order):
        costs = np.array([[rng.random() for _ in range(order)] for _ in range(order)], float)
        columns, symbols = linear_sum_assignment(np.where(used, np.inf, costs))
        used[columns, symbols] = True
        rows.append(symbols)
    return np.array(rows, dtype=np.int64)


def graph_colouring(
    vertices: int, colours: int, *, edges: int | None = None, minimize: bool = False, seed: int = 0
) -> Problem:
    """Colour a uniform random graph with k `colours`; with `minimize`, make the largest colour the least.

    By default the mean degree is (2k − 1) ln k − 1, close to where such graphs stop being colourable.

    `edges` sets the number of edges instead. Each `seed` gives another graph.
    """
    require_integer("vertices", vertices, 2)
    require_integer("colours", colours, 2)
    pairs = vertices * (vertices - 1) // 2
    if edges is None:
        edges = min(pairs, round(vertices * ((2 * colours - 1) * math.log(colours) - 1) / 2))
    require_integer("edges", edges, 0, pairs)
    problem = Problem()
    x = problem.array("x", vertices, range(colours))
    for pair in sorted(Random(seed).sample(range(pairs), edges)):
        # Pair number j(j − 1)/2 + i stands for the vertices i < j.
        j = (1 + math.isqrt(1 + 8 * pair)) // 2
        problem.add(x[pair - j * (j - 1) // 2] != x[j])
    if minimize:
        problem.objective = Objective(True, "maximum", tuple(x), (1,) * vertices)
    return problem


def langford(numbers: int, *, copies: int = 2) -> Problem:
    """Arrange `copies` of each of 1 … `numbers` in a row, with m others between consecutive copies of m.

    `x[c][m − 1]` is the position of copy c of m. With two copies there is a solution only if `numbers` is 0
    or 3 modulo 4. Nothing here is random.
    """
    require_integer("numbers", numbers)
    require_integer("copies", copies, 2)
    problem = Problem()
    x = problem.array("x", (copies, numbers), range(copies * numbers))
    problem.add(AllDifferent(tuple(x.flat)))
    problem.add(
        [
            x[copy + 1, m - 1] == x[copy, m - 1] + (m + 1)
            for copy in range(copies - 1)
            for m in range(1, numbers + 1)
        ]
    )
    return problem


def frequency_assignment(
    transmitters: int,
    frequencies: int,
    *,
    reach: float = 0.25,
    separation: int = 4,
    minimize: bool = False,
    seed: int = 0,
) -> Problem:
    """Give a frequency to each transmitter, placed at random in the unit square.

    Two at a distance d below `reach` must be ⌈separation × (1 − d / reach)⌉ frequencies apart. Crowded
    spots make small hard cores, as in radio link instances. With `minimize`, make the highest frequency
    the least.

    Each `seed` gives another problem.
    """
    require_integer("transmitters", transmitters)
    require_integer("frequencies", frequencies)
    require_number("reach", reach, above=True)
    require_integer("separation", separation)
    rng, problem = Random(seed), Problem()
    f = problem.array("f", transmitters, range(frequencies))
    places = [(rng.random(), rng.random()) for _ in range(transmitters)]
    for i, j in combinations(range(transmitters), 2):
        if (gap := math.ceil(separation * (1 - math.dist(places[i], places[j]) / reach))) > 0:
            problem.add(abs(f[i] - f[j]) >= gap)
    if minimize:
        problem.objective = Objective(True, "maximum", tuple(f), (1,) * transmitters)
    return problem
