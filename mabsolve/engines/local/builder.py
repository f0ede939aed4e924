"""The graph under construction: nodes with bounds, and weighted sums that have no node of their own yet."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mabsolve.engines.local.graph import KINDS
from mabsolve.lowering.builder import LIMIT
from mabsolve.model import Domain

CLAMP, DISTANCE, INSIDE, BEYOND, LOOKUP, INPUT, PRODUCT, QUOTIENT, REMAINDER, MAXIMUM, ELEMENT, MISMATCH = (
    KINDS
)
MOST_LINKS = 2_000_000
MOST_ENTRIES = 8_000_000
"""A problem that needs more entries than this, over all its tables, is left to the other engines."""
LARGEST = LIMIT >> 3
"""The limit on a node's total, so that the differences that a jump works with fit 64 bits."""

Link = tuple[int, int, int]
"""A node, a coefficient, and the value that the node is compared with, or else LIMIT."""
Array = np.ndarray[Any, np.dtype[np.int64]]

BOUNDS_PRICE, BOUNDS_LINK_PRICE = 500, 400
"""The work of finding the bounds of a form: once, and for each link."""
NODE_PRICE, NODE_LINK_PRICE = 3500, 500
"""The work of adding a node: once, and for each link."""
ARRAY_NODE_PRICE, ARRAY_LINK_PRICE = 1500, 500
"""The work of turning the finished graph into arrays: for each node, and for each link."""


class Unsuited(Exception):
    """Local search cannot take this problem."""


class Form(NamedTuple):
    """A weighted sum."""

    links: tuple[Link, ...] = ()
    constant: int = 0


class Arrays(NamedTuple):
    nodes: Array
    """A row for each: kind, constant, least, most, low, high, where its table starts, its variable, the unit
    of a violation or else 0, and its numbers of operands, uses and keyed uses."""
    operands: Array
    uses: Array
    tables: Array


def whole(node: int) -> Form:
    return Form(((node, 1, LIMIT),))


def combined(parts: Iterable[tuple[int, Form]], constant: int = 0) -> Form:
    """Return the sum of forms, each times a factor."""
    links: list[Link] = []
    for factor, form in parts:
        constant += factor * form.constant
        if factor == 1:
            links += form.links
        elif factor:
            links += [(node, factor * coeff, when) for node, coeff, when in form.links]
    return Form(tuple(links), constant)


def difference(first: Form, second: Form) -> Form:
    return combined([(1, first), (-1, second)])


class GraphBuilder:
    def __init__(self) -> None:
        self.rows: list[tuple[int, ...]] = []
        self.ranges: list[tuple[int, int]] = []
        self.links: list[Link] = []
        self.tables: list[Array] = []
        self.table_starts: dict[int, int] = {}
        self.entries = 0
        self.input_domains: dict[Form, Domain] = {}
        self.known: dict[object, int] = {}
        self.extremes: dict[int, tuple[int, int, Any]] = {}  # It holds each table, so that no id is reused.
        self.work = 0

    def bounds(self, form: Form) -> tuple[int, int]:
        low = high = form.constant
        reach = abs(low)
        for node, coeff, when in form.links:
            least, most = self.ranges[node] if when == LIMIT else (0, 1)
            least, most = (coeff * least, coeff * most) if coeff > 0 else (coeff * most, coeff * least)
            low, high, reach = low + least, high + most, reach + abs(coeff) + most - least + abs(least)
        self.charge_bounds(form)
        if reach >= LARGEST:
            raise Unsuited
        return low, high

    def charge_bounds(self, form: Form) -> None:
        self.work += BOUNDS_PRICE + BOUNDS_LINK_PRICE * len(form.links)

    def add(
        self,
        kind: int,
        form: Form,
        bounds: tuple[int, int],
        window: tuple[int, int] = (0, 0),
        table: Array | None = None,
        *,
        variable: int = -1,
        unit: int = 0,
    ) -> int:
        """Add a node and return its number. Equal nodes are shared, unless they are inputs or violations."""
        key = (kind, form, window, id(table))
        self.work += NODE_PRICE + NODE_LINK_PRICE * len(form.links)
        if not unit and kind != INPUT and self.known.setdefault(key, len(self.rows)) < len(self.rows):
            return self.known[key]
        if table is not None and id(table) not in self.table_starts:
            self.table_starts[id(table)] = self.entries
            self.tables.append(table)
            self.entries += table.size
        if (
            max(-bounds[0], bounds[1]) >= LARGEST
            or len(self.links) > MOST_LINKS
            or self.entries > MOST_ENTRIES
        ):
            raise Unsuited
        start = self.table_starts.get(id(table), 0)
        self.rows.append((kind, form.constant, *window, *bounds, start, variable, unit, len(form.links)))
        self.ranges.append(bounds)
        self.links += form.links
        return len(self.rows) - 1

    def input(self, variable: int, domain: Domain, first: int) -> Form:
        node = self.add(INPUT, Form((), first), (domain.min, domain.max), variable=variable)
        self.input_domains[whole(node)] = domain
        return whole(node)

    def node(self, form: Form) -> int:
        if len(form.links) == 1 and form.links[0][1:] == (1, LIMIT) and not form.constant:
            return form.links[0][0]
        bounds = self.bounds(form)
        return self.add(CLAMP, form, bounds, bounds)

    def values(self, form: Form) -> Domain:
        """Return a domain that has all its values."""
        return self.input_domains.get(form) or Domain.range(*self.bounds(form))

    def clamped(self, form: Form, least: int, most: int) -> Form:
        """Require the form to lie in least..most, and return it clamped to that range."""
        low, high = self.bounds(form)
        if least <= low and high <= most:
            return form
        if len(form.links) > 1:
            form = whole(self.node(form))
        self.require(form, least, most)
        window = min(max(low, least), most), max(min(high, most), least)
        return whole(self.add(CLAMP, form, window, window))

    def within(self, form: Form, least: int, most: int, *, inside: bool = True) -> Form:
        """Return a 0/1 form for whether this one lies in least..most, or without `inside`, outside it."""
        low, high = self.bounds(form)
        if (least <= low and high <= most) or max(low, least) > min(high, most):
            return Form((), int((least <= low <= most) == inside))
        if len(form.links) == 1 and (least == most or high - low == 1):
            node, coeff, when = form.links[0]
            value, rest = divmod(max(least, low) - form.constant, coeff)
            if rest:
                return Form((), int(not inside))
            if when == LIMIT and self.ranges[node] != (0, 1):
                when, value = value, 1
            return Form(((node, 1, when),)) if (value == 1) == inside else Form(((node, -1, when),), 1)
        return whole(self.add(INSIDE if inside else BEYOND, form, (0, 1), _window(least, most, low, high)))

    def require(self, form: Form, least: int, most: int, *, inside: bool = True) -> None:
        """Add a violation. Its unit is about what the move of one operand changes."""
        low, high = self.bounds(form)
        if not inside:
            if max(low, least) <= min(high, most):
                self.add(INSIDE, form, (0, 1), _window(least, most, low, high), unit=1)
        elif least > high or most < low:
            self.add(CLAMP, Form((), 1), (1, 1), (1, 1), unit=1)
        elif least > low or most < high:
            unit = max((high - low) // max(len(form.links), 1), 1)
            farthest = max(least - low, high - most)
            self.add(DISTANCE, form, (0, farthest), _window(least, most, low, high), unit=min(unit, farthest))

    def operation(self, kind: int, operands: Sequence[Form], bounds: tuple[int, int], sign: int = 1) -> Form:
        links = tuple([(self.node(operand), sign, LIMIT) for operand in operands])
        return whole(self.add(kind, Form(links), bounds))

    def lookup(self, operands: Sequence[Form], table: Array, *, unit: int = 0) -> Form:
        """The table has an axis for each operand, which starts at its lower bound."""
        links, constant, stride = [], 0, table.size
        for operand, size in zip(operands, table.shape, strict=True):
            stride //= size
            if size > 1:
                links.append((node := self.node(operand), stride, LIMIT))
                constant -= stride * self.ranges[node][0]
        if id(table) not in self.extremes:
            self.extremes[id(table)] = int(table.min()), int(table.max()), table
        low, high, _ = self.extremes[id(table)]
        if low == high:
            if unit:
                self.require(Form((), low), 0, 0)
            return Form((), low)
        form = Form(tuple(links), constant)
        self.bounds(form)
        return whole(self.add(LOOKUP, form, (low, high), table=table, unit=unit))

    def arrays(self) -> Arrays:
        nodes = np.array(self.rows, np.int64).reshape(-1, 10)
        operands = np.array(self.links, np.int64).reshape(-1, 3)
        used = operands[:, 0]
        uses = operands.copy()
        uses[:, 0] = np.repeat(np.arange(len(nodes), dtype=np.int64), nodes[:, 9])
        counts = [np.bincount(part, minlength=len(nodes)) for part in (used, used[operands[:, 2] != LIMIT])]
        tables = np.concatenate([np.zeros(0, np.int64), *(table.ravel() for table in self.tables)])
        self.work += ARRAY_NODE_PRICE * len(nodes) + ARRAY_LINK_PRICE * len(operands)
        return Arrays(
            np.column_stack([nodes, *counts]), operands, uses[np.lexsort((operands[:, 2], used))], tables
        )


def _window(least: int, most: int, low: int, high: int) -> tuple[int, int]:
    """Return least..most, with an end made infinite if no total can pass it, so that no jump aims there."""
    return -LIMIT if least <= low else least, LIMIT if most >= high else most
