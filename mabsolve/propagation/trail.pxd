cimport cython

from mabsolve.propagation.bits cimport Longs, i64, u64
from mabsolve.propagation.variable cimport Hole, Var

cdef struct Cell:
    Longs address
    i64 value

cdef struct Snapshot:  # begins like Variable
    i64 min
    i64 max
    i64 size
    u64 word
    int first
    int last
    Hole* holes
    Var variable

ctypedef Cell* Cells
ctypedef Snapshot* Snapshots


@cython.final
cdef class Trail:
    cdef Cells cells
    cdef Snapshots snapshots
    cdef i64 n_cells, cell_room, n_snapshots, snapshot_room
    cdef i64 stamp       # new at every node, so that state is saved once in each
    cdef bint exhausted  # memory ran out: the trail is incomplete, and search must stop

    cdef void grow(self) noexcept
    cdef void undo(self, i64 n_cells, i64 n_snapshots) noexcept


cdef inline void save_cell(Trail trail, void* address) noexcept:
    if trail.n_cells == trail.cell_room:
        trail.grow()
    cdef Cells cell = trail.cells + trail.n_cells
    trail.n_cells += 1
    cell.address = <Longs>address
    cell.value = (<Longs>address)[0]


cdef inline void save_snapshot(Trail trail, Var x) noexcept:
    if x.saved_at == trail.stamp:
        return
    x.saved_at = trail.stamp
    if trail.n_snapshots == trail.snapshot_room:
        trail.grow()
    cdef Snapshots snapshot = trail.snapshots + trail.n_snapshots
    trail.n_snapshots += 1
    snapshot.min, snapshot.max, snapshot.size, snapshot.word = x.min, x.max, x.size, x.word
    snapshot.first, snapshot.last, snapshot.holes, snapshot.variable = x.first, x.last, x.holes, x
