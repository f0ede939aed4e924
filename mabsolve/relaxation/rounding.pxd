cimport cython

from mabsolve.propagation.kernel cimport Arena, Doubles, Ints, Longs, Store, i64
from mabsolve.relaxation.combination cimport Combination
from mabsolve.relaxation.relaxation cimport Relaxation
from mabsolve.relaxation.rows cimport Rows

cdef struct Distance:  # of a column from one of its bounds at the root, or of a row from one of its sides
    i64 coeff
    i64 width          # at most this
    double value       # in the solution
    int index          # the column j, or ~i for the row i
    bint from_above

ctypedef Distance* Distances


@cython.final
cdef class Rounding:
    cdef Relaxation relaxation
    cdef Store store
    cdef Arena arena
    cdef Rows rows
    cdef readonly Rows found
    cdef Combination total
    cdef Distances distances
    cdef int count
    cdef i64 limit

    cdef void begin(self) noexcept
    cdef void add_row(self, int index, i64 multiplier) noexcept
    cdef void shift_columns(self) noexcept
    cdef void flip(self, Distances distance) noexcept
    cdef double efficacy(self, i64 divisor) noexcept
    cdef i64 best_divisor(self) noexcept
    cdef int round_by(self, i64 divisor) except -1
    cdef int substitute(self) except -1
    cdef void shrink(self, i64 divisor) noexcept
    cdef int keep(self) except -1
