cimport cython

from mabsolve.propagation.bits cimport Doubles, Ints, Longs, i64
from mabsolve.propagation.learning.clauses cimport Clauses
from mabsolve.propagation.propagator cimport Propagator, Watches
from mabsolve.propagation.store cimport Store
from mabsolve.propagation.sweeps cimport Sweeps
from mabsolve.propagation.variable cimport Var

cdef struct Agenda:  # a ring of postponed propagators
    void** items
    unsigned int head
    unsigned int tail

ctypedef Agenda* Agendas


@cython.final
cdef class Network:
    cdef readonly Store store
    cdef readonly list propagators
    cdef readonly int n_constraints
    # The constraint graph. Link k joins constraint link_constraint[k] to variable link_variable[k].
    cdef readonly int n_links
    cdef Ints link_variable, link_constraint
    cdef Ints scope_start       # the links of constraint c are scope_start[c]..scope_start[c + 1] - 1
    cdef Ints links, links_start  # those of variable x are links[links_start[x]..links_start[x + 1] - 1]
    cdef Agendas agendas        # by priority
    cdef unsigned int ring
    cdef Doubles revision_weights  # if set, the queue yields the variable of greatest weight / size
    cdef readonly int culprit   # the constraint at fault in the last failure, or -1
    cdef i64 next_poll, stride
    cdef double next_call, last_poll
    cdef readonly i64 turns     # exits from the queue and the agendas so far
    cdef i64 patience           # the turns between two checks for creeping; it doubles when one finds nothing
    cdef readonly Sweeps sweeps  # None until some propagation has moved the same bounds many times
    cdef bint sweeping          # whether this propagation takes its work from `sweeps`
    cdef i64 swept_from         # the turn at which it began to
    cdef i64 checks             # the checks for creeping since then
    cdef i64 checked_clock, checked_sweep  # the store's clock and the sweep at the last check
    cdef object suspects        # the causes of a failure of creeping bounds that is to be rechecked, or None
    cdef i64 skips, skips_left  # how many such failures skip the recheck, after one that found nothing
    cdef readonly Clauses clauses  # None until a search learns
    cdef Watches awake          # while learning, the watches of x are awake[awake_start[x]..awake_start[x + 1] - 1]
    cdef Longs awake_start
    cdef list involved          # the constraints of the last failure, if it was one of creeping bounds

    cdef int link(self) except -1
    cdef i64 suspect(self) except *
    cdef int begin_sweeps(self) except -1
    cdef void end_trace(self) noexcept
    cdef int end_creeping(self, object causes) except -1
    cdef int recheck(self, object causes) except -1
    cdef int poll(self) except -1
    cdef inline Var next_variable(self) noexcept
    cdef int next_bound(self) noexcept
    cdef inline bint call(self, Store store, Propagator propagator) noexcept
    cdef inline bint wake(self, Store store, Var x, int events) noexcept
    cdef void schedule(self, Propagator propagator) noexcept
    cdef i64 advised(self, Var x, i64 value) noexcept
    cdef int keep_awake(self) except -1
    cdef int abandon(self) except -1
    cpdef int propagate(self) except -1
    cpdef int propagate_root(self) except -1
