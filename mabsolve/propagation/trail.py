"""The trail: what to restore on a backtrack."""

import cython
from cython.cimports.libc.stdlib import free, malloc, realloc
from cython.cimports.mabsolve.propagation.bits import i64
from cython.cimports.mabsolve.propagation.trail import Cell, Cells, Snapshot, Snapshots


class Trail:
    """Two stacks: whole domains, saved once a node, and any other 8-byte cell."""

    def __init__(self) -> None:
        self.n_cells = self.n_snapshots = 0
        self.cell_room = self.snapshot_room = 64
        self.cells = cython.cast(Cells, malloc(self.cell_room * cython.sizeof(Cell)))
        self.snapshots = cython.cast(Snapshots, malloc(self.snapshot_room * cython.sizeof(Snapshot)))
        if not self.cells or not self.snapshots:
            raise MemoryError
        self.stamp = 1
        self.exhausted = False

    def __dealloc__(self) -> None:
        free(self.cells)
        free(self.snapshots)

    def grow(self) -> None:
        """Make room in whichever stack is full."""
        if self.n_cells == self.cell_room:
            larger = realloc(self.cells, 2 * self.cell_room * cython.sizeof(Cell))
            if larger:
                self.cells = cython.cast(Cells, larger)
                self.cell_room *= 2
            else:
                self.exhausted = True
                self.n_cells -= 1
        if self.n_snapshots == self.snapshot_room:
            larger = realloc(self.snapshots, 2 * self.snapshot_room * cython.sizeof(Snapshot))
            if larger:
                self.snapshots = cython.cast(Snapshots, larger)
                self.snapshot_room *= 2
            else:
                self.exhausted = True
                self.n_snapshots -= 1

    def undo(self, n_cells: i64, n_snapshots: i64) -> None:
        for i in range(self.n_cells - 1, n_cells - 1, -1):
            self.cells[i].address[0] = self.cells[i].value
        for i in range(self.n_snapshots - 1, n_snapshots - 1, -1):
            old = self.snapshots + i
            x = old.variable
            x.min, x.max, x.size, x.word = old.min, old.max, old.size, old.word
            x.first, x.last, x.holes = old.first, old.last, old.holes
        self.n_cells = n_cells
        self.n_snapshots = n_snapshots
        self.stamp += 1
