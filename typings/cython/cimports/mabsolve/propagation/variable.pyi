from typing import TypeAlias

from cython import pointer, struct
from cython.cimports.mabsolve.propagation.bits import Longs, Words

MIN: int
MAX: int
BOUNDS: int
DOMAIN: int
EQUAL: int
UNEQUAL: int
AT_LEAST: int
AT_MOST: int

class Hole(struct):
    start: int
    shift: int
    mask: int
    sides: pointer[pointer[Hole]]
    next: pointer[Hole]

class Variable(struct):
    min: int
    max: int
    size: int
    word: int
    first: int
    last: int
    holes: pointer[Hole]
    bits: Words
    values: Longs
    base: int
    words: int
    capacity: int
    id: int
    events: int
    saved_at: int
    changed_at: int
    watches: object
    n_watches: int
    slot: int
    queued: int
    log_size: float

Var: TypeAlias = Variable
Vars: TypeAlias = pointer[Var]

def value_at(x: Var, index: int) -> int: ...
def index_from(x: Var, value: int) -> int: ...
def has_index(x: Var, index: int) -> bool: ...
def index_of(x: Var, value: int) -> int: ...
def next_index(x: Var, index: int) -> int: ...
def previous_index(x: Var, index: int) -> int: ...
def hole_word(x: Var, offset: int) -> int: ...
def is_hole(x: Var, value: int) -> bool: ...
def contains(x: Var, value: int) -> bool: ...
def entails(x: Var, relation: int, value: int) -> bool: ...
def opposite_value(relation: int, value: int) -> int: ...
def next_value(x: Var, value: int) -> int: ...
def previous_value(x: Var, value: int) -> int: ...
def window(x: Var, start: int) -> int: ...
def count_holes(node: pointer[Hole], low: int, high: int) -> int: ...
