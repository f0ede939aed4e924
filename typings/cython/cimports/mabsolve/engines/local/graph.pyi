from typing import TypeAlias

from cython import struct
from cython.cimports.mabsolve.propagation.kernel import Longs

from mabsolve.engines.local.graph import Graph as Graph

CLAMP: int
DISTANCE: int
INSIDE: int
BEYOND: int
LOOKUP: int
INPUT: int
PRODUCT: int
QUOTIENT: int
REMAINDER: int
MAXIMUM: int
ELEMENT: int
MISMATCH: int

class Link(struct):
    node: int
    coeff: int
    when: int

Links: TypeAlias = Link

class Node(struct):
    value: int
    total: int
    least: int
    most: int
    saved_in: int
    weight: float
    slope: float
    kind: int
    rank: int
    next: int
    place: int
    uses: Links
    n_keyed: int
    n_uses: int
    operands: Links
    table: Longs
    low: int
    high: int
    n_operands: int
    variable: int

Nodes: TypeAlias = Node

class Change(struct):
    node: Nodes
    value: int
    total: int

Changes: TypeAlias = Change
