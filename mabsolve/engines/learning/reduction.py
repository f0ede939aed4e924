"""Which learnt clauses are forgotten."""

from math import ceil

import cython
from cython.cimports.libc.stdlib import qsort
from cython.cimports.mabsolve.propagation.kernel import Arena, Longs, i64
from cython.cimports.mabsolve.propagation.learning.clauses import HEADER, Clauses, clause_at

CORE_GLUE, MIDDLE_GLUE = 2, 6
"""The greatest glue in the first and the second tier. A clause's glue is its number of decision levels."""
MIDDLE_LIFE = 5000
"""A clause of the second tier drops to the third after this many conflicts without a use."""
FORGOTTEN = 0.75
"""The share of the third tier that a reduction deletes."""
MOST_LEARNT = 1 << 25
"""Once the learnt clauses take more C ints than this, all count as the third tier, whatever their glue."""


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def greatest_first(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    a, b = cython.cast(Longs, first)[0], cython.cast(Longs, second)[0]
    return (a < b) - (a > b)


def reduce(clauses: Clauses, conflicts: i64) -> None:
    """At a propagated root, forget those of the third tier that were unused for longest (Oh, 2015).

    The first tier has a glue of at most 2. The second has at most 6, and was used lately.
    """
    arena: Arena = Arena()
    keys = arena.longs(clauses.n_learnt)
    crowded: cython.bint = clauses.learnt_size > MOST_LEARNT
    core: cython.int = CORE_GLUE
    middle: cython.int = MIDDLE_GLUE
    life: i64 = MIDDLE_LIFE
    count: i64 = 0
    offset: cython.int = 1
    while offset < clauses.used:
        clause = clause_at(clauses, offset)
        age: i64 = (conflicts - clause.tag) & 0x7FFFFFFF
        if clause.glue and (crowded or clause.glue > (core if age > life else middle)):
            keys[count] = age << 32 | offset
            count += 1
        offset += HEADER + clause.size
    qsort(keys, count, 8, greatest_first)
    for k in range(cython.cast(i64, ceil(FORGOTTEN * count))):
        clause_at(clauses, keys[k] & 0x7FFFFFFF).glue = -1
    clauses.compact()


def forget_all(clauses: Clauses) -> None:
    """At a propagated root, delete every learnt clause, and keep the problem's own."""
    offset: cython.int = 1
    while offset < clauses.used:
        clause = clause_at(clauses, offset)
        clause.glue = -1 if clause.glue else 0
        offset += HEADER + clause.size
    clauses.compact()
