from typing import TypeAlias

from cython import pointer, struct
from cython.cimports.mabsolve.propagation.bits import Longs
from cython.cimports.mabsolve.propagation.variable import Hole, Var

from mabsolve.propagation.trail import Trail as Trail

class Cell(struct):
    address: Longs
    value: int

class Snapshot(struct):
    min: int
    max: int
    size: int
    word: int
    first: int
    last: int
    holes: pointer[Hole]
    variable: Var

Cells: TypeAlias = Cell
Snapshots: TypeAlias = Snapshot

def save_cell(trail: Trail, address: object) -> None: ...
def save_snapshot(trail: Trail, x: Var) -> None: ...
