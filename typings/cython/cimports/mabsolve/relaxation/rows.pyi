from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.kernel import Doubles, Var

from mabsolve.relaxation.rows import Rows as Rows

class Column(struct):
    variable: Var
    value: int
    low: int
    high: int
    root_low: int
    root_high: int
    cost: int
    scale: float

class Term(struct):
    coeff: int
    column: int

class Row(struct):
    start: int
    count: int
    low: int
    high: int
    reach: float
    norm: float
    scale: float
    place: int
    used_at: int

Columns: TypeAlias = Column

Terms: TypeAlias = Term

RowArray: TypeAlias = Row

def add_term(rows: Rows, column: int, coeff: int) -> None: ...
def activity(rows: Rows, row: RowArray, point: Doubles) -> float: ...
def magnitude(column: Columns) -> float: ...
