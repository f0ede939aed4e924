from typing import TypeAlias

from cython import struct

from mabsolve.propagation.learning.atoms import Atoms as Atoms

class Atom(struct):
    value: int
    variable: int
    since: int
    next: int
    relation: int
    phase: int
    needed: int

class Entry(struct):
    value: int
    atom: int

Entries: TypeAlias = Entry

class Shelf(struct):
    entries: Entries
    count: int
    room: int

AtomList: TypeAlias = Atom
Shelves: TypeAlias = Shelf

def first_from(shelf: Shelves, value: int) -> int: ...
def relation_of(items: AtomList, literal: int) -> int: ...
def value_of(items: AtomList, literal: int) -> int: ...
