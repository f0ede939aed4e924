from mabsolve.heuristics.machinery.selector cimport Context, Selector
from mabsolve.heuristics.machinery.value_selector cimport ValueSelector
from mabsolve.propagation.kernel cimport Arena, Ints, Store, Var, i64
from mabsolve.propagation.network cimport Network
from mabsolve.engines.nogoods cimport Literals, Nogoods
from mabsolve.engines.objective cimport ObjectiveBound

cdef enum Outcome:
    CUTOFF = 0
    SOLUTION = 1
    EXHAUSTED = 2
    GO_ON = 3  # the search continues; a run never ends with this


cdef enum:
    DECISION_PRICE = 100  # the work of one decision and its undoing, here and in the subclasses

cdef class TreeSearch:
    cdef Context context
    cdef Network network
    cdef Store store
    cdef Nogoods nogoods
    cdef ObjectiveBound bound
    cdef Arena arena
    cdef bint enumerating, d_way, recording, solution_saving
    cdef readonly bint exhausted
    cdef double nogood_share
    cdef i64 dive_candidates, decisions_at_conflict
    cdef Selector selector
    cdef ValueSelector values
    cdef Literals branch      # the decisions from the root, refuted ones included
    cdef int length, room
    cdef int root             # the store's depth when the branch is empty
    cdef int sticky           # the variable that d-way branching must go on with, or -1
    cdef i64 max_conflicts, max_decisions, max_nodes, max_work
    cdef int run_number
    cdef Ints branched_in     # by variable: the last run that branched on it
    cdef i64 decisions, conflicts, nodes, branched
    cdef double unassigned_sum, unbranched_sum, log_space, log_branched
    cdef double pruned_peak, pruned_sum  # the pruned size is exp(pruned_peak) * pruned_sum

    cdef bint is_diving(self) noexcept
    cdef int choose_variable(self) except -2
    cdef i64 choose_value(self, Var x) except? -1
    cdef bint halves(self, Var x) noexcept
    cdef void count_decision(self, Var x) noexcept
    cdef int decide(self, Var x) except -1
    cdef int descend(self, Var x, int relation, i64 value) except -1
    cdef int count_conflict(self) except -1
    cdef bint spent(self) noexcept
    cdef int backtrack(self) except -1
    cdef int explore(self) except -1
