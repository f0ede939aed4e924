"""Selectors that overrule another at times, and pass every event on to it."""

import cython
from cython.cimports.mabsolve.heuristics.ranking import best_candidate, draw_below
from cython.cimports.mabsolve.heuristics.selector import Selector, is_candidate
from cython.cimports.mabsolve.propagation.kernel import (
    Arena,
    Doubles,
    Ints,
    Longs,
    Var,
    Vars,
    contains,
    i64,
    next_random,
    u64,
)


@cython.cclass
class Wrapper(Selector):
    inner: Selector
    state: u64

    def __init__(self, inner: Selector) -> None:
        """`inner` has been started."""
        self.inner = inner
        self.needs_prunings = inner.needs_prunings

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(self, count: cython.int) -> cython.int:
        return draw_below(next_random(cython.address(self.state)), count)

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        return self.inner.score(x)

    @cython.ccall
    def on_run_start(self) -> cython.void:
        self.inner.on_run_start()

    @cython.ccall
    def on_run_end(self) -> cython.void:
        self.inner.on_run_end()

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.inner.on_assignment(x, value, consistent)

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.inner.on_refutation(x, value, consistent)

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        self.inner.on_conflict(constraint)


@cython.final
@cython.cclass
class Declared(Wrapper):
    """Shows the inner selector the problem's own variables alone, while one is unassigned."""

    chosen: Vars

    def setup(self) -> None:
        self.chosen = cython.cast(Vars, self.arena.block(self.store.n_variables * cython.sizeof(Var)))

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        context = self.context
        candidates, n_candidates = context.candidates, context.n_candidates
        count: cython.int = 0
        if context.n_declared < n_candidates:
            for x in range(context.n_declared):
                self.chosen[count] = self.store.variables + x
                count += is_candidate(context, x)
        elif context.n_declared < self.store.n_variables:
            for i in range(n_candidates):
                self.chosen[count] = candidates[i]
                count += candidates[i].id < context.n_declared
        if count:
            context.candidates, context.n_candidates = self.chosen, count
        try:
            return self.inner.select()
        finally:
            context.candidates, context.n_candidates = candidates, n_candidates


@cython.final
@cython.cclass
class Probe(Wrapper):
    def setup(self) -> None:
        self.state = self.context.random().getrandbits(64)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        return self.context.candidates[self.draw(self.context.n_candidates)].id


@cython.final
@cython.cclass
class Suspects:
    """The testing set of last-conflict reasoning."""

    arena: Arena
    members: Ints
    count: cython.int
    room: cython.int
    candidate: cython.int  # the latest refuted variable that is no member, or -1

    def __init__(self, room: int) -> None:
        self.arena = Arena()
        self.members = self.arena.ints(room)
        self.room = room
        self.candidate = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def note(self, x: cython.int) -> cython.void:
        """A decision on x is being undone."""
        if self.count == 0:
            self.members[0], self.count = x, 1
        elif self.count < self.room:
            for i in range(self.count):
                if self.members[i] == x:
                    return
            self.candidate = x


@cython.final
@cython.cclass
class LastConflicts(Wrapper):
    suspects: Suspects

    def __init__(self, inner: Selector, suspects: Suspects) -> None:
        Wrapper.__init__(self, inner)
        self.suspects = suspects

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        suspects = self.suspects
        for i in range(suspects.count):
            if is_candidate(self.context, suspects.members[i]):
                return suspects.members[i]
        x, suspects.candidate = suspects.candidate, -1
        if x >= 0 and is_candidate(self.context, x):
            suspects.members[suspects.count] = x
            suspects.count += 1
            return x
        suspects.count = 0
        return self.inner.select()

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        if not consistent:
            self.suspects.note(self.store.checked(x).id)
        self.inner.on_assignment(x, value, consistent)

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        if self.suspects.count:
            self.suspects.note(self.store.checked(x).id)
        self.inner.on_refutation(x, value, consistent)


@cython.final
@cython.cclass
class ConflictOrder(Wrapper):
    dates: Doubles  # by variable: the last conflict that a decision on it met, or 0
    conflicts: cython.double

    def setup(self) -> None:
        self.dates = self.arena.doubles(self.store.n_variables)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        x = best_candidate(self.context, self.dates, False)
        return x if self.dates[x] else self.inner.select()

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        self.conflicts += 1
        if self.context.decided >= 0:
            self.dates[self.context.decided] = self.conflicts
        self.inner.on_conflict(constraint)


CONTIGUOUS = cython.declare(cython.int, 1)
CONNECTED = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Neighbourhood(Wrapper):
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
    run: i64
    freed: Longs  # by variable: the last run that left it free
    reached: Longs  # by variable: the last run that put it in the frontier
    crossed: Longs  # by constraint: the last run that went through it
    frontier: Ints

    def __init__(self, inner: Selector, shapes: list[int], keep: float, step: float) -> None:
        Wrapper.__init__(self, inner)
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
        self.floor, self.exhausted = -1, False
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
        self.free_shares[self.turn] = max(self.free_shares[self.turn], 1.0 / count)
        n_free = min(cython.cast(cython.int, self.free_shares[self.turn] * count + 0.5), count)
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
                # A constraint wider than the neighbourhood, such as the objective, joins all to all.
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
        # None is tried again after a backtrack, so an exhausted neighbourhood widens as the run goes on.
        while self.next_kept < self.n_kept:
            x = self.kept[self.next_kept]
            if is_candidate(self.context, x) and contains(
                self.store.variables + x, self.context.incumbent[x]
            ):
                return x
            self.next_kept += 1
        if self.floor < 0:
            self.floor = self.store.depth
        return self.inner.select()

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.exhausted |= self.store.depth <= self.floor
        self.inner.on_assignment(x, value, consistent)

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.exhausted |= self.store.depth - (not consistent) < self.floor
        self.inner.on_refutation(x, value, consistent)

    @cython.ccall
    def on_run_end(self) -> cython.void:
        if self.turn >= 0:
            share = self.free_shares[self.turn]
            too_small = self.exhausted or self.floor < 0
            self.free_shares[self.turn] = min(share * self.step, 1.0) if too_small else share / self.step
        self.inner.on_run_end()
