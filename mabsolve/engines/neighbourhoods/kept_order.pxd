from mabsolve.propagation.kernel cimport Ints, Past, Propagator, Store, Var, i64

cdef struct Arc:  # ends[0] + gap <= ends[1]
    Var ends[2]
    i64 gap
    int next[2]   # for each end: the arc added before this one that has the same variable there, or 0

ctypedef Arc* Arcs


cdef class KeptOrder(Propagator):
    cdef Arcs arcs    # from 1
    cdef int count, room
    cdef Ints latest  # at 2x + side: the last arc that has x at that end, or 0

    cdef void clear(self) noexcept
    cdef int add(self, Var before, i64 gap, Var after) except -1
    cdef bint propagate(self, Store store) noexcept
    cdef int react(self, Store store, int tag) noexcept
    cdef bint explain(self, Past past) noexcept
