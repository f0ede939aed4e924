from typing import TypeAlias

from cython import pointer, struct
from cython.cimports.mabsolve.propagation.kernel import Var

from mabsolve.engines.neighbourhoods.kept_order import KeptOrder as KeptOrder

class Arc(struct):
    ends: pointer[Var]
    gap: int
    next: pointer[int]

Arcs: TypeAlias = Arc
