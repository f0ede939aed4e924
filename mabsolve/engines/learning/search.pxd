from mabsolve.engines.backtracking.tree cimport TreeSearch
from mabsolve.engines.learning.analysis cimport Analysis
from mabsolve.propagation.kernel cimport Longs, Var, i64
from mabsolve.propagation.learning.clauses cimport Clauses


cdef class LearningSearch(TreeSearch):
    cdef object workspace
    cdef Clauses clauses
    cdef Analysis analysis
    cdef object restarts
    cdef i64 restart_at  # counted in this search's conflicts, of all runs
    cdef i64 lifetime
    cdef bint probing
    cdef i64 probe_width
    cdef i64 goal        # while `aiming`, the first decision is that the objective is this good
    cdef bint aiming
    cdef object assumptions
    cdef Longs assumed   # the variable, relation and value of each of their atoms
    cdef i64 n_assumed, assumed_room
    cdef i64 n_holding   # trailed: so many of the first hold

    cdef void leave_branch(self) noexcept
    cdef int choose_goal(self) except -1
    cdef int strengthen(self) except -1
    cdef int restart(self, int fact) except -1
    cdef int restart_subproblem(self, int fact) except -1
    cdef int assume(self, Var x, int relation, i64 value) except -1
    cdef int read_assumptions(self) except -1
    cdef Longs next_assumption(self) noexcept
    cdef int refute_assumptions(self, Longs atom) except -1
    cdef int pursue_goal(self) except -1
    cdef int relation_for(self, Var x, i64 value) noexcept
    cdef int decide_atom(self, Var x, int relation, i64 value) except -1
    cdef int tell_decision(self, Var x, i64 value, int consistent) except -1
    cdef int branch_on(self, Var x) except -1
    cdef int backjump(self) except -1
    cdef int learn(self) except -1
