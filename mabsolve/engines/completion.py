"""Completing a solution: the values of the problem's variables determine those of lowering's helpers."""

from collections.abc import Iterator, Sequence

from mabsolve.propagation.network import Network


class Refused(RuntimeError):
    """Propagation failed on a known solution, which is a bug in a propagator or in lowering."""

    def __init__(self, message: str = "a fault in mabsolve made propagation refuse a solution") -> None:
        super().__init__(message)


def assign_all(network: Network, values: Sequence[int]) -> bool:
    """Fix every variable, in levels that the caller pops. Return False if the network refuses the values."""
    store = network.store
    store.push()
    if not (all(store.restrict(x, value, value) for x, value in enumerate(values)) and network.propagate()):
        return False
    # Propagation leaves few helpers open. Search those by bisection: `untried` has the upper halves.
    untried: list[tuple[int, int, int, int]] = []
    x = len(values)
    while (x := next((y for y in range(x, store.n_variables) if store.size(y) > 1), -1)) >= 0:
        low, high = store.bounds(x)
        untried.append((store.depth, x, (low + high) // 2 + 1, high))
        store.push()
        consistent = store.restrict(x, low, (low + high) // 2) and network.propagate()
        while not consistent:
            if not untried:
                return False
            depth, x, low, high = untried.pop()
            while store.depth > depth:
                store.pop()
            consistent = store.restrict(x, low, high) and network.propagate()
    return True


def completed(network: Network, values: Sequence[int]) -> list[int] | None:
    """Return the values of all variables, or None, and leave the network as it was."""
    store, depth = network.store, network.store.depth
    found = list(store.minima(store.n_variables)) if assign_all(network, values) else None
    while store.depth > depth:
        store.pop()
    return found


def report(network: Network, values: Sequence[int]) -> Iterator[None]:
    """Put a solution that was found elsewhere into the store, yield once, and return to the root."""
    if accepted := assign_all(network, values):
        yield
    while network.store.depth:
        network.store.pop()
    if not accepted:
        raise Refused
