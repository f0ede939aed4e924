from mabsolve.propagation.bits cimport Words, i64
from mabsolve.propagation.learning.past cimport Past
from mabsolve.propagation.store cimport Store
from mabsolve.propagation.variable cimport Var, Vars

cdef enum:  # when a woken propagator runs
    AT_ONCE = 0
    LATER = 1   # when no variable is queued
    LAST = 2    # when nothing else is left to do

cdef enum:
    RUN = 2  # what `react` returns, besides True and False, to have `propagate` called

cdef enum:
    ADVISER = -1  # the threshold of a watch that never wakes: search calls `advise` before it tries a value

cdef struct Watch:
    int threshold  # the watch sleeps while the domain is larger
    int events
    int tag        # passed to `react`; negative to call `propagate` instead
    int constraint
    void* propagator
    Var other      # with `rows`, an arc between one-word bitsets that the network revises itself
    Words rows

ctypedef Watch* Watches


cdef class Propagator:
    cdef Vars scope
    cdef int arity
    cdef int id             # its number as a constraint; -1 if its failures blame no constraint
    cdef int priority
    cdef i64 price          # the work of a call of `propagate`, besides its changes and what it charges itself
    cdef bint idempotent    # one call reaches its own fixpoint, so its own changes need not wake it
    cdef bint pending
    cdef int trigger        # while it is pending: the variable that first woke it, and in which turn
    cdef i64 turn
    cdef i64 retired        # trailed
    cdef i64 ran_at         # the store's clock up to which it has seen all changes

    cdef Watches watch(self, Store store, Var x, int events, int tag=*) except NULL
    cdef Watches watch_fixed(self, Store store, Var x, int tag=*) except NULL
    cdef int watch_all(self, Store store, int events) except -1
    cdef int offer_advice(self, Store store, Var x, int tag) except -1
    cdef bint retire(self, Store store) noexcept
    cdef bint propagate(self, Store store) noexcept
    cdef int react(self, Store store, int tag) noexcept
    cdef i64 advise(self, Store store, int tag, i64 value) noexcept
    cdef bint explain(self, Past past) noexcept
    cdef void cite_reads(self, Past past) noexcept
    cdef bint wakes_when_learning(self, int tag) noexcept
