cimport cython

from mabsolve.propagation.kernel cimport Longs, Propagator


@cython.final
cdef class ObjectiveBound(Propagator):
    cdef Longs best
    cdef readonly bint minimize
    cdef bint active
