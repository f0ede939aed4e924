"""A sparse matrix, kept by rows or by columns."""

from __future__ import annotations

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset
from cython.cimports.mabsolve.propagation.arena import Arena, resize
from cython.cimports.mabsolve.propagation.bits import i64
from cython.cimports.mabsolve.simplex.sparse import Entries, Entry


class Sparse:
    """Its lines, which are rows or columns, lie one after the other. Only the last can grow."""

    def __init__(self, most_lines: int) -> None:
        self.arena = Arena()
        self.start = self.arena.ints(most_lines + 2)
        self.entries: Entries = cython.NULL
        self.lines = self.used = self.room = 0

    def __dealloc__(self) -> None:
        free(self.entries)

    def clear(self) -> None:
        self.lines = self.used = 0

    def reserve(self, more: cython.int) -> cython.int:
        """Make room for more entries. Pointers to the entries become stale."""
        needed: i64 = cython.cast(i64, self.used) + more
        if needed > self.room:
            if 2 * needed > INT_MAX or not resize(
                cython.address(self.entries), 2 * needed * cython.sizeof(Entry)
            ):
                raise MemoryError
            self.room = 2 * needed
        return 0

    def transpose(self, source: Sparse, lines: cython.int) -> cython.int:
        """Become the transpose of a matrix whose indexes are below `lines`."""
        self.clear()
        self.reserve(source.used)
        start, given, entries = self.start, source.entries, self.entries
        memset(start, 0, (lines + 2) * cython.sizeof(cython.int))
        for k in range(source.used):
            start[given[k].index + 2] += 1
        for i in range(lines):
            start[i + 2] += start[i + 1]
        for line in range(source.lines):
            for k in range(source.start[line], source.start[line + 1]):
                entry = entries + start[given[k].index + 1]
                entry.index, entry.value = line, given[k].value
                start[given[k].index + 1] += 1
        self.lines, self.used = lines, source.used
        return 0
