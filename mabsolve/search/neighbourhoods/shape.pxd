from mabsolve.propagation.kernel cimport Arena
from mabsolve.search.neighbourhoods.twin cimport Twin


cdef class Shape:
    cdef Twin twin
    cdef Arena arena
