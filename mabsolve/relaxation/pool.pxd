cimport cython

from mabsolve.propagation.kernel cimport Arena, Doubles, Ints, Store, i64
from mabsolve.relaxation.rows cimport Columns, Rows
from mabsolve.simplex.dual cimport Simplex


@cython.final
cdef class Pool:
    cdef Store store
    cdef Arena arena
    cdef Simplex simplex
    cdef readonly Rows rows
    cdef readonly int n_stated   # the rows before this are the problem's, and the rest are cuts
    cdef Ints active             # by row of the simplex: its number in `rows`
    cdef Ints waiting            # the others that may still enter
    cdef readonly int n_waiting
    cdef int capacity
    cdef Doubles scores          # by position in `waiting`
    cdef Ints indexes            # room for one row
    cdef Doubles coeffs
    cdef char* flags
    cdef i64 solves

    cdef bint is_full(self) noexcept
    cdef int activate(self, int index) except -1
    cdef int add_cut(self, Rows source, int index) except -1
    cdef int add_violated(self, Doubles point) except -1
    cdef void note_tight(self) noexcept
    cpdef int retire(self, i64 idle, bint drop_cuts) except -1
    cdef int drop_fixed(self, int n_columns) except -1
