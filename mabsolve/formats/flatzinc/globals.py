"""The meaning of the predicates that our MiniZinc library declares.

Arrays arrive without their index sets, so a first index is an argument. Matrices arrive row by row.
"""

from bisect import bisect_left
from collections.abc import Sized
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np

from mabsolve import model as m
from mabsolve.formats.flatzinc.flat import Builtin
from mabsolve.formats.flatzinc.primitives import combined, membership
from mabsolve.formats.xcsp3.literals import check_term_count
from mabsolve.model import Condition, Domain, InputError, Op, Term, Terms
from mabsolve.model.relations import Table

Numbers = tuple[int, ...]

_MOST_COUNTED = 1 << 10


def _same_lengths(*arrays: Sized) -> None:
    if len(set(map(len, arrays))) > 1:
        raise InputError(f"its arrays must have one length, not {' and '.join(str(len(a)) for a in arrays)}")


def _listed(values: Domain) -> Numbers:
    check_term_count(values.size)
    return tuple(values)


def _height(cells: Sized, width: int) -> int:
    if width < 1 or len(cells) % width:
        raise InputError(f"{len(cells)} cells do not make rows of {width}")
    return len(cells) // width


class Matrix:
    """Constraints on one named array get the same rows or table, so that lowering does their work once."""

    def __init__(self, cells: Terms) -> None:
        self._cells = cells
        self._rows: dict[int, tuple[Terms, ...]] = {}
        self._tables: dict[int, Table] = {}

    def rows(self, width: int) -> tuple[Terms, ...]:
        if width not in self._rows:
            starts = range(0, _height(self._cells, width) * width, width)
            self._rows[width] = tuple(self._cells[start : start + width] for start in starts)
        return self._rows[width]

    def table(self, width: int) -> Table:
        if width not in self._tables:
            shape = _height(self._cells, width), width
            self._tables[width] = np.array(self._cells, dtype=np.int64).reshape(shape)
        return self._tables[width]


def _not_negative(terms: Terms) -> list[Any]:
    return [Op("ge", (term, 0)) for term in terms if not (isinstance(term, int) and term >= 0)]


def _table(terms: Terms, cells: Matrix) -> list[Any]:
    return [m.Extension(terms, cells.table(len(terms)))]


def _element_2d(
    row: Term, column: Term, cells: Matrix, width: int, first_row: int, first_column: int, result: Term
) -> list[Any]:
    rows = cells.rows(width)
    return [
        m.ElementMatrix(rows, row, column, Condition("eq", result), first_row, first_column) if rows else 0
    ]


def _automaton(terms: Terms, steps: list[tuple[int, int, int]], start: int, finals: Domain) -> list[Any]:
    """States are numbered afresh, so that none of the file's numbers decides the size of anything."""
    numbers = {start: 0}
    transitions = tuple(
        (numbers.setdefault(source, len(numbers)), value, numbers.setdefault(target, len(numbers)))
        for source, value, target in steps
    )
    accepting = tuple(number for state, number in numbers.items() if state in finals)
    if not (terms and transitions and accepting):
        return [int(not terms and start in finals)]
    return [m.Regular(terms, transitions, 0, accepting)]


def _regular(
    terms: Terms, symbols: Domain, targets: tuple[Any, ...], start: int, finals: Domain
) -> list[Any]:
    """A target is a state, 0 for failure, or a set of states."""
    steps: list[tuple[int, int, int]] = []
    states = range(1, _height(targets, symbols.size) + 1)
    for (source, symbol), cell in zip(product(states, _listed(symbols)), targets, strict=True):
        reached = _listed(cell) if isinstance(cell, Domain) else [cell]
        steps += [(source, symbol, target) for target in reached if target]
        check_term_count(len(steps))
    return _automaton(terms, steps, start, finals)


def _mdd(terms: Terms, sources: Numbers, labels: tuple[Domain, ...], targets: Numbers) -> list[Any]:
    _same_lengths(sources, labels, targets)
    if any(label.size > _MOST_COUNTED for label in labels):
        terms, labels = _in_classes(terms, labels)
    check_term_count(sum(label.size for label in labels))
    edges = zip(sources, labels, targets, strict=True)
    return _automaton(terms, [(a, value, b) for a, label, b in edges for value in label], 1, Domain.of([0]))


def _in_classes(terms: Terms, sets: tuple[Domain, ...]) -> tuple[Terms, tuple[Domain, ...]]:
    """Number the runs of values that no set tells apart, and return the terms and sets in those numbers."""
    cuts = sorted({cut for each in sets for low, high in each.intervals for cut in (low, high + 1)})
    check_term_count(len(cuts) * len(terms))
    return (
        tuple(combined("add", tuple(Op("ge", (term, cut)) for cut in cuts)) for term in terms),
        tuple(
            Domain((bisect_left(cuts, low) + 1, bisect_left(cuts, high + 1)) for low, high in each.intervals)
            for each in sets
        ),
    )


def _different_except(terms: Terms, free: Domain) -> list[Any]:
    if free.size <= _MOST_COUNTED:
        return [m.AllDifferent(terms, tuple(free))]
    # One member stands for all of the set.
    merged = tuple(Op("if", (membership(term, free), free.min, term)) for term in terms)
    return [m.AllDifferent(merged, (free.min,))]


def _lex(strict: bool, first: Terms, second: Terms) -> list[Any]:
    common = min(len(first), len(second))
    ties_hold = len(first) < len(second) if strict else len(first) <= len(second)
    return [
        m.Lex((first[:common], second[:common]), "le" if ties_hold else "lt") if common else int(ties_hold)
    ]


def _precede(values: Numbers, terms: Terms) -> list[Any]:
    if len(set(values)) == len(values):
        return [m.Precedence(terms, values)]
    return [
        m.Count(terms, (a,), Condition("eq", 0)) if a == b else m.Precedence(terms, (a, b))
        for a, b in pairwise(values)
    ]


def _count(op: str, terms: Terms, value: Term, limit: Term) -> list[Any]:
    return [m.Count(terms, (value,), Condition(op, limit))]


def _among(count: Term, terms: Terms, values: Domain) -> list[Any]:
    if values.size <= _MOST_COUNTED:
        return [m.Count(terms, tuple(values), Condition("eq", count))]
    return [
        m.Sum(tuple(membership(term, values) for term in terms), (1,) * len(terms), Condition("eq", count))
    ]


def _cardinality(closed: bool, terms: Terms, values: Numbers, counts: tuple[Term | Domain, ...]) -> list[Any]:
    _same_lengths(values, counts)
    return [m.Cardinality(terms, values, counts, closed)]


def _cardinality_between(
    closed: bool, terms: Terms, values: Numbers, lows: Numbers, highs: Numbers
) -> list[Any]:
    _same_lengths(lows, highs)
    counts = tuple(
        Domain.range(max(low, 0), min(high, len(terms))) for low, high in zip(lows, highs, strict=True)
    )
    return _cardinality(closed, terms, values, counts) if all(counts) else [0]


def _position(maximum: bool, terms: Terms, start: int, position: Term) -> list[Any]:
    return [m.ExtremumArg(terms, Condition("eq", position), maximum, "first", start)]


def _inverse(first: Terms, first_start: int, second: Terms, second_start: int) -> list[Any]:
    if len(first) != len(second) or not first:
        return [int(len(first) == len(second))]
    # One tuple twice would be the form on one list, which has one start.
    return [m.Channel(first, tuple(iter(second)), first_start, second_start)]


def _subcircuit(terms: Terms, start: int) -> list[Any]:
    """A Circuit is never empty. So two more nodes form the cycle exactly when no other is in it."""
    empty = combined("and", tuple(Op("eq", (term, node)) for node, term in enumerate(terms, start)))
    spare = start + len(terms)
    return [m.Circuit((*terms, Op("add", (empty, spare)), Op("sub", (spare + 1, empty))), None, start)]


def _disjunctive(zero_ignored: bool, starts: Terms, lengths: Terms) -> list[Any]:
    _same_lengths(starts, lengths)
    return [*_not_negative(lengths), m.NoOverlap(tuple(zip(starts)), tuple(zip(lengths)), zero_ignored)]


def _optional_disjunctive(zero_ignored: bool, starts: Terms, present: Terms, lengths: Terms) -> list[Any]:
    _same_lengths(starts, present, lengths)
    return [
        *_not_negative(lengths),
        m.NoOverlap(tuple(zip(starts)), tuple(zip(lengths)), zero_ignored, present),
    ]


def _boxes(zero_ignored: bool, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> list[Any]:
    _same_lengths(xs, ys, widths, heights)
    origins, sides = zip(xs, ys, strict=True), zip(widths, heights, strict=True)
    return [m.NoOverlap(tuple(origins), tuple(sides), zero_ignored)]


def _cumulative(starts: Terms, lengths: Terms, heights: Terms, capacity: Term) -> list[Any]:
    _same_lengths(starts, lengths, heights)
    return [m.Cumulative(starts, lengths, heights, Condition("le", capacity))] if starts else []


def _optional_cumulative(
    starts: Terms, present: Terms, lengths: Terms, heights: Terms, capacity: Term
) -> list[Any]:
    _same_lengths(starts, present, lengths, heights)
    return [m.Cumulative(starts, lengths, heights, Condition("le", capacity), (), present)] if starts else []


def _bins(capacity: int, bins: Terms, sizes: Numbers) -> list[Any]:
    _same_lengths(bins, sizes)
    return [m.BinPacking(bins, sizes, Condition("le", capacity))]


def _each_bin(op: str, limits: Terms, start: int, bins: Terms, sizes: Numbers) -> list[Any]:
    _same_lengths(bins, sizes)
    conditions = tuple(Condition(op, limit) for limit in limits)
    return [m.BinPacking(bins, sizes, None, conditions, start) if limits else int(not bins)]


def _knapsack(weights: Numbers, profits: Numbers, terms: Terms, weight: Term, profit: Term) -> list[Any]:
    _same_lengths(weights, profits, terms)
    totals = m.Knapsack(terms, weights, Condition("eq", weight), profits, Condition("eq", profit))
    return [*_not_negative((*terms, weight, profit)), totals]


GLOBALS = {
    "fzn_all_different_int": Builtin("V", post=lambda terms: [m.AllDifferent(terms)]),
    "fzn_alldifferent_except": Builtin("Vs", post=_different_except),
    "fzn_all_equal_int": Builtin("V", post=lambda terms: [m.AllEqual(terms)]),
    "fzn_increasing_int": Builtin("V", post=lambda terms: [m.Ordered(terms, "le")]),
    "fzn_lex_less_int": Builtin("VV", post=partial(_lex, True)),
    "fzn_lex_less_bool": Builtin("BB", post=partial(_lex, True)),
    "fzn_lex_lesseq_int": Builtin("VV", post=partial(_lex, False)),
    "fzn_lex_lesseq_bool": Builtin("BB", post=partial(_lex, False)),
    "fzn_value_precede_chain_int": Builtin("NV", post=_precede),
    "fzn_count_eq": Builtin("Vvv", 2, post=partial(_count, "eq")),
    # The name compares the limit with the count, and a condition the count with the limit.
    **{
        f"fzn_count_{name}": Builtin("Vvv", post=partial(_count, op))
        for name, op in {"geq": "le", "gt": "lt", "leq": "ge", "lt": "gt", "neq": "ne"}.items()
    },
    "fzn_among": Builtin("vVs", 0, post=_among),
    "fzn_nvalue": Builtin("vV", 0, post=lambda count, terms: [m.NValues(terms, Condition("eq", count))]),
    "fzn_global_cardinality": Builtin("VNV", post=partial(_cardinality, False)),
    "fzn_global_cardinality_closed": Builtin("VNV", post=partial(_cardinality, True)),
    "fzn_global_cardinality_low_up": Builtin("VNNN", post=partial(_cardinality_between, False)),
    "fzn_global_cardinality_low_up_closed": Builtin("VNNN", post=partial(_cardinality_between, True)),
    "fzn_disjunctive": Builtin("VV", post=partial(_disjunctive, True)),
    "fzn_disjunctive_strict": Builtin("VV", post=partial(_disjunctive, False)),
    "fzn_diffn": Builtin("VVVV", post=partial(_boxes, False)),
    "fzn_diffn_nonstrict": Builtin("VVVV", post=partial(_boxes, True)),
    "fzn_cumulative": Builtin("VVVv", post=_cumulative),
    "fzn_bin_packing": Builtin("nVN", post=_bins),
    "fzn_knapsack": Builtin("NNVvv", post=_knapsack),
    "mabsolve_disjunctive_opt": Builtin("VBV", post=partial(_optional_disjunctive, True)),
    "mabsolve_disjunctive_strict_opt": Builtin("VBV", post=partial(_optional_disjunctive, False)),
    "mabsolve_cumulative_opt": Builtin("VBVVv", post=_optional_cumulative),
    "mabsolve_table": Builtin("VN", post=_table, matrix=1),
    "mabsolve_element_2d": Builtin("vvVnnnv", 6, post=_element_2d, matrix=2),
    "mabsolve_bool_element_2d": Builtin("vvBnnnb", 6, post=_element_2d, matrix=2),
    "mabsolve_regular": Builtin("VsNns", post=_regular),
    "mabsolve_regular_nfa": Builtin("VsSns", post=_regular),
    "mabsolve_mdd": Builtin("VNSN", post=_mdd),
    "mabsolve_arg_min": Builtin("Vnv", 2, post=partial(_position, False)),
    "mabsolve_arg_max": Builtin("Vnv", 2, post=partial(_position, True)),
    "mabsolve_inverse": Builtin("VnVn", post=_inverse),
    "mabsolve_circuit": Builtin(
        "Vn", post=lambda terms, start: [m.Circuit(terms, len(terms), start)] * bool(terms)
    ),
    "mabsolve_subcircuit": Builtin("Vn", post=_subcircuit),
    "mabsolve_bin_packing_capa": Builtin("NnVN", post=partial(_each_bin, "le")),
    "mabsolve_bin_packing_load": Builtin("VnVN", post=partial(_each_bin, "eq")),
}
