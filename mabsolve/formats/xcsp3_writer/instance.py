"""A problem as a whole: which function writes which constraint, and the objective."""

from collections.abc import Callable, Iterator
from typing import Any

from mabsolve import model
from mabsolve.formats.xcsp3_writer import comparison, connection, counting, packing, relations
from mabsolve.formats.xcsp3_writer.document import Document, tag
from mabsolve.formats.xcsp3_writer.expressions import Expressions
from mabsolve.model import Constraint, Implication, Intension, Objective, Op, Problem, Terms, UnsupportedError
from mabsolve.model.terms import variables_in

WRITERS: dict[type, Callable[[Expressions, Any], None]] = {
    model.Intension: relations.intension,
    model.InDomain: relations.in_domain,
    model.Instantiation: relations.instantiation,
    model.Clause: relations.clause,
    model.Implication: relations.implication,
    model.Extension: relations.extension,
    model.Regular: relations.regular,
    model.Mdd: relations.mdd,
    model.AllDifferent: comparison.all_different,
    model.AllDifferentLists: comparison.all_different_lists,
    model.AllEqual: comparison.all_equal,
    model.Ordered: comparison.ordered,
    model.Lex: comparison.lex,
    model.Precedence: comparison.precedence,
    model.Sum: counting.total,
    model.Count: counting.count,
    model.NValues: counting.n_values,
    model.Cardinality: counting.cardinality,
    model.Extremum: connection.extremum,
    model.ExtremumArg: connection.extremum_arg,
    model.Element: connection.element,
    model.ElementMatrix: connection.element_matrix,
    model.Channel: connection.channel,
    model.ChannelValue: connection.channel_value,
    model.Circuit: connection.circuit,
    model.NoOverlap: packing.no_overlap,
    model.Cumulative: packing.cumulative,
    model.BinPacking: packing.bin_packing,
    model.Knapsack: packing.knapsack,
}


def xcsp3_lines(problem: Problem) -> Iterator[str]:
    document = Document(problem)
    out = Expressions(document, _write)
    constraints = [
        Intension(each.expression) if isinstance(each, Intension) and each.args else each
        for each in problem.constraints
    ]
    objective = problem.objective
    out.count_uses(part for constraint in constraints for part in constraint.parts())
    out.count_uses(() if objective is None else (objective.terms, objective.coeffs))
    for variable in problem.variables:
        if not variable.domain:
            out.require(0)
        elif variable.domain.step > 1:
            out.require((variable - variable.domain.min) % variable.domain.step == 0)
    index = 0
    try:
        for index, constraint in enumerate(constraints):  # noqa: B007
            out.prepare([constraint.condition] if isinstance(constraint, Implication) else constraint.parts())
            out.write(constraint)
        index = len(constraints)
        goal = None if objective is None else _objective(out, objective)
    except (UnsupportedError, OverflowError) as error:
        raise UnsupportedError(f"{problem.place(index)}: {error}") from None
    if not document.names:  # XCSP3 wants at least one variable.
        out.variable(0)
    yield f'<instance format="XCSP3" type="{"COP" if goal else "CSP"}">'
    if problem.symbols:
        yield f"  <!-- From 0, the values of symbolic variables stand for: {' '.join(problem.symbols)} -->"
    if problem.has_invented_bounds:
        yield "  <!-- Unbounded variables were given bounds, so a proof holds only within those. -->"
    yield from document.sections()
    if goal:
        yield f"  <objectives>\n    {goal}\n  </objectives>"
    yield "</instance>"


def _write(out: Expressions, constraint: Constraint) -> None:
    if type(constraint) not in WRITERS:
        raise UnsupportedError(f"XCSP3 has no form for {type(constraint).__name__}")
    if isinstance(constraint, Intension) or _reads_variables(constraint):
        WRITERS[type(constraint)](out, constraint)
    else:
        out.require(constraint.holds([]))


def _reads_variables(constraint: Constraint) -> bool:
    return next(variables_in(constraint.parts()), None) is not None


def _objective(out: Expressions, objective: Objective) -> str:
    name, kind = "minimize" if objective.minimize else "maximize", objective.kind
    terms, coeffs = objective.terms, objective.coeffs
    out.prepare((terms, coeffs))
    if kind == "sum" and len(terms) > 1 and all(isinstance(coeff, int) for coeff in coeffs):
        # PyCSP3's parser takes a <list> here only with <coeffs>.
        if weights := counting.coefficients(out, coeffs):
            return tag(name, tag("list", *out.trees(terms)), weights, type=kind)
        return tag(name, *out.trees(terms), type=kind)
    products: Terms = tuple(
        term if isinstance(coeff, int) and coeff == 1 else Op("mul", (term, coeff))
        for term, coeff in zip(terms, coeffs, strict=True)
    )
    if kind == "product" or (kind != "lex" and kind != "nValues" and len(products) == 1):
        return tag(name, *out.trees([Op("mul", products)]))
    if not products:
        return tag(name, out.name(0))
    return tag(name, *(out.names if kind in ("lex", "nValues") else out.trees)(products), type=kind)
