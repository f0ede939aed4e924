"""From a flat model to a problem, with defined variables folded back into expressions."""

from typing import Any

from mabsolve.formats.flatzinc.bounds import Span, linear_span, result_span, span
from mabsolve.formats.flatzinc.conditions import Conditions
from mabsolve.formats.flatzinc.definitions import order_definitions, solved
from mabsolve.formats.flatzinc.flat import Array, Booleans, Call, Cell, Flag, FlatModel, Integers
from mabsolve.formats.flatzinc.globals import Matrix
from mabsolve.formats.flatzinc.infinity import make_finite
from mabsolve.formats.flatzinc.invention import bound_variables, is_nonlinear_in
from mabsolve.formats.flatzinc.optional import share_starts
from mabsolve.formats.flatzinc.primitives import negated, weighted
from mabsolve.formats.flatzinc.problem import FlatProblem, cell_names
from mabsolve.model import Condition, Constraint, Domain, InDomain, InputError, Op, Sum, Term, Var
from mabsolve.model.recognition import as_objective

DEEPEST = 24
"""Definitions inside definitions. Each adds up to three operators, well within the model's limit."""


def fold(model: FlatModel, reach: int | None = None) -> FlatProblem:
    """The model is used up. `reach` is the most that an invented bound lies from 0 or the other bound."""
    return _Folding(model, reach).problem


def _domain(cell: Cell) -> Domain:
    return Domain.range(int(cell.low), int(cell.high)) if cell.domain is None else cell.domain


def _covers(cell: Cell, bounds: Span) -> bool:
    has_holes = cell.domain is not None and len(cell.domain.intervals) > 1
    return not has_holes and cell.low <= bounds[0] and bounds[1] <= cell.high


def _is_partial(call: Call) -> bool:
    if call.name in ("int_div", "int_mod"):
        low, high = span(call.args[1])
        return low <= 0 <= high
    return call.name.startswith("int_pow")


class _Folding:
    def __init__(self, model: FlatModel, reach: int | None) -> None:
        self.model = model
        self.problem = problem = FlatProblem()
        problem.source = model.source
        self.conditions = Conditions()
        self.matrices: dict[Array, Matrix] = {}
        self.depths: dict[Cell, int] = {}
        """Of the folded variables."""
        share_starts(model)
        self.searched = {cell for search in model.searches for cell in search.items}
        self.printed = {item for output in model.outputs for item in output.items if isinstance(item, Cell)}
        named = {model.objective, *self.printed, *self.searched}
        model.cells = [cell for cell in model.cells if cell.uses or cell in named]
        order = order_definitions(model)
        invented = bound_variables(model, reach)
        problem.has_invented_bounds = bool(invented)
        problem.multiplies_unbounded = is_nonlinear_in(model, invented)
        for call in model.calls if model.has_infinity else ():
            make_finite(call)
        for cell in model.cells:
            if cell.definition is None:
                cell.term = Var(-1, cell.name, _domain(cell))
        for cell in order:
            self._define(cell)
        for call in model.calls:
            if call.defines is None:
                self._post(call)
        self._declare()
        if model.goal != "satisfy":
            problem.objective = as_objective([self._term(model.objective)], minimize=model.goal == "minimize")
            problem.objective_line = model.solve_line

    def _term(self, value: Any) -> Any:
        if isinstance(value, Cell):
            return value.term
        if isinstance(value, Array):
            if value.terms is None:
                is_plain = not isinstance(value, Integers | Booleans)
                value.terms = value.items if is_plain else tuple(map(self._term, value.items))
            return value.terms
        return int(value) if value is True or value is False else value

    def _expression(self, call: Call) -> Term | None:
        """Return the value of a call's result, if an expression has it."""
        if call.name == "int_lin_eq":
            coeffs, items, constant = solved(call)
            return weighted(coeffs, tuple(map(self._term, items)), constant)
        if call.builtin.expression is None:
            return None
        at = call.builtin.result or 0
        return call.builtin.expression(*map(self._term, call.args[:at] + call.args[at + 1 :]))

    def _define(self, cell: Cell) -> None:
        call = cell.definition
        assert call is not None
        expression, depths = self._expression(call), self.depths
        depth = 1 + max([depths.get(operand, 0) for operand in call.cells()])
        if expression is not None and depth <= DEEPEST and self._folds(cell, call, expression):
            cell.term, depths[cell] = expression, depth
            return
        cell.term = variable = Var(-1, cell.name, _domain(cell))
        self._post(call)
        self.problem.definitions.append(
            (variable, self.problem.constraints[-1] if expression is None else expression)
        )

    def _folds(self, cell: Cell, call: Call, expression: Term) -> bool:
        """Decide. If it does, post what its domain says beyond the expression."""
        is_objective = cell is self.model.objective
        if cell in self.searched or (cell in self.printed and not is_objective):
            return False
        if type(cell) is Flag:
            return True
        if _is_partial(call):  # It must fail even where its result is not needed.
            return False
        is_linear = call.name == "int_lin_eq"
        bounds = linear_span(*solved(call)) if is_linear else result_span(call)
        if is_objective:
            # A long sum is better lowered as an objective. Only its better side needs a variable to hold.
            better = bounds[0] if self.model.goal == "minimize" else bounds[1]
            if not (is_linear and cell.uses == 1 and _covers(cell, (better, better))):
                return False
            if not _covers(cell, bounds):
                self._add([Sum((expression,), (1,), Condition("in", _domain(cell)))], call)
            return True
        if is_linear and call.wants_domain and len(call.args[1].cells) <= 3:
            # Such as an index into a matrix. Lowering makes a table of the expression.
            if not _covers(cell, bounds):
                self._add([InDomain(expression, _domain(cell))], call)
            return True
        is_view = call.name == "bool2int" or (is_linear and len(call.args[1].cells) <= 2)
        return (is_view or cell.uses <= 2) and _covers(cell, bounds)

    def _post(self, call: Call) -> None:
        builtin = call.builtin
        args = list(map(self._term, call.args))
        if builtin.matrix is not None:
            array = call.args[builtin.matrix]
            args[builtin.matrix] = self.matrices.setdefault(array, Matrix(args[builtin.matrix]))
        if builtin.post is not None and not (
            call.wants_domain and call.name == "int_lin_eq" and len(args[0]) <= 3
        ):
            try:
                return self._add(builtin.post(*args), call)
            except InputError as error:
                raise type(error)(f"{self.model.source}:{call.line}: {call.name}: {error}") from None
        assert builtin.expression is not None
        if builtin.result is None:
            return self._add([builtin.expression(*args)], call)
        result = args.pop(builtin.result)
        value = builtin.expression(*args)
        if builtin.signature[builtin.result] == "b" and isinstance(result, int):
            return self._add([value if result else negated(value)], call)
        return self._add([Op("eq", (result, value))], call)

    def _add(self, parts: list[Any], call: Call) -> None:
        problem = self.problem
        for part in parts:
            problem.constraints += (
                [part] if isinstance(part, Constraint) else self.conditions.constraints(part)
            )
        if call.origin is not None:
            for position in range(len(problem.lines), len(problem.constraints)):
                problem.groups[position], problem.names[position] = call.origin
        problem.lines += [call.line] * (len(problem.constraints) - len(problem.lines))

    def _declare(self) -> None:
        """Number the variables, the model's own first, and name the printed ones after their outputs."""
        model, problem = self.model, self.problem
        own: list[Var] = []
        introduced: list[Var] = []
        for cell in model.cells:
            if cell not in self.depths:
                is_free = cell.definition is None and (cell in self.printed or not cell.introduced)
                assert isinstance(cell.term, Var)
                (own if is_free or cell in self.searched else introduced).append(cell.term)
        problem.variables, problem.n_introduced = own + introduced, len(introduced)
        renamed: set[Cell] = set()
        for output in model.outputs:
            terms = tuple(map(self._term, output.items))
            problem.outputs.append(output._replace(items=terms))
            for name, item, term in zip(cell_names(output), output.items, terms, strict=True):
                if isinstance(item, Cell) and item not in self.depths and item not in renamed:
                    renamed.add(item)
                    term.name = name
                else:
                    problem.aliases[name] = term
        for index, variable in enumerate(problem.variables):
            variable.index, problem.declared[variable.name] = index, variable
        kept = set(model.cells) - self.depths.keys() if model.warm_start else set()
        problem.warm_start = {
            self._term(cell): value for cell, value in model.warm_start.items() if cell in kept
        }
        problem.searches = [
            each._replace(items=tuple(map(self._term, each.items))) for each in model.searches
        ]
