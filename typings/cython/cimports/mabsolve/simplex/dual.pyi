from enum import IntEnum
from typing import TypeAlias

from cython import struct

from mabsolve.simplex.dual import Simplex as Simplex

class Ending(IntEnum):
    OPTIMAL = 0
    INFEASIBLE = 1
    CUT_OFF = 2
    UNFINISHED = 3

class Candidate(struct):
    pivot: float
    slack: float
    variable: int

Candidates: TypeAlias = Candidate

def value_in(simplex: Simplex, j: int) -> float: ...
