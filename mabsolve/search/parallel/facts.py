"""Exchanging root domains and learnt clauses between workers. A fact is a domain that has shrunk."""

from typing import Any

import cython
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Longs, Store, next_value, remove
from cython.cimports.mabsolve.propagation.network import Network

MOST_LISTED = cython.declare(cython.int, 256)  # a domain with more values is sent as its bounds alone
IMPORTED_GLUE = 3
"""The glue of another worker's clause. It is in the tier that is kept for as long as it is used."""


@cython.final
@cython.cclass
class Root:
    network: Network
    store: Store
    arena: Arena
    told: Longs  # by variable: the size of its domain when it was last sent to the other workers

    def __init__(self, network: Network) -> None:
        self.network, self.store, self.arena = network, network.store, Arena()
        self.told = self.arena.longs(self.store.n_variables)
        for x in range(self.store.n_variables):
            self.told[x] = self.store.variables[x].size

    def new_facts(self) -> list[Any]:
        """Return, for each domain that has shrunk: the variable, its bounds, and its values or None."""
        facts = []
        for i in range(self.store.n_variables):
            x = self.store.variables + i
            if x.size < self.told[i]:
                self.told[i] = x.size
                listed: cython.bint = x.size <= min(x.max - x.min, MOST_LISTED)
                facts.append((i, x.min, x.max, set(self.store.values(i)) if listed else None))
        return facts

    def take_facts(self, facts: list[Any]) -> bool:
        """Narrow the root by another worker's facts. Return False if nothing is left to search."""
        store = self.store
        for i, low, high, values in facts:
            x = store.checked(i)
            was_told: cython.bint = self.told[x.id] == x.size
            if not store.restrict(i, low, high):
                return bool(self.network.abandon())
            value = LIMIT if values is None else x.min
            while value < LIMIT:
                if value not in values and not remove(store, x, value):
                    return bool(self.network.abandon())
                value = next_value(x, value)
            self.told[x.id] = x.size if was_told else self.told[x.id]
        return bool(self.network.propagate())

    def take_clauses(self, clauses: list[Any], conflicts: int) -> bool:
        """Add clauses to a learning network, as last used at this conflict. Return False on a failure."""
        if not self.network.propagate_root():
            return False
        for clause in clauses:
            if not self.network.clauses.state(clause, conflicts & 0x7FFFFFFF, IMPORTED_GLUE):
                return bool(self.network.abandon())
        return bool(self.network.propagate_root())
