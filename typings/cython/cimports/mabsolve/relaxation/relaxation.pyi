from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.kernel import Var

from mabsolve.relaxation.relaxation import Relaxation as Relaxation

class Group(struct):
    variable: Var
    first: int
    end: int
    changed_at: int
    size: int

Groups: TypeAlias = Group
