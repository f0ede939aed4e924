cimport cython

from mabsolve.propagation.kernel cimport Store, i64, u64
from mabsolve.engines.local.graph cimport Graph, Links, Nodes


@cython.final
cdef class Jumps:
    cdef Graph graph
    cdef Store store
    cdef u64 state
    cdef i64 wanted   # of the node that the descent has reached; LIMIT for any other value
    cdef i64 vacated  # the value that the last move of this trial left, or LIMIT

    cdef i64 draw(self, i64 count) noexcept
    cdef i64 other_value(self, Nodes node) noexcept
    cdef bint is_free(self, Nodes node) noexcept
    cdef i64 total_wanted(self, Nodes node) noexcept
    cdef Nodes through_sum(self, Nodes node) noexcept
    cdef Nodes through_lookup(self, Nodes node) noexcept
    cdef Nodes through_element(self, Nodes node) noexcept
    cdef Nodes through_other(self, Nodes node) noexcept
    cdef bint jump(self, Nodes node, i64 wanted) noexcept
