cimport cython

from mabsolve.propagation.bits cimport Ints, Longs, i64
from mabsolve.propagation.heap cimport Heap
from mabsolve.propagation.store cimport Store


@cython.final
cdef class Sweeps:
    cdef Store store
    cdef int n_bounds
    cdef readonly i64 count   # the sweeps so far
    cdef Heap heap            # the bounds that wait in this sweep; a score is minus the place in `order`
    cdef Ints deferred        # those that wait for the next one
    cdef int n_deferred
    cdef Longs entries        # by bound: `no_entry`, plus how often it has entered this sweep; or less
    cdef i64 no_entry
    cdef int source           # the bound whose move is being propagated, or -1
    cdef Ints last_push       # by bound: the latest push that moved it, or 0
    cdef Ints pushers, earlier_push  # by push
    cdef int n_pushes, most_pushes
    cdef Ints order, old_order, path, is_placed

    cdef void enter(self, int bound) noexcept
    cdef void moved(self, int bound) noexcept
    cdef void collect(self) noexcept
    cdef int take(self) noexcept
    cdef void sort(self) noexcept
    cdef void clear(self) noexcept
