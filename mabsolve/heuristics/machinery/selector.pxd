cimport cython

from mabsolve.propagation.kernel cimport Arena, Ints, Longs, Store, Var, Vars, i64
from mabsolve.propagation.network cimport Network


@cython.final
cdef class Context:
    cdef readonly Network network
    cdef readonly Store store
    cdef readonly int n_declared
    cdef Longs incumbent  # by variable: its value in the best solution of an optimisation
    cdef readonly bint has_incumbent
    cdef bint hinted      # without an incumbent, `incumbent` holds a hint, and LIMIT where that has no value
    cdef readonly int objective  # the variable to optimise (the first, if lexicographic), or -1
    cdef readonly bint minimize
    cdef readonly dict shared
    cdef Ints tie_order   # by variable: among equal scores, the lowest wins
    cdef object seed
    cdef int streams
    cdef Vars candidates  # the unassigned variables that search may branch on now
    cdef int n_candidates
    cdef char* allowed    # by variable; NULL when the candidates are all of the store's open variables
    cdef readonly int decided  # the variable of the latest assignment or refutation
    cdef i64 examined     # the cost of this selection: one for each candidate, unless the selector says less
    cdef public list least_violating  # by declared variable: local search's best assignment, if it has one
    cdef public object relaxation  # the linear relaxation, once an engine has built it, or None
    cdef Ints analysed    # the variables that the analysis of this conflict met
    cdef int n_analysed   # -1 without an analysis
    cdef int atom         # the atom to decide on the selected variable, or 0 to ask the value ordering
    cdef double atom_decay  # if not 0, the active arm wants the activity of atoms kept


cdef class Selector:
    cdef readonly Context context
    cdef Network network
    cdef Store store
    cdef Arena arena
    cdef public bint needs_prunings

    cpdef int select(self) except -1
    cpdef double score(self, int x) except? -1
    cpdef void on_run_start(self) except *
    cpdef void on_run_end(self) except *
    cpdef void on_assignment(self, int x, i64 value, bint consistent) except *
    cpdef void on_refutation(self, int x, i64 value, bint consistent) except *
    cpdef void on_conflict(self, int constraint) except *


cdef inline bint is_candidate(Context context, int x) noexcept:
    cdef Var variable = context.store.variables + x
    return variable.size > 1 and variable.slot >= 0 and (context.allowed == NULL or context.allowed[x])
