from enum import IntEnum

from mabsolve.engines.backtracking.tree import TreeSearch as TreeSearch

DECISION_PRICE: int

class Outcome(IntEnum):
    CUTOFF = 0
    SOLUTION = 1
    EXHAUSTED = 2
    GO_ON = 3
