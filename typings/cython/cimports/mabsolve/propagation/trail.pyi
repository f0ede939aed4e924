from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.bits import Longs
from cython.cimports.mabsolve.propagation.variable import Var, Variable

from mabsolve.propagation.trail import Trail as Trail

class Cell(struct):
    address: Longs
    value: int

class Snapshot(Variable):
    variable: Var

Cells: TypeAlias = Cell
Snapshots: TypeAlias = Snapshot

def save_cell(trail: Trail, address: object) -> None: ...
def save_domain(trail: Trail, x: Var) -> None: ...
