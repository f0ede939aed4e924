cimport cython

from mabsolve.propagation.kernel cimport Arena, Longs, Past, Store, i64
from mabsolve.propagation.learning.clauses cimport Clauses
from mabsolve.propagation.learning.log cimport Log
from mabsolve.propagation.network cimport Network


@cython.final
cdef class Reasons:
    cdef Network network
    cdef Store store
    cdef Clauses clauses
    cdef readonly Log log
    cdef Past past
    cdef Arena arena
    cdef void** propagators
    cdef Longs asked, declined  # by propagator

    cdef int cite_event(self, int e, int relation, i64 value) except -1
    cdef int cite_failure(self) except -1
    cdef void cite_clause(self, int offset) noexcept
    cdef bint is_explained(self, int cause) noexcept
    cdef void cite_reads(self, int cause) noexcept
    cdef void cite_assignment(self, int e) noexcept
    cdef list cited(self)
