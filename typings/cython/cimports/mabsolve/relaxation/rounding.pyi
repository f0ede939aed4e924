from typing import TypeAlias

from cython import struct

from mabsolve.relaxation.rounding import Rounding as Rounding

class Distance(struct):
    coeff: int
    width: int
    value: float
    index: int
    from_above: int

Distances: TypeAlias = Distance
