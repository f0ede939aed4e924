"""Tasks and boxes that may not overlap."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    BOUNDS,
    LAST,
    LIMIT,
    MAX,
    MIN,
    Ints,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Vars,
    assign,
    contains,
    i64,
    overdue,
    set_min,
)
from cython.cimports.mabsolve.propagation.propagators.pacing import Pace, is_due, paced
from cython.cimports.mabsolve.propagation.propagators.tasks import (
    Task,
    Tasks,
    earliest_end,
    end_by,
    latest_end,
    precede,
    read_task,
    refute_precedence,
    sort_by,
)

from mabsolve.propagation.forms import Form, precedes

PAIR_PRICE = cython.declare(Price, 6)  # each pair of tasks, in one pass of edge finding


@cython.cfunc
def task_order(first: Tasks, second: Tasks) -> Form:
    return precedes(first.end.id, first.offset, second.start.id)


@cython.final
@cython.cclass
class TaskOrder(Propagator):
    """scope is the starts, positive lengths and ends of two tasks, then whether they come in that order."""

    tasks: Tasks

    def __init__(self, store: Store, scope: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        self.tasks = cython.cast(Tasks, store.arena.block(2 * cython.sizeof(Task)))
        self.watch_fixed(store, self.scope[6])
        for i in range(2):
            read_task(self.tasks + i, self.scope[i], self.scope[2 + i], self.scope[4 + i])
            self.watch(store, self.tasks[i].start, MAX)
            self.watch(store, self.tasks[i].end, MIN)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        first, second, order = self.tasks, self.tasks + 1, self.scope[6]
        if earliest_end(first) > second.start.max and not assign(store, order, 0):
            return False
        if earliest_end(second) > first.start.max and not assign(store, order, 1):
            return False
        if order.size > 1:
            return True
        if order.min == 0:
            first, second = second, first
        return precede(store, first, second) and (latest_end(first) > second.start.min or self.retire(store))

    def limits(self, x: cython.int) -> list[list[Form]]:
        order = self.scope[6]
        return [[task_order(self.tasks + 1 - order.min, self.tasks + order.min)]] if order.size == 1 else []

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        first, second, order = self.tasks, self.tasks + 1, self.scope[6]
        return (past.refute_value(order, 1) or refute_precedence(past, first, second)) and (
            past.refute_value(order, 0) or refute_precedence(past, second, first)
        )


@cython.final
@cython.cclass
class EdgeFinding(Propagator):
    """scope is the starts, positive lengths and ends of a machine's tasks, and if `optional` their presences.

    It adds to the pairwise constraints the overload check, edge finding (Nuijten, 1994) and detectable
    precedences (Vilím, 2004), in both directions of time. The passes are quadratic, so they are paced.
    """

    count: cython.int
    tasks: Tasks
    release: Longs  # by task, in the direction of the pass
    deadline: Longs
    orders: Ints  # by release, for each direction
    releases: Longs  # by rank in that order
    deadlines: Longs
    lengths: Longs
    pushed: Longs
    ranked: Ints  # likewise: the task. Only those that are known to be present have a rank
    n_ranked: cython.int
    present: Vars
    pace: Pace

    def __init__(self, store: Store, scope: Sequence[int], optional: bool = False) -> None:
        Propagator.__init__(self, store, scope)
        n = self.count = self.arity // (4 if optional else 3)
        if optional:
            self.present = self.scope + 3 * n
        self.tasks = cython.cast(Tasks, store.arena.block(n * cython.sizeof(Task)))
        self.release = store.arena.longs(6 * n)
        self.deadline, self.releases, self.deadlines = (
            self.release + n,
            self.release + 2 * n,
            self.release + 3 * n,
        )
        self.lengths, self.pushed = self.release + 4 * n, self.release + 5 * n
        self.orders, self.ranked = store.arena.ints(2 * n), store.arena.ints(n)
        self.priority = LAST
        for i in range(n):
            task = self.tasks + i
            read_task(task, self.scope[i], self.scope[n + i], self.scope[2 * n + i])
            self.orders[i] = self.orders[n + i] = i
            self.watch(store, task.start, BOUNDS)
            if task.end != task.start:
                self.watch(store, task.end, BOUNDS)
                self.watch(store, task.length, MIN)
            if optional:
                self.watch(store, self.present[i], MIN)

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_edges(self, end: i64) -> cython.bint:
        """Push each task that cannot end by `end` along with those that must. Return False on an overload."""
        releases, deadlines, lengths = self.releases, self.deadlines, self.lengths
        work: i64 = 0
        finish: i64 = -LIMIT
        for i in range(self.n_ranked - 1, -1, -1):
            if deadlines[i] <= end:
                work += lengths[i]
                finish = max(finish, releases[i] + work)
        if finish > end:
            return False
        earlier: i64 = -LIMIT
        for i in range(self.n_ranked):
            if deadlines[i] <= end:
                earlier = max(earlier, releases[i] + work)
                work -= lengths[i]
            elif max(earlier, releases[i] + work) + lengths[i] > end:
                self.pushed[i] = max(self.pushed[i], finish)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def filter(self, store: Store, mirrored: cython.bint) -> cython.bint:
        n, order = self.count, self.orders + (self.count if mirrored else 0)
        releases, deadlines, lengths = self.releases, self.deadlines, self.lengths
        for i in range(n):
            start, end = self.tasks[i].start.min, latest_end(self.tasks + i)
            self.release[i], self.deadline[i] = -end if mirrored else start, -start if mirrored else end
        sort_by(order, self.release, n)
        self.n_ranked = 0
        for i in range(n):
            if not self.present or self.present[order[i]].min:
                self.ranked[self.n_ranked] = order[i]
                self.n_ranked += 1
        n, order = self.n_ranked, self.ranked
        for i in range(n):
            releases[i] = self.pushed[i] = self.release[order[i]]
            deadlines[i], lengths[i] = self.deadline[order[i]], self.tasks[order[i]].length.min
        for i in range(n):
            if overdue(store, PAIR_PRICE * n) or not self.find_edges(deadlines[i]):
                return False
            finish: i64 = -LIMIT
            for j in range(n):
                if j != i and deadlines[j] - lengths[j] < releases[i] + lengths[i]:
                    finish = max(finish, releases[j]) + lengths[j]
            self.pushed[i] = max(self.pushed[i], finish)
        for i in range(n):
            task = self.tasks + order[i]
            if not (
                end_by(store, task, -self.pushed[i])
                if mirrored
                else set_min(store, task.start, self.pushed[i])
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if not is_due(cython.address(self.pace)):
            return True
        clock = store.clock
        consistent = self.filter(store, False) and self.filter(store, True)
        return paced(cython.address(self.pace), consistent, store.clock != clock)

    @cython.cfunc
    @cython.exceptval(check=False)
    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        return False


@cython.final
@cython.cclass
class Boxes(Propagator):
    """scope is the starts, lengths and ends of the sides, box by box.

    A box that changes is held against each other one, and two that can be apart in one way only are put so.
    If `zero_ignored`, a side of 0 is one more way. Without `quadratic`, a box is held against the others only
    once it is anchored, so that pushing all the loose ones stays linear.
    """

    count: cython.int
    dimensions: cython.int
    sides: Tasks
    zero_ignored: cython.bint
    quadratic: cython.bint

    def __init__(
        self, store: Store, scope: Sequence[int], dimensions: int, zero_ignored: bool, quadratic: bool = True
    ) -> None:
        Propagator.__init__(self, store, scope)
        n = self.arity // 3
        self.dimensions, self.zero_ignored, self.quadratic = dimensions, zero_ignored, quadratic
        self.count = n // self.dimensions
        self.sides = cython.cast(Tasks, store.arena.block(n * cython.sizeof(Task)))
        for i in range(n):
            side = self.sides + i
            read_task(side, self.scope[i], self.scope[n + i], self.scope[2 * n + i])
            self.watch(store, side.start, BOUNDS, i // self.dimensions)
            if side.end != side.start:
                self.watch(store, side.end, BOUNDS, i // self.dimensions)
                self.watch(store, side.length, BOUNDS, i // self.dimensions)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def vanishing(self, box: Tasks, known: Var) -> Var:
        """Return a length of the box, other than `known`, that may be 0; or NULL."""
        for d in range(self.dimensions):
            if box[d].length != known and contains(box[d].length, 0):
                return box[d].length
        return cython.cast(Var, cython.NULL)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def separate(self, store: Store, one: Tasks, other: Tasks) -> cython.bint:
        chosen: cython.int = -1
        for d in range(self.dimensions):
            if earliest_end(one + d) <= other[d].start.max or earliest_end(other + d) <= one[d].start.max:
                if chosen >= 0:
                    return True
                chosen = d
        if self.zero_ignored:
            length = self.vanishing(one, cython.NULL)
            if not length:
                length = self.vanishing(other, cython.NULL)
            if length:
                if chosen >= 0 or self.vanishing(one, length) or self.vanishing(other, length):
                    return True
                return assign(store, length, 0)
        if chosen < 0:
            return False
        one, other = one + chosen, other + chosen
        if earliest_end(one) > other.start.max:
            return precede(store, other, one)
        if earliest_end(other) > one.start.max:
            return precede(store, one, other)
        return store.remove_range(
            one.start, other.start.max - one.length.min + 1, earliest_end(other) - 1
        ) and store.remove_range(other.start, one.start.max - other.length.min + 1, earliest_end(one) - 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_anchored(self, box: Tasks) -> cython.bint:
        """Whether a side is fixed or has a compulsory part, and at most one side has neither."""
        count: cython.int = 0
        for d in range(self.dimensions):
            count += box[d].start.size == 1 or box[d].start.max < earliest_end(box + d)
        return count >= max(self.dimensions - 1, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        box = self.sides + tag * self.dimensions
        if not (self.quadratic or self.is_anchored(box)):
            return True
        if overdue(store, self.arity):
            return False
        for j in range(self.count):
            if j != tag and not self.separate(store, box, self.sides + j * self.dimensions):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        i: cython.int = 0
        while i < self.count and self.react(store, i):
            i += 1
        return i == self.count

    def limits(self, x: cython.int) -> list[list[Form]]:
        limits = []
        for i in range(self.count * self.dimensions):
            if x != self.sides[i].start.id and x != self.sides[i].end.id:
                continue
            box = self.sides + (i - i % self.dimensions)
            for j in range(self.count):
                other = self.sides + j * self.dimensions
                if other == box or (
                    self.zero_ignored
                    and (self.vanishing(box, cython.NULL) or self.vanishing(other, cython.NULL))
                ):
                    continue
                orders = []
                for d in range(self.dimensions):
                    if earliest_end(box + d) <= other[d].start.max:
                        orders.append(task_order(box + d, other + d))
                    if earliest_end(other + d) <= box[d].start.max:
                        orders.append(task_order(other + d, box + d))
                limits.append(orders)
        return limits

    @cython.cfunc
    @cython.exceptval(check=False)
    def must_overlap(self, past: Past, one: Tasks, other: Tasks) -> cython.bint:
        start = past.count
        for d in range(self.dimensions):
            if not (
                refute_precedence(past, one + d, other + d) and refute_precedence(past, other + d, one + d)
            ) or (
                self.zero_ignored
                and not (past.refute_value(one[d].length, 0) and past.refute_value(other[d].length, 0))
            ):
                past.count = start
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        for i in range(self.count * self.dimensions):
            side = self.sides + i
            if side.start == past.trigger or side.end == past.trigger or side.length == past.trigger:
                box = side - i % self.dimensions
                for j in range(self.count):
                    other = self.sides + j * self.dimensions
                    if other != box and self.must_overlap(past, box, other):
                        return True
        return False
