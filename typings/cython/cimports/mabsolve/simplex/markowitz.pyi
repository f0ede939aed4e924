from typing import TypeAlias

from cython import struct

from mabsolve.simplex.markowitz import Markowitz as Markowitz

class Line(struct):
    start: int
    count: int
    room: int
    before: int
    after: int

Lines: TypeAlias = Line
