cimport cython

from mabsolve.heuristics.machinery.selector cimport Context
from mabsolve.propagation.kernel cimport Arena, Doubles, Ints, Longs, Store, i64
from mabsolve.propagation.network cimport Network

cdef struct Tally:  # of a constraint that is not binary
    int unassigned
    int rest  # the xor of the places of those variables; once none is left, the place of the last

ctypedef Tally* Tallies


@cython.final
cdef class Places:
    cdef Arena arena
    cdef Ints of_link    # a link's place; those of x are network.links_start[x]..links_start[x + 1] - 1
    cdef Ints owner      # by place: the variable whose score its weight is part of
    cdef Ints constraint # by place
    cdef Ints pairs_end  # by variable: where its binary constraints, which come first, end


@cython.final
cdef class WeightedDegrees:
    cdef Arena arena
    cdef Network network
    cdef Store store
    cdef Places places
    cdef Doubles scores   # by variable
    cdef Doubles weights  # by place
    cdef double offset    # the part of a weight that never fades
    cdef bint tracking
    cdef Tallies tallies
    cdef char* assigned   # by variable, as of the last `synchronise`
    cdef Ints seen        # a copy of store.fixed
    cdef Longs seen_at    # and of each one's changed_at
    cdef int n_seen
    cdef i64 steps        # since the scores were last summed afresh
    cdef Ints live        # the constraints whose weights can still fade
    cdef char* is_live
    cdef int n_live
    cdef i64 conflicts
    cdef Longs dates      # by constraint: `conflicts` at its last failure

    cdef void synchronise(self) noexcept
    cdef inline void withdraw(self, int x) noexcept
    cdef inline void restore(self, int x) noexcept
    cdef inline bint counts(self, int c, int k) noexcept
    cdef void refresh(self) noexcept
    cdef void sum_afresh(self) noexcept
    cdef inline void change(self, int c, int k, double amount) noexcept
    cdef void raise_link(self, int c, int k, double amount) noexcept
    cdef void raise_constraint(self, int c, double amount) noexcept
    cdef double learned(self, int c) noexcept
    cdef void fade(self, double factor, bint by_age) noexcept
