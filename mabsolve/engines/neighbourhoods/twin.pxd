cimport cython

from mabsolve.heuristics.machinery.selector cimport Context
from mabsolve.propagation.kernel cimport Doubles, Ints, Longs, Store, i64, u64
from mabsolve.propagation.network cimport Network
from mabsolve.engines.neighbourhoods.kept_order cimport KeptOrder
from mabsolve.engines.objective cimport ObjectiveBound


@cython.final
cdef class Twin:
    cdef readonly Store store
    cdef readonly Network network
    cdef readonly Context context
    cdef readonly ObjectiveBound bound
    cdef KeptOrder order
    cdef Longs current        # by variable: the solution whose neighbourhoods are searched
    cdef Ints decisions       # the variables that a neighbourhood may keep
    cdef readonly int n_decisions
    cdef Ints sources         # by variable: itself if a decision, or else one whose value fixed it, or -1
    cdef Doubles impacts      # by variable: its share in raising the objective's bound
    cdef Ints freed           # the variables of this neighbourhood
    cdef readonly int n_freed
    cdef Longs freed_in       # by variable: the last neighbourhood that freed it
    cdef i64 number           # of this neighbourhood
    cdef u64 state

    cdef int draw(self, int count) noexcept
    cdef double uniform(self) noexcept
    cdef int any_decision(self) noexcept
    cdef int costly_decision(self) noexcept
    cdef bint free(self, int x) noexcept
    cdef void shuffle(self) noexcept
    cdef void keep(self, Ints variables, int count) noexcept
    cdef bint try_value(self, int x, i64 value) except -1
