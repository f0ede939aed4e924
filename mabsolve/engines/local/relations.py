"""Tables and automata, as nodes."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

from mabsolve.engines.local.builder import MISMATCH, Array, Form, GraphBuilder, Unsuited, whole
from mabsolve.engines.local.definitions import LARGEST_GRID
from mabsolve.lowering.builder import LIMIT
from mabsolve.model import Regular
from mabsolve.model.relations import STAR, Table

MOST_STARRED_ROWS = 2000
"""The most rows of a table with stars that is written out as a grid."""

GRID_PRICE, GRID_CELL_PRICE, TABLE_ENTRY_PRICE = 50_000, 3, 30
"""The work of writing a table out as a grid: once, for each cell, and for each entry of the table."""
STARRED_ROW_PRICE = 5000
"""The work of each row with a star, since those are written one by one."""
LAYER_PRICE, TRANSITION_PRICE = 30_000, 1000
"""The work of unfolding an automaton: for each layer, and for each pair of a state and a letter in a pass."""


class Relations:
    def __init__(self, builder: GraphBuilder) -> None:
        self.builder = builder
        self.memo: dict[Any, Any] = {}
        """Its keys hold the ids of objects that the problem keeps alive."""

    def _axis(self, form: Form) -> tuple[Form, Any]:
        """Return what indexes a grid, and the domain of those values. A sparse input goes by its rank."""
        domain = self.builder.values(form)
        low, high = domain.min, domain.max
        if not 2 * domain.size <= high - low < LARGEST_GRID:
            return form, range(low, high + 1)
        if domain not in self.memo:
            values = tuple(domain)
            self.memo[domain] = np.searchsorted(values, np.arange(low, high + 1, dtype=np.int64)), values
        ranks, values = self.memo[domain]
        return self.builder.lookup([form], ranks), values

    def _grid(self, table: Table, axes: Sequence[Any], outside: int, entries: Any) -> Array:
        """Put the entry of each row at the cells that it matches."""
        grid = np.full([len(axis) for axis in axes], outside, np.int64)
        self.builder.work += GRID_PRICE + GRID_CELL_PRICE * grid.size + TABLE_ENTRY_PRICE * table.size
        usable, places = np.ones(len(table), bool), []
        for column, axis in zip(table.T, (np.array(axis, np.int64) for axis in axes), strict=False):
            places.append(np.minimum(np.searchsorted(axis, column), len(axis) - 1))
            usable &= (axis[places[-1]] == column) | (column == STAR)
        starred = (table == STAR).any(axis=1)
        entries = np.broadcast_to(entries, len(table))
        grid[tuple(place[usable & ~starred] for place in places)] = entries[usable & ~starred]
        for r in np.flatnonzero(usable & starred):
            cells = (slice(None) if table[r, i] == STAR else place[r] for i, place in enumerate(places))
            grid[tuple(cells)] = entries[r]
            self.builder.work += STARRED_ROW_PRICE
        return grid

    def missing(self, table: Table, operands: Sequence[Form], *, wanted: bool | None = None) -> Form:
        """Return 0 if the operands match a row, else more. With `wanted`, require that they do or do not."""
        builder = self.builder
        if not table.size:
            distance = Form((), int(not len(table)))
        elif self._fits(table, operands):
            indexes, axes = zip(*map(self._axis, operands), strict=True)
            if (key := (id(table), axes, wanted is False)) not in self.memo:
                self.memo[key] = self._grid(table, axes, wanted is not False, wanted is False)
            return builder.lookup(indexes, self.memo[key], unit=int(wanted is not None))
        else:
            links = tuple([(builder.node(operand), 1, LIMIT) for operand in operands])
            distance = whole(builder.add(MISMATCH, Form(links), (0, len(links)), (0, len(table)), table))
        if wanted is not None:
            builder.require(distance, 0, 0, inside=wanted)
        return distance

    def _fits(self, table: Table, operands: Sequence[Form]) -> bool:
        if (id(table),) not in self.memo:
            self.memo[id(table),] = len(table) <= MOST_STARRED_ROWS or table.min() != STAR
        cells = 1
        for operand in operands:
            domain = self.builder.values(operand)
            span = domain.max - domain.min
            cells *= domain.size if 2 * domain.size <= span < LARGEST_GRID else span + 1
        return bool(self.memo[id(table),]) and cells <= LARGEST_GRID and len(operands) <= 32

    def function(self, table: Table, operands: Sequence[Form]) -> Form:
        if (key := ("arguments", id(table))) not in self.memo:
            self.memo[key] = np.ascontiguousarray(table[:, :-1])
        if not self._fits(table, operands):
            raise Unsuited
        self.missing(self.memo[key], operands, wanted=True)
        indexes, axes = zip(*map(self._axis, operands), strict=True)
        if (results := ("function", id(table), axes)) not in self.memo:
            self.memo[results] = self._grid(table, axes, int(table[:, -1].min()), table[:, -1])
        return self.builder.lookup(indexes, self.memo[results])

    def require_word(self, automaton: Regular, letters: Sequence[Form]) -> None:
        """Give each position a node for its state. A letter with no transition is a violation.

        The automaton then goes on as if it had read an allowed letter, so that later errors count too.
        """
        indexes, axes = zip(*map(self._axis, letters), strict=True) if letters else ((), ())
        key = (id(automaton.transitions), automaton.start, automaton.finals, axes)
        if key not in self.memo:
            self.memo[key] = self._layers(automaton, axes)
        if self.memo[key] is None:
            self.builder.require(Form((), 1), 0, 0)
            return
        state = Form()
        for letter, (wrong, following) in zip(indexes, self.memo[key], strict=True):
            if wrong is not None:
                self.builder.lookup([state, letter], wrong, unit=1)
            state = self.builder.lookup([state, letter], following)

    def _layers(self, automaton: Regular, axes: Sequence[Any]) -> list[tuple[Array | None, Array]] | None:
        """Number, in each layer, the sets of states that lie on a path to a final one."""
        if any(len(axis) > LARGEST_GRID for axis in axes):
            raise Unsuited
        if (key := ("arcs", id(automaton.transitions))) not in self.memo:
            self.memo[key] = {}
            for source, value, target in automaton.transitions:
                self.memo[key].setdefault(source, []).append((value, target))
        arcs, reached = self.memo[key], [{automaton.start}]
        for axis in axes:
            reached.append(
                {target for state in reached[-1] for value, target in arcs.get(state, ()) if value in axis}
            )
            self.builder.work += TRANSITION_PRICE * len(reached[-1]) * len(axis)
        live = [reached.pop() & set(automaton.finals)]
        for axis in axes[::-1]:
            live.append(
                {s for s in reached.pop() if any(v in axis and t in live[-1] for v, t in arcs.get(s, ()))}
            )
        if not live.pop():
            return None
        layers, subsets = [], [frozenset([automaton.start])]
        for axis in axes:
            ahead, numbers = live.pop(), dict[frozenset[int], int]()
            if prod(shape := (len(subsets), len(axis))) > LARGEST_GRID:
                raise Unsuited
            following = np.full(shape, -1, np.int64)
            for i, subset in enumerate(subsets):
                targets: dict[int, set[int]] = {}
                for value, target in (arc for state in subset for arc in arcs.get(state, ())):
                    if target in ahead and value in axis:
                        targets.setdefault(axis.index(value), set()).add(target)
                for j, states in targets.items():
                    following[i, j] = numbers.setdefault(frozenset(states), len(numbers))
            wrong = following < 0
            following = np.where(wrong, following.max(axis=1, keepdims=True), following)
            layers.append((wrong.astype(np.int64) if wrong.any() else None, following))
            subsets = list(numbers)
            self.builder.work += LAYER_PRICE + TRANSITION_PRICE * following.size
        return layers
