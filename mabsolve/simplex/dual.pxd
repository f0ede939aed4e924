cimport cython

from mabsolve.propagation.kernel cimport Arena, Doubles, Ints, Store, i64
from mabsolve.simplex.basis cimport Basis
from mabsolve.simplex.sparse cimport Sparse

cpdef enum Ending:
    OPTIMAL = 0
    INFEASIBLE = 1
    CUT_OFF = 2     # the objective has passed the cutoff
    UNFINISHED = 3

cdef struct Candidate:  # a variable that could enter
    double pivot        # the magnitude of its entry in the leaving row
    double slack        # the magnitude of its reduced cost
    int variable

ctypedef Candidate* Candidates


@cython.final
cdef class Simplex:
    cdef Store store
    cdef Arena arena
    cdef Basis basis
    cdef Sparse rows, columns
    cdef readonly int n_columns, n_rows, most_rows
    cdef bint rows_changed, is_factorised, is_shifted
    # By variable: the columns, then a slack for each row, which is minus its activity.
    cdef Doubles costs, lows, highs, reduced, weights
    cdef Doubles values      # of the nonbasic ones, which are at a bound
    cdef Doubles directions  # 1 at the lower bound, -1 at the upper, and 0 if fixed or basic
    cdef Doubles pivot_row
    # By position.
    cdef Doubles basic_values, basic_lows, basic_highs, basic_weights
    cdef Doubles shift       # what bounds and flips have added to the right-hand side
    cdef Doubles inverse_row, entering_column, edge
    cdef Ints touched        # the variables that have an entry in the pivot row
    cdef int n_touched
    cdef Candidates candidates
    cdef int n_flips         # the first candidates, which go to their other bound
    cdef double ray_sign
    cdef readonly double objective
    cdef readonly i64 pivots
    cdef Doubles saved       # what `save` keeps
    cdef Ints saved_basis
    cdef int saved_etas
    cdef i64 saved_factorisation

    cdef int add_row(self, Ints columns, Doubles coeffs, int count, double low, double high) except -1
    cdef void keep_rows(self, char* kept) noexcept
    cdef int drop_columns(self, char* dropped) except -1
    cdef inline void subtract_column(self, int j, double factor, Doubles vector) noexcept
    cdef inline void place(self, int j) noexcept
    cpdef void set_bounds(self, int j, double low, double high) noexcept
    cdef void release_positions(self) noexcept
    cdef int refactorise(self) except -1
    cdef void apply_shift(self) noexcept
    cdef int choose_leaving(self) noexcept
    cdef void compute_row(self, int position) noexcept
    cdef int gather_candidates(self, double sign, double excess) noexcept
    cdef int choose_entering(self, double sign, double excess) noexcept
    cdef void update_weights(self, int position) noexcept
    cdef int pivot(self, int position, int entering, double sign) except -1
    cdef void clear_row(self, double step) noexcept
    cpdef int solve(self, double cutoff, i64 most_pivots, i64 most_work) except -1
    cpdef double multiplier(self, int row, bint of_ray) noexcept
    cdef void compute_inverse_row(self, int position) noexcept
    cdef int save(self) except -1
    cdef int restore(self) except -1


cdef inline double value_in(Simplex simplex, int j) noexcept:
    cdef int position = simplex.basis.position_of[j]
    return simplex.basic_values[position] if position >= 0 else simplex.values[j]
