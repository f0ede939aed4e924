from typing import TypeAlias

from cython import pointer, struct
from cython.cimports.mabsolve.propagation.kernel import Store, Var

from mabsolve.engines.nogoods import Nogoods as Nogoods

class Literal(struct):
    variable: Var
    value: int
    relation: int
    refuted: int
    conflicts: int
    share: float

Literals: TypeAlias = Literal

class Nogood(struct):
    prefix: Literals
    last: Literal
    length: int
    watched: pointer[int]

class Watcher(struct):
    nogood: pointer[Nogood]
    blocker: Var
    value: int
    side: int

class Bucket(struct):
    items: pointer[Watcher]
    count: int
    room: int

Buckets: TypeAlias = Bucket

def is_true(literal: Literals) -> bool: ...
def refute(store: Store, literal: Literals) -> bool: ...
