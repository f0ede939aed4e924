cimport cython

from mabsolve.propagation.bits cimport Doubles, Ints, Longs, Words, i64


@cython.final
cdef class Arena:
    cdef void* newest  # each block begins with the address of the one before it
    cdef list shared

    cdef void* take(self, i64 size) noexcept
    cdef void* block(self, i64 size) except NULL
    cdef Ints ints(self, i64 count) except NULL
    cdef Longs longs(self, i64 count) except NULL
    cdef Words words(self, i64 count) except NULL
    cdef Doubles doubles(self, i64 count) except NULL
    cdef Ints ints_of(self, object items) except NULL
    cdef Longs longs_of(self, object items) except NULL
    cdef void* share(self, object array) except NULL
