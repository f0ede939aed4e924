from mabsolve.propagation.kernel cimport Ints
from mabsolve.engines.decomposition.goods cimport GoodRef

cdef struct Growing:  # a list of numbers
    Ints items
    int size
    int room

cdef struct Bag:  # a cluster; one that was merged into another is empty
    Growing variables
    Growing arcs      # those that leave it
    int component

cdef struct Arc:  # an edge of the tree in one direction; arc ^ 1 is the other
    int target
    int size
    Ints separator
    int preferred  # how often in this run the heuristic wanted a variable of the target

cdef struct Frame:  # a cluster on the path from the root
    int bag
    int arc       # by which it was entered, or -1
    int start     # where its part of the branch begins: the separator's values, then its decisions
    int root      # the store's depth when it was entered
    int next_arc  # the children before this one are solved

cdef struct Component:
    GoodRef solution
    int root
    double weight

ctypedef Growing* GrowingRef
ctypedef Bag* Bags
ctypedef Arc* Arcs
ctypedef Frame* Frames
ctypedef Component* Components
