"""regular and mdd, both as a layered graph that the rows of a group share."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mabsolve.lowering.builder import LIMIT, Builder, Inconsistent
from mabsolve.lowering.expressions.translation import distinct, variables
from mabsolve.model import Domain, Mdd, Regular, Terms
from mabsolve.propagation.propagators.diagram import LayeredGraph

Arcs = Iterable[tuple[int, int, int]]
BUNDLE = np.dtype([("sources", "u8"), ("symbol", "i4"), ("turn", "i4"), ("source", "i4"), ("target", "i4")])
MOST_ORDERED_BUNDLES = 1 << 25
"""Past this many in a problem, layers stop setting their dead bundles aside, which takes 4 bytes for each."""


class Graph(NamedTuple):
    """What `LayeredGraph` reads. Nodes are numbered from 0 at each depth."""

    symbols: NDArray[np.int64]
    alphabet: Domain
    widths: list[int]
    bundles: list[NDArray[Any]]
    root: int
    finals: list[int]


def _numbered(items: Iterable[int]) -> dict[int, int]:
    return {item: number for number, item in enumerate(sorted(set(items)))}


def _bundled(
    builder: Builder, arcs: Arcs, sources: dict[int, int], symbols: dict[int, int], targets: dict[int, int]
) -> NDArray[Any]:
    bundles: defaultdict[tuple[int, int, int, int], int] = defaultdict(int)
    for source, value, target in arcs:
        builder.step()
        if value in symbols:
            above, below = sources[source], targets[target]
            bundles[symbols[value], (below - above) & 63, above >> 6, below >> 6] |= 1 << (above & 63)
    builder.poll()
    return np.array([(mask, *key) for key, mask in bundles.items()], dtype=BUNDLE)


def _graph(
    builder: Builder,
    arcs: Arcs,
    nodes: Sequence[dict[int, int]],
    layers: Sequence[Arcs],
    root: int,
    finals: list[int],
) -> Graph:
    """Group the arcs of each layer into bundles. A layer that repeats the one before shares its bundles."""
    symbols = _numbered(value for _, value, _ in arcs if abs(value) < LIMIT)
    bundles: list[NDArray[Any]] = []
    for depth, layer in enumerate(layers):
        repeated = depth > 0 and layer is layers[depth - 1]
        bundles.append(
            bundles[-1] if repeated else _bundled(builder, layer, nodes[depth], symbols, nodes[depth + 1])
        )
    ends = [nodes[-1][final] for final in finals if final in nodes[-1]]
    values = np.array(list(symbols), dtype=np.int64)
    return Graph(values, Domain.of(symbols), list(map(len, nodes)), bundles, nodes[0][root], ends)


def _post_graph(builder: Builder, terms: Terms, graph: Graph) -> None:
    xs = variables(builder, terms)
    if not graph.finals or (not xs and graph.root not in graph.finals):
        raise Inconsistent
    for x in xs:
        builder.restrict(x, graph.alphabet)
    xs = distinct(builder, xs)
    builder.enumerate(xs)
    held = builder.cache["bundles",] = builder.cache.get(("bundles",), 0) + sum(map(len, graph.bundles))
    builder.post(LayeredGraph, xs, graph, held <= MOST_ORDERED_BUNDLES)


def lower_regular(builder: Builder, constraint: Regular) -> None:
    arcs, length = constraint.transitions, len(constraint.terms)
    key = ("regular", id(arcs), constraint.start, constraint.finals, length)
    if key not in builder.cache:
        states = _numbered([constraint.start, *(state for arc in arcs for state in arc[::2])])
        graph = _graph(
            builder, arcs, [states] * (length + 1), [arcs] * length, constraint.start, list(constraint.finals)
        )
        # The key has the id of the transitions. Holding them keeps that id from being reused.
        builder.cache[key] = graph, arcs
    _post_graph(builder, constraint.terms, builder.cache[key][0])


def lower_mdd(builder: Builder, constraint: Mdd) -> None:
    arcs, length = constraint.transitions, len(constraint.terms)
    key = ("mdd", id(arcs), constraint.root, constraint.terminal, length)
    if key not in builder.cache:
        leaving = defaultdict(list)
        for arc in arcs:
            leaving[arc[0]].append(arc)
        nodes, layers = [{constraint.root: 0}], []
        for _ in range(length):
            builder.poll()
            layers.append([arc for node in nodes[-1] for arc in leaving[node]])
            nodes.append(_numbered(target for _, _, target in layers[-1]))
        builder.cache[key] = (
            _graph(builder, arcs, nodes, layers, constraint.root, [constraint.terminal]),
            arcs,
        )
    _post_graph(builder, constraint.terms, builder.cache[key][0])
