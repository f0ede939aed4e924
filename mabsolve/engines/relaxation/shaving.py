"""A destructive bound: a cost is out of reach if propagation refutes it, or it overloads a resource.

As in Klein and Scholl (1999). It bounds a makespan, for which the rows of a relaxation are weak.
"""

from collections.abc import Sequence

from mabsolve.heuristics import Context
from mabsolve.lowering.builder import Resource
from mabsolve.propagation.store import Store

WINDOW_STARTS = 8
"""How many of a resource's earliest starts are tried as the start of a window."""
TASK_PRICE = 2500
"""The work of one task in one check."""


def is_overloaded(store: Store, resource: Resource) -> bool:
    """Whether the tasks that lie within some window need more than its length times the capacity."""
    store.spend(TASK_PRICE * len(resource.tasks))
    capacity = 1 if resource.capacity is None else store.bounds(resource.capacity)[1]
    windows = []
    for position, task in enumerate(resource.tasks):
        (earliest, latest), (shortest, longest) = store.bounds(task.start), store.bounds(task.length)
        height = 1 if resource.heights is None else store.bounds(resource.heights[position])[0]
        if shortest > 0 and height > 0:
            end = latest + longest if task.end == task.start else store.bounds(task.end)[1]
            windows.append((end, earliest, shortest * height))
    windows.sort()
    starts = sorted({earliest for _, earliest, _ in windows})
    for start in starts[:: 1 + len(starts) // WINDOW_STARTS]:
        energy = 0
        for end, earliest, own in windows:
            if earliest >= start and (energy := energy + own) > capacity * (end - start):
                return True
    return False


def shave_objective(context: Context, resources: Sequence[Resource], most_work: int) -> bool:
    """At a propagated root, bisect the objective's range. Return False if nothing is left to search."""
    network, store, x, minimize = context.network, context.store, context.objective, context.minimize
    (low, high), end = store.bounds(x), store.work + most_work
    while low <= high and store.work < end:
        middle, (least, most) = (low + high) // 2, store.bounds(x)
        store.push()
        holds = store.restrict(x, *((least, middle) if minimize else (middle, most))) and network.propagate()
        holds = holds and not any(is_overloaded(store, resource) for resource in resources)
        store.pop()
        if not holds:
            if not store.restrict(x, *((middle + 1, most) if minimize else (least, middle - 1))):
                return bool(network.abandon())
            if not network.propagate_root():
                return False
        low, high = (low, middle - 1) if bool(holds) == minimize else (middle + 1, high)
    return True
