cimport cython

from mabsolve.propagation.arena cimport Arena
from mabsolve.propagation.bits cimport Doubles, Ints

cdef struct Entry:
    double value
    int index

ctypedef Entry* Entries


@cython.final
cdef class Sparse:
    cdef Arena arena
    cdef Entries entries
    cdef Ints start  # line i is entries[start[i]..start[i + 1] - 1]
    cdef int lines, used, room

    cdef void clear(self) noexcept
    cdef int reserve(self, int more) except -1
    cdef int transpose(self, Sparse source, int lines) except -1


cdef inline void put(Sparse matrix, int index, double value) noexcept:
    """Add an entry to the open line. Its room must have been reserved."""
    matrix.entries[matrix.used].index = index
    matrix.entries[matrix.used].value = value
    matrix.used += 1


cdef inline void end_line(Sparse matrix) noexcept:
    matrix.lines += 1
    matrix.start[matrix.lines] = matrix.used


cdef inline int subtract_line(Sparse matrix, int line, double factor, Doubles vector) noexcept:
    """Take a multiple of a line from a dense vector. Return its length."""
    cdef Entries entry = matrix.entries + matrix.start[line], end = matrix.entries + matrix.start[line + 1]
    while entry != end:
        vector[entry.index] -= factor * entry.value
        entry += 1
    return matrix.start[line + 1] - matrix.start[line]


cdef inline double line_times(Sparse matrix, int line, Doubles vector) noexcept:
    cdef Entries entry = matrix.entries + matrix.start[line], end = matrix.entries + matrix.start[line + 1]
    cdef double even = 0, odd = 0  # two sums, so that an addition need not wait for the last
    while entry + 1 < end:
        even += vector[entry.index] * entry.value
        odd += vector[entry[1].index] * entry[1].value
        entry += 2
    return even + odd + (vector[entry.index] * entry.value if entry != end else 0)
