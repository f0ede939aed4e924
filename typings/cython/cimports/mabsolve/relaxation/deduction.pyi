from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.kernel import Var

from mabsolve.relaxation.deduction import Deduction as Deduction

class Summand(struct):
    variable: Var
    value: int
    coeff: int
    gain: int

class Inequality(struct):
    limit: int
    start: int
    time: int

Summands: TypeAlias = Summand

Inequalities: TypeAlias = Inequality

def add_summand(deduction: Deduction, variable: Var, value: int, coeff: int) -> None: ...
