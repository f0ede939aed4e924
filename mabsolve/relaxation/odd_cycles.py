"""Cuts from half the sum of some rows, rounded down."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.mabsolve.propagation.heap import Heap, insert, rise, take_top
from cython.cimports.mabsolve.propagation.kernel import Arena, Ints, Price, Store, i64
from cython.cimports.mabsolve.relaxation.relaxation import Relaxation
from cython.cimports.mabsolve.relaxation.rounding import Rounding
from cython.cimports.mabsolve.relaxation.rows import activity
from cython.cimports.mabsolve.simplex.sparse import Sparse, end_line, put

LONGEST = cython.declare(
    cython.double, 0.9
)  # the length of a cycle below 1 is twice the violation of its cut
EDGE_LENGTH = cython.declare(cython.double, 0.005)  # added to each, so that cuts have few rows
MOST_EDGES = cython.declare(cython.int, 200)  # of a cycle: LONGEST / EDGE_LENGTH is less
MOST_USES = cython.declare(cython.int, 2)  # a node on this many cycles of a round starts no other
NODE_PRICE = cython.declare(Price, 60)  # the work of taking one node from the heap


@cython.final
@cython.cclass
class OddCycles:
    """The {0, 1/2} cuts of Caprara and Fischetti (1996).

    A row is an edge between its two odd columns that are farthest from their bounds. Its length is its slack
    and the distances of its other odd columns. The rows of a cycle add up to even coefficients, so it gives a
    cut if their sides add up to an odd number. Each node is there twice, once for each
    parity of the path to it.
    """

    relaxation: Relaxation
    rounding: Rounding
    store: Store
    arena: Arena
    ends: Sparse  # by row: its two nodes, each with the edge's length, or nothing
    edges: Sparse  # the transpose
    is_odd: Ints  # by row
    heap: Heap  # its scores are distances, negated
    came_by: Ints  # by node and parity: the last row of the shortest path
    reached: Ints
    uses: Ints  # by node
    start: cython.int

    def __init__(self, relaxation: Relaxation, rounding: Rounding) -> None:
        self.relaxation, self.rounding, self.store, self.arena = (
            relaxation,
            rounding,
            relaxation.store,
            Arena(),
        )
        nodes, rows, arena = relaxation.n_columns + 1, relaxation.pool.n_stated, self.arena
        self.ends, self.edges, self.is_odd = Sparse(rows), Sparse(nodes), arena.ints(rows)
        self.heap.scores, self.heap.places, self.heap.items = (
            arena.doubles(2 * nodes),
            arena.ints(2 * nodes),
            arena.ints(2 * nodes + 1),
        )
        self.came_by, self.reached, self.uses = (
            arena.ints(2 * nodes),
            arena.ints(2 * nodes),
            arena.ints(nodes),
        )
        for k in range(2 * nodes):
            self.heap.scores[k] = -INFINITY

    def separate(self, end: i64) -> None:
        """Add cuts to the rounding's `found`, until the store's work reaches `end`."""
        nodes = self.relaxation.n_columns + 1
        self.ends.clear()
        for index in range(self.relaxation.pool.n_stated):
            self.add_edge(index)
        self.edges.transpose(self.ends, nodes)
        for node in range(nodes):
            self.uses[node] = 0
        for _ in range(nodes):
            self.start = (self.start + 1) % nodes
            if self.store.work > end:
                break
            if (
                self.edges.start[self.start + 1] - self.edges.start[self.start] > 1
                and self.uses[self.start] < MOST_USES
            ):
                self.search_from(self.start)

    @cython.cfunc
    def add_edge(self, index: cython.int) -> cython.int:
        """The last node stands in for an end that is no column."""
        rows, point, nothing = self.relaxation.pool.rows, self.relaxation.point, self.relaxation.n_columns
        row = rows.items + index
        total = activity(rows, row, point)
        from_above: cython.bint = row.high - total < total - row.low
        length: cython.double = max(row.high - total if from_above else total - row.low, 0.0) + EDGE_LENGTH
        parity: i64 = row.high if from_above else row.low
        first: cython.int = nothing
        second: cython.int = nothing
        farthest, next_farthest = 1e-6, 1e-6
        for k in range(row.start, row.start + row.count if length < LONGEST else 0):
            if rows.terms[k].coeff & 1:
                j = rows.terms[k].column
                column = rows.columns + j
                is_high: cython.bint = 2 * point[j] > column.root_low + column.root_high
                distance: cython.double = (
                    column.root_high - point[j] if is_high else point[j] - column.root_low
                )
                parity ^= column.root_high if is_high else column.root_low
                length += min(distance, next_farthest)
                if distance > farthest:
                    first, second, farthest, next_farthest = j, first, distance, farthest
                elif distance > next_farthest:
                    second, next_farthest = j, distance
        self.is_odd[index] = parity & 1
        if length < LONGEST and first != second:
            self.ends.reserve(2)
            put(self.ends, first, length)
            put(self.ends, second, length)
        end_line(self.ends)
        return self.store.spend(20 + 4 * row.count)

    @cython.cfunc
    def search_from(self, source: cython.int) -> cython.int:
        """Dijkstra's search, from the even copy of a node to the odd one."""
        heap, scores, edges = cython.address(self.heap), self.heap.scores, self.edges
        count: cython.int = 1
        self.reached[0], scores[2 * source] = 2 * source, 0
        insert(heap, 2 * source)
        while heap.count:
            node = take_top(heap)
            if scores[2 * source + 1] >= scores[node] - EDGE_LENGTH:
                continue
            for k in range(edges.start[node >> 1], edges.start[(node >> 1) + 1]):
                index, score = edges.entries[k].index, scores[node] - edges.entries[k].value
                other = self.across(index, node)
                if score > max(scores[other], -LONGEST):
                    if scores[other] == -INFINITY:
                        self.reached[count] = other
                        count += 1
                    scores[other], self.came_by[other] = score, index
                    if heap.places[other]:
                        rise(heap, other)
                    else:
                        insert(heap, other)
            self.store.spend(NODE_PRICE + 10 * (edges.start[(node >> 1) + 1] - edges.start[node >> 1]))
        if scores[2 * source + 1] > -INFINITY:
            self.cut(source)
        for k in range(count):
            scores[self.reached[k]] = -INFINITY
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def across(self, index: cython.int, node: cython.int) -> cython.int:
        pair = self.ends.entries + self.ends.start[index]
        return 2 * (pair[0].index + pair[1].index - (node >> 1)) + ((node & 1) ^ self.is_odd[index])

    @cython.cfunc
    def cut(self, source: cython.int) -> cython.int:
        rounding, rows = self.rounding, self.relaxation.pool.rows
        rounding.begin()
        node: cython.int = 2 * source + 1
        reach = 0.0
        for _ in range(MOST_EDGES):
            if node == 2 * source:
                rounding.shift_columns()
                return rounding.round_by(2)
            row = rows.items + self.came_by[node]
            reach += row.reach
            if reach > 2.0**56:
                break
            total = activity(rows, row, self.relaxation.point)
            rounding.add_row(self.came_by[node], 1 if row.high - total < total - row.low else -1)
            self.uses[node >> 1] += 1
            node = self.across(self.came_by[node], node)
        return False
