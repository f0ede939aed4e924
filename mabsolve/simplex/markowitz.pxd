cimport cython

from mabsolve.propagation.kernel cimport Arena, Doubles, Ints, Store
from mabsolve.simplex.sparse cimport Entries, Sparse

cdef struct Line:  # a column or a row of what is still to be eliminated. A row keeps no values
    int start
    int count
    int room
    int before     # its neighbours among the lines of its kind and count, or -1
    int after

ctypedef Line* Lines


@cython.final
cdef class Markowitz:
    cdef Store store
    cdef Arena arena
    cdef int size
    cdef Sparse pool       # holds the entries of the lines
    cdef Lines lines       # the columns, then the rows
    cdef Ints first        # at 2 × count: a column of that count, or -1; and after it a row
    cdef Doubles largest   # by column: its greatest magnitude, or 0 if that is not known
    cdef Doubles multipliers  # by row, during a step
    cdef Ints seen
    cdef int stamp
    cdef int row, column   # the pivot that was chosen
    cdef Ints pivot_rows, pivot_columns  # by step
    cdef Doubles pivots
    cdef Sparse lower      # by step: the multiplier of each row
    cdef Sparse upper      # by step: the rest of the pivot's row

    cdef int load(self, Sparse columns) except -1
    cdef inline void link(self, int line) noexcept
    cdef inline void unlink(self, int line) noexcept
    cdef int widen(self, int line, int more) except -1
    cdef inline double take(self, int line, int index) noexcept
    cdef double threshold(self, int column) noexcept
    cdef bint choose(self, int left) noexcept
    cdef int eliminate(self, int step) except -1
    cdef int update_column(self, int column, double factor, int step) except -1
    cdef int factorise(self, Sparse columns) except -1
