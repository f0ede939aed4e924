cimport cython

from mabsolve.heuristics.machinery.selector cimport Context
from mabsolve.propagation.kernel cimport Arena, Ints, Longs, Past, Var, i64
from mabsolve.propagation.learning.clauses cimport Clauses
from mabsolve.propagation.learning.log cimport Log
from mabsolve.propagation.learning.past cimport Citations
from mabsolve.engines.learning.reasons cimport Reasons

cdef struct Demand:  # the weakest atom of one event that implies all that was cited of it
    i64 value
    short relation
    char cited
    char verdict     # on the event's own atom: whether the nogood implies it
    int touched      # the entry at position k holds the k-th event that has `cited` or `verdict` set

cdef struct Strongest:  # by relation, the latest event of one variable in the nogood
    i64 conflict        # for which these hold
    int events[4]

ctypedef Demand* Demands


@cython.final
cdef class Analysis:
    cdef Context context
    cdef readonly Reasons reasons
    cdef Clauses clauses
    cdef Log log
    cdef Past past
    cdef Arena arena
    cdef tuple observers
    cdef bint reasons_wanted
    cdef i64 longest_observed
    cdef Demands demands  # by event
    cdef Ints nogood      # events, and in the end the literals of the clause. The first is the one to assert
    cdef Longs level_seen  # by depth: the latest stamp that met it
    cdef Strongest* strongest
    cdef Longs variable_seen
    cdef int room, n_touched, size, glue
    cdef int ground       # the events up to this one define a subproblem, and are treated as facts of the root
    cdef int blamed       # the first constraint whose reason was used, or -1
    cdef readonly i64 conflicts
    cdef i64 stamp
    cdef i64 reduce_at, reductions

    cdef int make_room(self) except -1
    cdef inline void touch(self, int e) noexcept
    cdef int demand(self, int level) noexcept
    cdef int explain(self, int e, int relation, i64 value) except -1
    cdef void refresh(self, int offset) noexcept
    cdef int resolve(self) except -1
    cdef void report(self) noexcept
    cdef int is_implied(self, int e, int relation, i64 value, int depth) except -1
    cdef int drop_implied(self) except -1
    cdef void drop_weaker(self) noexcept
    cdef int make_clause(self) except -1
    cdef int analyse(self) except -2
    cdef list decisions_behind(self, Var x, int relation, i64 value)
    cdef int end_analysis(self) except -1
    cdef int tell_reason(self, int start, object effect) except -1
