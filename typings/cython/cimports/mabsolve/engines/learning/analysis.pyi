from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.bits import Ints

from mabsolve.engines.learning.analysis import Analysis as Analysis

class Demand(struct):
    value: int
    relation: int
    cited: int
    verdict: int
    touched: int

class Strongest(struct):
    conflict: int
    events: Ints

Demands: TypeAlias = Demand
