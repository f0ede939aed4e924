cimport cython

from mabsolve.propagation.kernel cimport Arena, Ints, Longs, Store, i64, u64

cdef struct Good:  # a solution of the subtree beyond an arc, for one assignment of the arc's separator
    Good* next     # in its bucket
    u64 hash
    int arc
    int n_values, n_below
    Longs key      # the separator's values
    Longs values   # pairs of a variable of the cluster and its value
    Good** below   # the goods of the cluster's children, so that it stays valid when clusters merge

ctypedef Good* GoodRef
ctypedef GoodRef* GoodRefs


@cython.final
cdef class Goods:
    cdef Arena arena
    cdef Store store
    cdef GoodRefs buckets
    cdef u64 mask
    cdef readonly i64 count, bytes

    cdef u64 hash_of(self, int arc, Ints separator, int size) noexcept
    cdef GoodRef find(self, int arc, Ints separator, int size) noexcept
    cdef GoodRef add(self, int arc, Ints separator, int size, Ints variables, int n_variables, int n_below) except NULL
    cdef int grow(self) except -1
    cdef bint impose(self, GoodRef good, GoodRefs stack) noexcept
