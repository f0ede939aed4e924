from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.kernel import Doubles

from mabsolve.simplex.sparse import Sparse as Sparse

class Entry(struct):
    value: float
    index: int

Entries: TypeAlias = Entry

def put(matrix: Sparse, index: int, value: float) -> None: ...
def end_line(matrix: Sparse) -> None: ...
def subtract_line(matrix: Sparse, line: int, factor: float, vector: Doubles) -> int: ...
def line_times(matrix: Sparse, line: int, vector: Doubles) -> float: ...
