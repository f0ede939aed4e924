"""A model with finite bounds that has a solution whenever a given model has one, within any bounds.

So if the relaxation has no solution, that is a proof which no invented bound has a part in.
"""

from math import inf

from mabsolve.formats.flatzinc.bounds import narrow, reach_of, readers_of, span
from mabsolve.formats.flatzinc.elimination import implied_calls, linear_form
from mabsolve.formats.flatzinc.flat import Bound, Call, Cell, FlatModel
from mabsolve.formats.flatzinc.infinity import finite_reach

FARTHEST_EDGE = 2**40


def relax(model: FlatModel) -> FlatModel:
    """Return the relaxation, which has no objective. The model is used up.

    A constraint on variables with bounds is kept. So is a comparison of one variable without bounds, whose
    truth is the same for all values beyond some edge. That variable is confined to its farthest edge, where
    any solution can move it. All other constraints are dropped.
    """
    model.goal, model.objective = "satisfy", 0
    narrow(readers_of(model))
    for call in list(implied_calls(model.calls, _unbounded(model), model.solve_line)):
        model.add(call)
    if not narrow(readers_of(model)):
        return model  # It has no solution, as folding will see again.
    edges: dict[Cell, Bound] = dict.fromkeys(_unbounded(model), 0)
    kept = []
    for call in model.calls:
        cells = edges.keys() & call.cells()
        if not cells:
            kept.append(call)
        elif len(cells) == 1 and (edge := _edge(call, cell := cells.pop())) <= FARTHEST_EDGE:
            edges[cell] = max(edges[cell], edge)
            kept.append(call)
    for cell, edge in edges.items():
        cell.low, cell.high = min(max(cell.low, -edge), cell.high), max(min(cell.high, edge), cell.low)
    model.calls = kept
    return model


def _unbounded(model: FlatModel) -> list[Cell]:
    return [cell for cell in model.cells if reach_of(span(cell)) == inf]


def _edge(call: Call, cell: Cell) -> Bound:
    """From this distance from 0, moving the variable farther out does not change the constraint's truth."""
    if call.name in ("set_in", "set_in_reif"):
        return int(finite_reach(call.args[1])) + 1
    if (form := linear_form(call)) is None:
        return inf
    _, coeffs, items, limit = form
    others = zip(coeffs, items, strict=True)
    return abs(limit) + sum([abs(a) * reach_of(span(item)) for a, item in others if item is not cell]) + 1
