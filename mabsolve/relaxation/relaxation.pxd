cimport cython

from mabsolve.propagation.kernel cimport Arena, Doubles, Ints, Longs, Store, Var, i64
from mabsolve.propagation.network cimport Network
from mabsolve.relaxation.combination cimport Combination
from mabsolve.relaxation.deduction cimport Deduction
from mabsolve.relaxation.pool cimport Pool
from mabsolve.relaxation.rows cimport Columns, Rows
from mabsolve.simplex.dual cimport Simplex

cdef struct Group:  # the columns of one variable, and its domain when their bounds were last set
    Var variable
    int first
    int end
    i64 changed_at
    i64 size

ctypedef Group* Groups


@cython.final
cdef class Relaxation:
    cdef Network network
    cdef Store store
    cdef Arena arena
    cdef readonly Simplex simplex
    cdef readonly Pool pool
    cdef Combination combination
    cdef Deduction deduction
    cdef Columns columns
    cdef int n_columns
    cdef Groups groups         # of the variables that the root has not fixed
    cdef int n_groups
    cdef Ints grouped          # the columns, group by group
    cdef Ints costly           # the columns with a cost
    cdef int n_costly
    cdef Ints prunable
    cdef Var objective         # NULL if the costs stand for none
    cdef i64 sense             # the costs and the offset add up to this times the objective
    cdef i64 offset
    cdef double cost_scale     # the simplex has the costs times this
    cdef Doubles point         # by column: the latest solution
    cdef Doubles multipliers   # by row of the simplex
    cdef readonly double bound  # the cost of that solution
    cdef int split_column      # the one that the heuristic asks search to branch on, or -1
    cdef bint split_upwards
    cdef readonly bint is_solved
    cdef public bint is_guide  # whether neighbourhoods should follow its solutions
    cdef i64 solved_at         # the store's clock when the solution was last in the domains
    cdef i64 branch_solves     # trailed: `solves` after the latest solve on this branch
    cdef int n_dropped         # how many columns were fixed when the rows last lost their terms
    cdef double cost_reach     # as that of a row
    cdef readonly i64 solves, failures
    cdef Rows forms            # the value of each variable, with the constant as the upper side
    cdef Ints own_column       # by variable: the column that is the variable itself, or -1
    cdef Ints form_of          # by variable: its row in `forms`, or -1

    cdef void set_bounds(self, int j, i64 low, i64 high) noexcept
    cdef void read_domains(self) noexcept
    cdef int read_root(self) except -1
    cdef void read_point(self) noexcept
    cdef double cutoff(self) noexcept
    cdef bint may_prune(self) noexcept
    cdef void read_multipliers(self, bint of_ray) noexcept
    cdef i64 combine(self, bint with_objective) noexcept
    cdef int deduce(self, bint with_objective) except -1
    cdef bint holds_point(self) noexcept
    cdef i64 likeliest(self, int x) noexcept
    cdef int solve(self, i64 most_pivots, i64 most_work) except -1
    cpdef int propagate(self, i64 most_pivots, i64 most_work) except -1
