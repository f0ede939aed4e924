"""The shapes of neighbourhood that follow a schedule or a route."""

from typing import Any

import cython
from cython.cimports.libc.stdlib import qsort
from cython.cimports.mabsolve.engines.neighbourhoods.shape import Shape
from cython.cimports.mabsolve.engines.neighbourhoods.twin import Twin
from cython.cimports.mabsolve.propagation.kernel import Ints, Longs, i64

FIELDS = cython.declare(cython.int, 5)  # of one task


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def least_pair_first(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    a, b = cython.cast(Longs, first), cython.cast(Longs, second)
    return (a[0] > b[0]) - (a[0] < b[0]) if a[0] != b[0] else (a[1] > b[1]) - (a[1] < b[1])


@cython.cclass
class TimeWindow(Shape):
    """Frees the tasks that start in a window of time. The others may move, but keep their order.

    On each resource, a task follows those that hand it its units: a partial order schedule, as in Godard,
    Laborie and Nuijten (2005). An optional task that is kept stays present.
    """

    starts: Ints  # the distinct ones
    n_starts: cython.int
    tasks: Ints  # of each resource in turn: the start, length, end, height and presence, with -1 for 1
    firsts: Ints  # by resource: its first task
    capacities: Ints
    setups: Longs  # the matrices of the resources, row by row
    first_setups: Longs  # by resource: where its matrix begins, or -1
    n_resources: cython.int
    by_start: Longs  # pairs of a time and a task
    by_end: Longs

    def __init__(self, twin: Twin, layout: Any) -> None:
        Shape.__init__(self, twin, layout)
        tasks: list[int] = []
        setups: list[int] = []
        firsts, first_setups = [0], []
        for resource in layout.resources:
            ones = [-1] * len(resource.tasks)
            for task, *more in zip(
                resource.tasks, resource.heights or ones, resource.present or ones, strict=True
            ):
                tasks += [*task, *more]
            firsts.append(len(tasks) // FIELDS)
            first_setups.append(len(setups) if resource.setups else -1)
            setups += resource.setups
        self.setups, self.first_setups = self.arena.longs_of(setups), self.arena.longs_of(first_setups)
        starts = sorted(set(tasks[::FIELDS]))
        self.starts, self.n_starts = self.arena.ints_of(starts), len(starts)
        self.tasks, self.firsts = self.arena.ints_of(tasks), self.arena.ints_of(firsts)
        self.capacities = self.arena.ints_of(
            [-1 if one.capacity is None else one.capacity for one in layout.resources]
        )
        self.n_resources = len(layout.resources)
        self.by_start, self.by_end = self.arena.longs(2 * firsts[-1]), self.arena.longs(2 * firsts[-1])

    def size(self) -> int:
        return self.n_starts

    @cython.cfunc
    @cython.exceptval(check=False)
    def sort(self, pairs: Longs, count: i64) -> cython.void:
        qsort(pairs, count, 16, least_pair_first)
        self.twin.store.work += 80 * count

    def choose(self, count: cython.int) -> None:
        twin, pairs = self.twin, self.by_start
        for i in range(self.n_starts):
            pairs[2 * i], pairs[2 * i + 1] = twin.current[self.starts[i]], self.starts[i]
        self.sort(pairs, self.n_starts)
        first = min(max(twin.draw(self.n_starts) - count // 2, 0), self.n_starts - count)
        for i in range(first, first + count):
            twin.free(pairs[2 * i + 1])

    @cython.cfunc
    @cython.exceptval(check=False)
    def amount(self, x: cython.int) -> i64:
        return 1 if x < 0 else self.twin.current[x]

    @cython.cfunc
    @cython.exceptval(check=False)
    def setup(self, resource: cython.int, before: i64, after: i64) -> i64:
        first, matrix = self.firsts[resource], self.first_setups[resource]
        row = (before - first) * (self.firsts[resource + 1] - first)
        return 0 if matrix < 0 else self.setups[matrix + row + after - first]

    @cython.cfunc
    def chain(self, resource: cython.int) -> cython.int:
        """Hand the units on, those that were released first before the others."""
        twin, current, variables = self.twin, self.twin.current, self.twin.store.variables
        count: cython.int = 0
        for k in range(self.firsts[resource], self.firsts[resource + 1]):
            task = self.tasks + FIELDS * k
            if twin.freed_in[task[0]] != twin.number and current[task[1]] > 0 and self.amount(task[3]) > 0:
                self.by_start[2 * count] = current[task[0]]
                self.by_end[2 * count] = current[task[0]] + current[task[1]]
                self.by_start[2 * count + 1] = self.by_end[2 * count + 1] = k
                count += 1
                if task[4] >= 0:
                    twin.keep(task + 4, 1)
        self.sort(self.by_start, count)
        self.sort(self.by_end, count)
        giver: Ints = cython.NULL
        spare, released = self.amount(self.capacities[resource]), 0
        for i in range(count):
            task = self.tasks + FIELDS * self.by_start[2 * i + 1]
            wanted = self.amount(task[3])
            while wanted:
                if not spare:
                    giver = self.tasks + FIELDS * self.by_end[2 * released + 1]
                    spare = self.amount(giver[3])
                    released += 1
                if giver:
                    gap: i64 = current[giver[1]] if giver[2] == giver[0] else 0
                    gap += self.setup(resource, self.by_end[2 * released - 1], self.by_start[2 * i + 1])
                    twin.order.add(variables + giver[2], gap, variables + task[0])
                taken = min(wanted, spare)
                wanted, spare = wanted - taken, spare - taken
        return 0

    def keep_rest(self) -> bool:
        twin = self.twin
        twin.store.cause = -1
        for resource in range(self.n_resources):
            self.chain(resource)
        twin.store.cause = twin.order.id
        return bool(twin.network.propagate() if twin.order.propagate(twin.store) else twin.network.abandon())


@cython.cclass
class RouteSegments(Shape):
    """Frees the successors along a few stretches of the routes, and keeps the other successors."""

    successors: Ints
    offsets: Longs  # by node: what turns the value of its successor into a position here
    count: cython.int
    distinct: cython.int

    def __init__(self, twin: Twin, layout: Any) -> None:
        Shape.__init__(self, twin, layout)
        successors: list[int] = []
        offsets: list[int] = []
        for route in layout.routes:
            offsets += [len(successors) - route.start] * len(route.successors)
            successors += route.successors
        self.successors, self.offsets = self.arena.ints_of(successors), self.arena.longs_of(offsets)
        self.count, self.distinct = len(successors), len(set(successors))

    def size(self) -> int:
        return self.distinct

    def choose(self, count: cython.int) -> None:
        twin = self.twin
        longest = 1 + count // (2 + twin.draw(3))
        while twin.n_freed < count:
            node = twin.draw(self.count)
            for _ in range(min(longest, count - twin.n_freed)):
                twin.free(self.successors[node])
                node = twin.current[self.successors[node]] + self.offsets[node]

    def keep_rest(self) -> bool:
        self.twin.keep(self.successors, self.count)
        return bool(self.twin.network.propagate())
