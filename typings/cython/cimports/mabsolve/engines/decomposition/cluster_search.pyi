from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.engines.decomposition.goods import GoodRef
from cython.cimports.mabsolve.propagation.kernel import Ints

class Growing(struct):
    items: Ints
    size: int
    room: int

class Bag(struct):
    variables: Growing
    arcs: Growing
    component: int

class Arc(struct):
    target: int
    size: int
    separator: Ints
    preferred: int

class Frame(struct):
    bag: int
    arc: int
    start: int
    root: int
    next_arc: int

class Component(struct):
    solution: GoodRef
    root: int
    weight: float

GrowingRef: TypeAlias = Growing
Bags: TypeAlias = Bag
Arcs: TypeAlias = Arc
Frames: TypeAlias = Frame
Components: TypeAlias = Component
