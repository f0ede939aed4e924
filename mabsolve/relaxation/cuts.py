"""Which sums of rows are rounded, and which of the cuts enter the relaxation."""

from typing import Any

import cython
from cython.cimports.libc.math import fabs, floor, pow, rint
from cython.cimports.mabsolve.propagation.kernel import Arena, Doubles, Store, i64
from cython.cimports.mabsolve.relaxation.combination import safe_scale
from cython.cimports.mabsolve.relaxation.relaxation import Relaxation
from cython.cimports.mabsolve.relaxation.rounding import Rounding
from cython.cimports.mabsolve.relaxation.rows import RowArray, activity

from mabsolve.relaxation.aggregation import Aggregation
from mabsolve.relaxation.odd_cycles import OddCycles

MOST_CUTS = 100
"""In one round."""
MOST_TABLEAU_ROWS = 200
MOST_PARALLEL = 0.7
"""The greatest cosine between two cuts of a round."""
DENSITY = 0.5
"""The terms of a round's cuts, as a share of those that the simplex has."""
COMPARING_PRICE = 30
"""The work of comparing two cuts, besides their terms."""


@cython.final
@cython.cclass
class Separator:
    relaxation: Relaxation
    rounding: Rounding
    store: Store
    arena: Arena
    dense: Doubles
    aggregation: Any
    odd_cycles: Any

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.rounding, self.store, self.arena = (
            relaxation,
            Rounding(relaxation),
            relaxation.store,
            Arena(),
        )
        self.dense = self.arena.doubles(relaxation.n_columns)
        self.aggregation, self.odd_cycles = (
            Aggregation(relaxation, self.rounding),
            OddCycles(relaxation, self.rounding),
        )

    def separate(self, most_work: int) -> int:
        """At a solved root, add one round of cuts. Return how many."""
        found, end = self.rounding.found, self.store.work + most_work
        found.count = found.n_terms = 0
        if not self.relaxation.simplex.is_factorised:
            self.relaxation.simplex.refactorise()
        self.aggregation.separate(self.store.work + most_work // 3)
        self.odd_cycles.separate((self.store.work + end) // 2)
        self.round_tableau(end)
        return self.select()

    def round_tableau(self, end: i64) -> None:
        """The cuts of Gomory (1960), from the rows of the most fractional basic columns."""
        relaxation, simplex = self.relaxation, self.relaxation.simplex
        ranked = []
        for position in range(simplex.n_rows):
            j = simplex.basis.variable_at[position]
            if j < relaxation.n_columns:
                fraction = relaxation.point[j] - floor(relaxation.point[j])
                if 0.02 < fraction < 0.98:
                    weight = simplex.basic_weights[position] * relaxation.columns[j].scale ** 2
                    ranked.append((-fraction * (1 - fraction) / weight, position))
        for _, position in sorted(ranked)[:MOST_TABLEAU_ROWS]:
            if self.store.work < end:
                self.round_tableau_row(position)

    @cython.cfunc
    def round_tableau_row(self, position: cython.int) -> cython.int:
        relaxation, simplex, pool, rounding = (
            self.relaxation,
            self.relaxation.simplex,
            self.relaxation.pool,
            self.rounding,
        )
        simplex.compute_inverse_row(position)
        own_scale, multipliers, reach = (
            relaxation.columns[simplex.basis.variable_at[position]].scale,
            relaxation.multipliers,
            0.0,
        )
        for i in range(simplex.n_rows):
            row, entry = pool.rows.items + pool.active[i], simplex.inverse_row[simplex.basis.place_of[i]]
            multipliers[i] = entry * row.scale * own_scale if fabs(entry) > 1e-10 else 0.0
            reach += fabs(multipliers[i]) * max(row.reach, 1.0)
        scale = min(safe_scale(4 * reach), 2.0**40)
        if scale >= 2.0**20:
            rounding.begin()
            for i in range(simplex.n_rows):
                if multiplier := cython.cast(i64, rint(multipliers[i] * scale)):
                    rounding.add_row(pool.active[i], multiplier)
            rounding.shift_columns()
            rounding.round_by(cython.cast(i64, scale))
        return self.store.spend(8 * simplex.n_rows)

    def select(self) -> int:
        """Take the most efficacious for their length, without those that are nearly parallel to one taken."""
        relaxation, found, dense = self.relaxation, self.rounding.found, self.dense
        ranked = []
        index: cython.int
        row: RowArray
        for index in range(found.count):
            row = found.items + index
            efficacy = (activity(found, row, relaxation.point) - row.high) / row.norm
            ranked.append((-efficacy / pow(row.count + 10.0, 0.25), index))
        taken: list[int] = []
        room: i64 = int(DENSITY * relaxation.simplex.rows.used) + 200
        for _, index in sorted(ranked):
            row = found.items + index
            if len(taken) == MOST_CUTS or room < 0:
                break
            for k in range(row.start, row.start + row.count):
                dense[found.terms[k].column] = found.terms[k].coeff / row.norm
            for earlier in taken:
                other: RowArray = found.items + cython.cast(cython.int, earlier)
                self.store.spend(COMPARING_PRICE + other.count)
                if activity(found, other, dense) > MOST_PARALLEL * other.norm:
                    break
            else:
                if relaxation.pool.add_cut(found, index):
                    taken.append(index)
                    room -= row.count
            for k in range(row.start, row.start + row.count):
                dense[found.terms[k].column] = 0
        return len(taken)
