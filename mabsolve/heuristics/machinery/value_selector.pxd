from mabsolve.propagation.kernel cimport Longs, Store, Var, i64, u64
from mabsolve.propagation.arena cimport Arena
from mabsolve.heuristics.machinery.selector cimport Context


cdef class ValueSelector:
    cdef readonly Context context
    cdef Store store

    cpdef i64 choose(self, int x) except? -1
    cpdef void on_node(self) except *
    cdef bint splits(self, int x) noexcept
