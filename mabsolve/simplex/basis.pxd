cimport cython

from mabsolve.propagation.kernel cimport Arena, Doubles, Ints, Store, i64
from mabsolve.simplex.markowitz cimport Markowitz
from mabsolve.simplex.sparse cimport Sparse


@cython.final
cdef class Basis:
    cdef Store store
    cdef Arena arena
    cdef Markowitz markowitz
    cdef int n_columns, n_rows
    cdef int n_pivots      # the positions below this had a column at the last factorisation, and the rest a slack
    cdef Ints variable_at  # by position. The slack of row i is the variable n_columns + i
    cdef Ints position_of  # by variable, or -1
    cdef Ints row_at       # the order of the rows, in which right-hand sides are given
    cdef Ints place_of     # its inverse
    cdef Ints chosen, step_of  # while factorising: the basic columns, and the step that took each
    cdef Doubles reciprocals   # of the pivots
    cdef Sparse core       # the basic columns, in the rows whose slack is not basic
    cdef Sparse lower      # by column, without the empty ones
    cdef Ints lower_steps
    cdef Sparse upper_rows, upper_columns
    cdef Sparse etas       # one column for each update since
    cdef Ints eta_positions
    cdef Doubles eta_reciprocals
    cdef i64 factorisations, factorising_work, eta_work

    cdef int select_core(self, Sparse columns, int n_rows) except -1
    cdef int factorise(self, Sparse columns, int n_rows) except -1
    cdef int arrange(self, Sparse columns) except -1
    cdef void solve(self, Doubles vector) noexcept
    cdef void solve_transposed(self, Doubles vector) noexcept
    cdef int replace(self, int position, int variable, Doubles column) except -1
    cdef bint is_stale(self) noexcept
