from mabsolve.propagation.kernel cimport Arena
from mabsolve.engines.neighbourhoods.twin cimport Twin


cdef class Shape:
    cdef Twin twin
    cdef Arena arena
