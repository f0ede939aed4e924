"""Large neighbourhood search."""

from dataclasses import KW_ONLY
from typing import Literal

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector, is_candidate
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.kernel import Doubles, Ints, Longs, Price, contains, i64

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_number
from mabsolve.heuristics.machinery.settings import require_choice
from mabsolve.heuristics.machinery.wrapper import Wrapper

_SHAPES = ("random", "contiguous", "connected")
CONTIGUOUS = cython.declare(cython.int, 1)
CONNECTED = cython.declare(cython.int, 2)

VARIABLE_PRICE = cython.declare(Price, 30)  # each variable, when the kept ones are drawn


@immutable_with_own_repr
class LargeNeighbourhood(Wrapper):
    """Once an optimisation has a solution, begin each run by giving some variables their values in it.

    The values come from the arm's solution saving. They are ordinary decisions, so the search stays complete.
    After Shaw (1998). For an engine that searches many neighbourhoods in one run, see `Neighbourhood`.

    Attributes:
        heuristic: The ordering that chooses among the variables left free.
        shape: Which are left free: "random", "contiguous" in the order of declaration, "connected" by
            constraints, or "mixed" for each in turn.
        keep: The share of the declared variables that keep their values at first.
        step: The share left free is multiplied by this after a run that exhausts its neighbourhood, and
            divided by it after one that does not.
    """

    _: KW_ONLY
    shape: Literal["random", "contiguous", "connected", "mixed"] = "mixed"
    keep: float = 0.8
    step: float = 1.15

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice(self, "shape", (*_SHAPES, "mixed"))
        require_number("LargeNeighbourhood: keep", self.keep, 0, 1)
        require_number("LargeNeighbourhood: step", self.step, 1)

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        shapes = [number for number, shape in enumerate(_SHAPES) if self.shape in (shape, "mixed")]
        return LargeNeighbourhoodSelector(self.heuristic.start(context), shapes, self.keep, self.step)


@cython.final
@cython.cclass
class LargeNeighbourhoodSelector(WrapperSelector):
    """Begins each run with the kept variables, which solution saving gives their best values."""

    shapes: Ints  # taken in turn
    n_shapes: cython.int
    free_shares: Doubles  # one for each of those
    step: cython.double
    turn: cython.int  # this run's position in `shapes`, or -1 before the first solution
    kept: Ints
    n_kept: cython.int
    next_kept: cython.int
    floor: cython.int  # the store's depth once all are kept, or -1 until then
    exhausted: cython.bint
    completed: cython.bint  # whether this run has got past the last kept variable
    last_depth: cython.int  # of the latest selection
    run: i64
    freed: Longs  # by variable: the last run that left it free
    reached: Longs  # by variable: the last run that put it in the frontier
    crossed: Longs  # by constraint: the last run that went through it
    frontier: Ints

    def __init__(self, inner: Selector, shapes: list[int], keep: float, step: float) -> None:
        WrapperSelector.__init__(self, inner)
        self.bind(inner.context)
        n = self.store.n_variables
        self.shapes, self.n_shapes = self.arena.ints_of(shapes), len(shapes)
        self.free_shares = self.arena.doubles(self.n_shapes)
        for i in range(self.n_shapes):
            self.free_shares[i] = 1.0 - keep
        self.step = step
        self.turn = -1
        self.kept, self.frontier = self.arena.ints(n), self.arena.ints(n)
        self.freed, self.reached = self.arena.longs(n), self.arena.longs(n)
        self.crossed = self.arena.longs(self.network.n_constraints)
        self.state = self.context.random().getrandbits(64)

    @property
    def kept_shares(self) -> list[float]:
        return [1.0 - self.free_shares[i] for i in range(self.n_shapes)]

    @cython.ccall
    def on_run_start(self) -> cython.void:
        self.n_kept = self.next_kept = 0
        self.floor, self.exhausted, self.completed, self.last_depth = -1, False, False, 0
        if self.context.has_incumbent:
            self.turn = (self.turn + 1) % self.n_shapes
            self.choose_kept()
        self.inner.on_run_start()

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose_kept(self) -> cython.void:
        kept = self.kept
        count: cython.int = 0
        for x in range(self.context.n_declared):
            if self.store.variables[x].size > 1 and self.store.variables[x].slot >= 0:
                kept[count] = x
                count += 1
        if count == 0:
            return
        self.run += 1
        self.store.work += VARIABLE_PRICE * cython.cast(i64, count)
        self.free_shares[self.turn] = max(self.free_shares[self.turn], 1.0 / count)
        n_free: cython.int = min(cython.cast(cython.int, self.free_shares[self.turn] * count + 0.5), count)
        shape, first = self.shapes[self.turn], self.draw(count)
        if shape == CONTIGUOUS:
            for i in range(n_free):
                self.freed[kept[(first + i) % count]] = self.run
        for i in range(count):
            j = i + self.draw(count - i)
            kept[i], kept[j] = kept[j], kept[i]
        if shape == CONNECTED:
            self.grow(n_free)
        elif shape != CONTIGUOUS:
            for i in range(n_free):
                self.freed[kept[i]] = self.run
        for i in range(count):
            if self.freed[kept[i]] != self.run:
                kept[self.n_kept] = kept[i]
                self.n_kept += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def grow(self, n_free: cython.int) -> cython.void:
        """Free variables that constraints join, from seeds taken in the order of `kept`."""
        network, frontier = self.network, self.frontier
        size: cython.int = 0
        seed: cython.int = 0
        missing = n_free
        while missing:
            if size:
                j = self.draw(size)
                size -= 1
                x, frontier[j] = frontier[j], frontier[size]
            else:
                while self.reached[self.kept[seed]] == self.run:
                    seed += 1
                x = self.kept[seed]
                self.reached[x] = self.run
            if x < self.context.n_declared and self.store.variables[x].slot >= 0:
                self.freed[x] = self.run
                missing -= 1
            for i in range(network.links_start[x], network.links_start[x + 1]):
                c = network.link_constraint[network.links[i]]
                first, end = network.scope_start[c], network.scope_start[c + 1]
                # Skip a constraint wider than the neighbourhood: it would make all variables adjacent.
                if self.crossed[c] == self.run or end - first > max(n_free, 3):
                    continue
                self.crossed[c] = self.run
                for k in range(first, end):
                    y = network.link_variable[k]
                    if self.reached[y] != self.run and self.store.variables[y].size > 1:
                        self.reached[y] = self.run
                        frontier[size] = y
                        size += 1

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        # A kept value that a backtrack undoes is not tried again, so an exhausted neighbourhood widens.
        # Under learning, a backjump or a restart also undoes values that are not at fault: try those again.
        depth = self.store.depth
        if self.store.learning and depth <= self.last_depth and (self.floor < 0 or depth <= self.floor):
            self.next_kept, self.floor = 0, -1
        self.last_depth = depth
        while self.next_kept < self.n_kept:
            x = self.kept[self.next_kept]
            if is_candidate(self.context, x) and contains(
                self.store.variables + x, self.context.incumbent[x]
            ):
                return x
            self.next_kept += 1
        if self.floor < 0:
            self.floor, self.completed = depth, True
        return self.inner.select()

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.exhausted |= self.store.depth <= self.floor
        self.inner.on_assignment(x, value, consistent)

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.exhausted |= not self.store.learning and self.store.depth - (not consistent) < self.floor
        self.inner.on_refutation(x, value, consistent)

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        if self.store.learning and self.completed:
            self.exhausted |= self.floor < 0 or self.store.depth <= self.floor
        self.inner.on_conflict(constraint)

    @cython.ccall
    def on_run_end(self) -> cython.void:
        if self.turn >= 0:
            share = self.free_shares[self.turn]
            too_small = self.exhausted or not self.completed
            self.free_shares[self.turn] = min(share * self.step, 1.0) if too_small else share / self.step
        self.inner.on_run_end()
