cimport cython

from mabsolve.propagation.kernel cimport Arena, Ints, Longs, Store, i64
from mabsolve.relaxation.rows cimport RowArray, Rows


@cython.final
cdef class Combination:
    cdef Store store
    cdef Arena arena
    cdef Longs coeffs   # by column
    cdef Ints support   # the columns that were added to, though some may have cancelled
    cdef char* listed
    cdef int count
    cdef i64 limit

    cdef void clear(self) noexcept
    cdef void add_row(self, Rows rows, RowArray row, i64 multiplier, i64 side) noexcept


cdef inline void add_coeff(Combination total, int column, i64 coeff) noexcept:
    total.support[total.count] = column
    total.count += 1 - total.listed[column]
    total.listed[column] = 1
    total.coeffs[column] += coeff


cdef double safe_scale(double reach) noexcept
