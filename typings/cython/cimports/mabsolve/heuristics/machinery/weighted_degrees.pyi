from typing import TypeAlias

from cython import struct

from mabsolve.heuristics.machinery.weighted_degrees import Places as Places
from mabsolve.heuristics.machinery.weighted_degrees import WeightedDegrees as WeightedDegrees

class Tally(struct):
    unassigned: int
    rest: int

Tallies: TypeAlias = Tally
