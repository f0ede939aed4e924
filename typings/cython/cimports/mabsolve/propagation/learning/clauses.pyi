from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.bits import Ints

from mabsolve.propagation.learning.clauses import Clauses as Clauses

HEADER: int

class Clause(struct):
    size: int
    glue: int
    tag: int
    position: int

class Watcher(struct):
    blocker: int
    clause: int

Watchers: TypeAlias = Watcher

class WatchList(struct):
    items: Watchers
    count: int
    room: int

ClauseAt: TypeAlias = Clause
WatchLists: TypeAlias = WatchList

def clause_at(clauses: Clauses, offset: int) -> ClauseAt: ...
def literals_of(clause: ClauseAt) -> Ints: ...
