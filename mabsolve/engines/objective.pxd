cimport cython

from mabsolve.propagation.kernel cimport Longs, Propagator, i64


@cython.final
cdef class ObjectiveBound(Propagator):
    cdef Longs best
    cdef readonly bint minimize
    cdef bint active
    cdef i64 stride
