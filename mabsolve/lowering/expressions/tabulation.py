"""Evaluation of a node on every combination of its variables' values."""

from collections.abc import Callable, Sequence
from functools import reduce
from math import prod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mabsolve.lowering.builder import Builder
from mabsolve.lowering.expressions.nodes import Node, bounds, renumbered
from mabsolve.model import Domain

Array: TypeAlias = NDArray[Any]

BUDGET = 20_000_000
"""How many combinations one problem may have evaluated. Later constraints are decomposed instead."""


def values_of(domain: Domain) -> Array:
    if len(domain.intervals) == 1:
        return np.arange(domain.min, domain.max + 1, dtype=np.int64)
    return np.fromiter(domain, np.int64, domain.size)


def domain_of(values: Array) -> Domain:
    return Domain.of(values.ravel())


def members(values: Array, domain: Domain) -> Array:
    """Return where the values lie in the domain."""
    if len(domain.intervals) == 1:
        return (values >= domain.min) & (values <= domain.max)
    edges = np.array(domain.intervals, np.int64).reshape(-1, 2) + np.array([0, 1], np.int64)
    inside: Array = np.searchsorted(edges.ravel(), values, side="right") % 2 == 1
    return inside


def _remainder(a: Array, b: Array) -> Array:
    remainder: Array = np.fmod(a, np.where(b == 0, 1, b))
    return remainder


def _power(base: Array, exponent: Array) -> Array:
    is_unit = np.abs(base) == 1
    return np.where(
        is_unit, base ** (exponent & 1), np.where(exponent < 0, 0, base ** np.maximum(exponent, 0))
    )


# A zero divisor gives some number: another constraint forbids it.
_BINARY: dict[str, Callable[[Array, Array], Array]] = {
    "add": np.add,
    "mul": np.multiply,
    "div": lambda a, b: np.where(b == 0, 0, (a - _remainder(a, b)) // np.where(b == 0, 1, b)),
    "mod": _remainder,
    "pow": _power,
    "min": np.minimum,
    "max": np.maximum,
    "le": np.less_equal,
    "eq": np.equal,
    "ne": np.not_equal,
    "and": np.bitwise_and,
    "or": np.bitwise_or,
    "xor": np.bitwise_xor,
}


def _evaluate(node: Node, axes: Sequence[Array], step: Callable[[], None]) -> Array:
    step()
    if type(node) is int:
        return np.asarray(node, np.int64)
    op = node[0]
    if op == "var":
        axis: Array = axes[node[1]]
        return axis
    if op == "in":
        return members(_evaluate(node[1], axes, step), node[2]).astype(np.int64)
    parts = (_evaluate(child, axes, step) for child in node[1:])
    if op == "if":
        return np.where(*parts)
    return np.asarray(np.abs(next(parts)) if op == "abs" else reduce(_BINARY[op], parts), np.int64)


class Grid:
    """A node's value for each combination. Nodes of one shape over equal domains share one."""

    def __init__(self, shape: Node, domains: Sequence[Domain], step: Callable[[], None]) -> None:
        bounds(shape, domains)
        self.axes = [values_of(domain) for domain in domains]
        self.values = np.broadcast_to(
            _evaluate(shape, np.ix_(*self.axes), step), [len(axis) for axis in self.axes]
        )
        self._tables: dict[bool | None, Array] = {}
        self._image: Domain | None = None
        self._supports: bool | None = None

    def image(self) -> Domain:
        if self._image is None:
            self._image = domain_of(self.values)
        return self._image

    def _rows(self, chosen: Array) -> list[Array]:
        return [axis[indexes] for axis, indexes in zip(self.axes, np.nonzero(chosen), strict=True)]

    def where(self, truth: bool) -> Array:
        """Return the table of the combinations in which the node is true, or false."""
        if truth not in self._tables:
            self._tables[truth] = np.column_stack(self._rows((self.values != 0) == truth))
        return self._tables[truth]

    def best_table(self) -> tuple[Array, bool]:
        """Return the rows where the node is true, or if they are far more, those where it is false."""
        if self._supports is None:
            self._supports = bool(np.count_nonzero(self.values) <= 0.9 * self.values.size)
        return self.where(self._supports), self._supports

    def graph(self) -> Array:
        """Return the table of all combinations, each followed by the node's value."""
        if None not in self._tables:
            self._tables[None] = np.column_stack(
                [*self._rows(np.ones_like(self.values)), self.values.ravel()]
            )
        return self._tables[None]


def grid(builder: Builder, node: Node, xs: Sequence[int], largest: int) -> Grid | None:
    """Tabulate a node over its variables `xs`, unless they have more than `largest` combinations."""
    if not 0 < len(xs) <= 12 or not largest:
        return None
    domains = tuple([builder.domains[x] for x in xs])
    size = prod([domain.size for domain in domains])
    if size > largest or not builder.enumerable(xs):
        return None
    key = ("grid", renumbered(node, {x: position for position, x in enumerate(xs)}), domains)
    if key not in builder.cache:
        spent = builder.cache.get(("tabulated",), 0) + size
        if spent > BUDGET and size > 256:
            return None
        builder.cache["tabulated",] = spent
        builder.poll()
        builder.cache[key] = Grid(key[1], domains, builder.poll)
    found: Grid = builder.cache[key]
    return found
