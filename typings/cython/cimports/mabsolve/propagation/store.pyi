from typing import TypeAlias

from cython import pointer, struct
from cython.cimports.mabsolve.propagation.variable import Hole, Var

from mabsolve.propagation.store import Journal as Journal
from mabsolve.propagation.store import Store as Store

class Level(struct):
    n_cells: int
    n_snapshots: int
    n_fixed: int
    n_open: int
    n_prunings: int
    log_open: float
    spare: pointer[Hole]

class Pruning(struct):
    variable: int
    constraint: int
    trigger: int
    turn: int
    removed: int

class Mark(struct):
    at: int
    moves: int
    cause: int

Marks: TypeAlias = Mark
Levels: TypeAlias = Level
Prunings: TypeAlias = Pruning

def set_min(store: Store, x: Var, value: int) -> bool: ...
def set_max(store: Store, x: Var, value: int) -> bool: ...
def set_bounds(store: Store, x: Var, low: int, high: int) -> bool: ...
def assign(store: Store, x: Var, value: int) -> bool: ...
def remove(store: Store, x: Var, value: int) -> bool: ...
def impose(store: Store, x: Var, relation: int, value: int) -> bool: ...
def save(store: Store, cell: object) -> None: ...
def save_domain(store: Store, x: Var) -> None: ...
def charge(store: Store, work: int) -> None: ...
def overdue(store: Store, work: int) -> bool: ...
