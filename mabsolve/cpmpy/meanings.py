"""What CPMpy's operators and globals mean, in our terms. The reference is their `value()`.

Each function gets arguments in which the expressions are terms already, and the arrays are lists.
"""

from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from typing import Any

from mabsolve.model import AllEqual, Cardinality, Constraint, Op, Term, modelling
from mabsolve.model.constraint import any_of
from mabsolve.model.logic import all_of, implies, is_in

Statement = Constraint | Term
Terms = list[Term]

COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}


def _operator(op: str) -> Callable[..., Term]:
    return lambda *operands: Op(op, operands)


OPERATIONS: dict[str, Callable[..., Term]] = {
    **{name: _operator(op) for name, op in COMPARISONS.items()},
    **{name: _operator(name) for name in ("not", "sub", "abs", "mul", "div", "mod", "pow")},
    "-": _operator("neg"),
    "->": _operator("imp"),
    "ite": _operator("if"),
    "and": lambda *conditions: all_of(conditions),
    "or": lambda *conditions: any_of(list(conditions)),
    "xor": lambda *conditions: Op("xor", conditions) if conditions else 0,
    "indomain": is_in,
    "sum": lambda *terms: modelling.total(terms),
    "wsum": lambda coeffs, terms: modelling.total(terms, coeffs),
    "min": modelling.minimum,
    "max": modelling.maximum,
    "count": modelling.count,
    "among": lambda terms, values: modelling.total(is_in(term, values) for term in terms),
    "nvalue": lambda *terms: modelling.n_values(terms),
    "nvalue_except": lambda terms, value: modelling.n_values(terms, excepted=[value]),
    "element": modelling.element,
    "nd_element": lambda cells, *indexes: _cell(cells, indexes),
}
"""Those that have a value, by CPMpy's name."""


def _cell(cells: list[Any], indexes: tuple[Term, ...]) -> Term:
    """All dimensions but the last make up the rows of a matrix. Each index must be kept in range."""
    row = indexes[0]
    for index in indexes[1:-1]:
        row = modelling.total([row, index], [len(cells[0]), 1])
        cells = [inner for outer in cells for inner in outer]
    return modelling.element(cells, row, indexes[-1])


def _lex(lists: Iterable[Terms], *, strict: bool) -> list[Statement]:
    rows = list(lists)
    if len(rows) > 1 and not rows[0]:
        return [int(not strict)]
    return [modelling.lex_increasing(rows, strict=strict)] if len(rows) > 1 else []


def _precedence(terms: Terms, values: list[int]) -> list[Statement]:
    if len(set(values)) == len(values):
        return [modelling.precedence(terms, values)]
    # A value that must follow itself cannot appear.
    return [
        modelling.count(terms, later) == 0
        if earlier == later
        else modelling.precedence(terms, [earlier, later])
        for earlier, later in pairwise(values)
    ]


def _cardinality(source: Any, terms: Terms, values: Terms, occurs: Terms) -> list[Statement]:
    # Not through a dict, since a value may be listed twice.
    return [Cardinality(tuple(terms), tuple(values), tuple(occurs), source.closed)]


def _automaton(
    terms: Terms, steps: list[tuple[Hashable, int, Hashable]], start: Hashable, finals: Iterable[Hashable]
) -> list[Statement]:
    if not terms:
        return [int(start in finals)]
    targets = {target for _, _, target in steps}
    reachable = [state for state in finals if state in targets]
    if not reachable or all(source != start for source, _, _ in steps):
        return [0]
    return [modelling.regular(terms, steps, start, reachable)]


def _regular(source: Any, terms: Terms, *_: object) -> list[Statement]:
    # Of two transitions from one state on one value, CPMpy's dict has kept the last.
    steps = [(state, value, target) for (state, value), target in source.trans_dict.items()]
    return _automaton(terms, steps, *source.args[2:])


def _mdd(source: Any, terms: Terms) -> list[Statement]:
    steps = [(node, *arc) for node, arcs in source.mapping.items() for arc in arcs.items()]
    return _automaton(terms, steps, source.root_node, [source.sink_node])


def _tasks(starts: Terms, lengths: Terms, ends: list[Terms], present: Terms) -> list[Statement]:
    """Return what CPMpy asks of each task that is present. `ends` holds one list or none."""
    rules = _not_negative(lengths, present)
    for listed in ends:
        for start, length, end, is_present in zip(starts, lengths, listed, present, strict=True):
            rules.append(implies(is_present, Op("eq", (Op("add", (start, length)), end))))
    return rules


def _not_negative(amounts: Terms, present: Terms) -> list[Statement]:
    return [
        implies(is_present, Op("ge", (amount, 0)))
        for amount, is_present in zip(amounts, present, strict=True)
        if not (isinstance(amount, int) and amount >= 0)
    ]


def _optional(present: Terms) -> Terms | None:
    return None if all(isinstance(each, int) and each for each in present) else present


def _no_overlap(starts: Terms, lengths: Terms, *rest: Terms) -> list[Statement]:
    *ends, present = rest
    apart = modelling.no_overlap(starts, lengths, present=_optional(present))
    return [*_tasks(starts, lengths, ends, present), apart]


def _cumulative(starts: Terms, lengths: Terms, *rest: Any) -> list[Statement]:
    *ends, heights, capacity, present = rest
    fits = modelling.cumulative(starts, lengths, heights, capacity, present=_optional(present))
    return [*_tasks(starts, lengths, ends, present), *_not_negative(heights, present), fits]


GLOBALS: dict[str, Callable[..., list[Statement]]] = {
    "alldifferent": lambda _, *terms: [modelling.all_different(terms)],
    "alldifferent_except_0": lambda _, terms, values: [modelling.all_different(terms, excepted=values)],
    "alldifferent_except_n": lambda _, terms, values: [modelling.all_different(terms, excepted=values)],
    "allequal": lambda _, *terms: [modelling.all_equal(terms)],
    "allequal_except_n": lambda _, terms, values: [AllEqual(tuple(terms), tuple(values))],
    "increasing": lambda _, *terms: [modelling.increasing(terms)],
    "decreasing": lambda _, *terms: [modelling.increasing(terms[::-1])],
    "strictly_increasing": lambda _, *terms: [modelling.increasing(terms, strict=True)],
    "strictly_decreasing": lambda _, *terms: [modelling.increasing(terms[::-1], strict=True)],
    "lex_less": lambda _, *lists: _lex(lists, strict=True),
    "lex_lesseq": lambda _, *lists: _lex(lists, strict=False),
    "lex_chain_less": lambda _, *lists: _lex(lists, strict=True),
    "lex_chain_lesseq": lambda _, *lists: _lex(lists, strict=False),
    "precedence": lambda _, terms, values: _precedence(terms, values),
    "gcc": _cardinality,
    "circuit": lambda _, *terms: [modelling.circuit(terms, size=len(terms))],
    "inverse": lambda _, first, second: [modelling.channel(first, second)],
    "table": lambda _, terms, rows: [modelling.table(terms, rows)],
    "short_table": lambda _, terms, rows: [modelling.table(terms, rows)],
    "negative_table": lambda _, terms, rows: [modelling.table(terms, rows, allowed=False)],
    "regular": _regular,
    "mdd": _mdd,
    "no_overlap": lambda _, starts, *rest: _no_overlap(starts, *rest, [1] * len(starts)),
    "no_overlap_optional": lambda _, *args: _no_overlap(*args),
    "cumulative": lambda _, starts, *rest: _cumulative(starts, *rest, [1] * len(starts)),
    "cumulative_optional": lambda _, *args: _cumulative(*args),
}
"""Those that our global constraints state. Each first gets CPMpy's object, for what is not in its `args`."""
