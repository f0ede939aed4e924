"""Everything that a propagator or a heuristic is written with, in one import."""

from mabsolve.propagation.arena cimport Arena
from mabsolve.propagation.bits cimport (
    FULL, LIMIT, Doubles, Ints, Longs, Price, Words, bit, ceil_div, floor_div, highest_bit, i64,
    lowest_bit, next_random, popcount, u64,
)
from mabsolve.propagation.learning.past cimport Past
from mabsolve.propagation.propagator cimport ADVISER, AT_ONCE, LAST, LATER, RUN, Propagator, Watch, Watches
from mabsolve.propagation.store cimport (
    Store, assign, charge, impose, overdue, remove, save, set_bounds, set_max, set_min,
)
from mabsolve.propagation.variable cimport (
    AT_LEAST, AT_MOST, BOUNDS, DOMAIN, EQUAL, MAX, MIN, UNEQUAL, Var, Vars, contains, entails, has_index,
    index_from, index_of, next_index, next_value, opposite_value, previous_index, previous_value, value_at,
    window,
)
