"""Terms as weighted sums of nodes, and conditions as violations."""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np

from mabsolve.engines.local.builder import (
    DISTANCE,
    ELEMENT,
    LARGEST,
    MAXIMUM,
    MOST_LINKS,
    PRODUCT,
    QUOTIENT,
    REMAINDER,
    Form,
    GraphBuilder,
    Unsuited,
    combined,
    difference,
    whole,
)
from mabsolve.engines.local.relations import Relations
from mabsolve.lowering.builder import LIMIT
from mabsolve.model import Domain, Op, Term, Var
from mabsolve.model.evaluation import FUNCTIONS
from mabsolve.model.spans import Span, span_of

WINDOWS = {
    "lt": (-LIMIT, -1),
    "le": (-LIMIT, 0),
    "ge": (0, LIMIT),
    "gt": (1, LIMIT),
    "eq": (0, 0),
    "ne": (0, 0),
}
"""By comparison, the range in which left - right must lie, or for "ne" must not."""
LONGEST_FOLDED = 3
"""A form of up to this many links is copied wherever it is used. A longer one that is reused gets a node."""
MOST_POWERS = 4096

Test = tuple[Form, int, int, bool]
"""A form, a least and a greatest value, and whether it must lie between them or must not."""

OPERATION_PRICE = 2500
"""The work of translating one operation."""
CELL_PRICE = 400
"""The work of reading one constant cell of an element."""


def _sum(forms: Sequence[Form]) -> Form:
    return combined([(1, form) for form in forms])


class Terms:
    def __init__(self, builder: GraphBuilder) -> None:
        self.builder, self.relations = builder, Relations(builder)
        self.variables: dict[int, Form] = {}
        self.done: dict[int, tuple[Form, Op]] = {}
        """By the id of an operation, which is kept so that the id stays its own."""

    def form(self, term: Term) -> Form:
        if type(term) is Var:
            return self.variables[term.index]
        if not isinstance(term, Op):
            return Form((), int(term))
        self.builder.work += OPERATION_PRICE
        if id(term) in self.done:
            form = self.done[id(term)][0]
            return form if len(form.links) <= LONGEST_FOLDED else whole(self.builder.node(form))
        if term.op in ("and", "or") or (term.op in WINDOWS and len(term.args) == 2):
            form, least, most, inside = self._test(term)
            form = self.builder.within(form, least, most, inside=inside)
        else:
            form = self._structure(term.op, term.args)
        self.done[id(term)] = form, term
        return form

    def _forms(self, terms: Sequence[Term]) -> list[Form]:
        return [self.form(term) for term in terms]

    def _span(self, name: str, forms: Sequence[Form]) -> Span:
        return span_of(name, [self.builder.bounds(form) for form in forms])

    def _truth(self, form: Form) -> Form:
        low, high = self.builder.bounds(form)
        return form if low >= 0 and high <= 1 else self.builder.within(form, 0, 0, inside=False)

    def _test(self, term: Term) -> Test:
        if isinstance(term, Op):
            if term.op in WINDOWS and len(term.args) == 2:
                return difference(*self._forms(term.args)), *WINDOWS[term.op], term.op != "ne"
            if term.op in ("and", "or"):
                count = _sum([self._truth(form) for form in self._forms(term.args)])
                return count, len(term.args) if term.op == "and" else 1, LIMIT, True
            if term.op == "imp":
                return difference(*map(self._truth, self._forms(term.args))), -LIMIT, 0, True
        return self.form(term), 0, 0, False

    def _structure(self, name: str, args: Any) -> Form:
        if name == "sum":
            return combined(zip(args[0], self._forms(args[1]), strict=True))
        if name == "count":
            return _sum([self.builder.within(form, args[0], args[0]) for form in self._forms(args[1])])
        if name == "function":
            return self.relations.function(args[0], self._forms(args[1]))
        if name == "nValues":
            counts = self._counts(self._forms(args[1 + args[0] :]), args[1 : 1 + args[0]])
            return _sum([self.builder.within(count, 1, LIMIT) for count in counts])
        forms = self._forms(args)
        if name in ("element", "matrix"):
            return self._cell(name, forms)
        if not any(form.links for form in forms) and name not in ("div", "mod", "pow"):
            return Form((), int(FUNCTIONS[name](*(form.constant for form in forms))))
        return self._arithmetic(name, forms) or self._logic(name, forms)

    def _arithmetic(self, name: str, forms: list[Form]) -> Form | None:
        match name:
            case "add":
                return _sum(forms)
            case "sub":
                return difference(*forms)
            case "neg":
                return combined([(-1, forms[0])])
            case "abs" | "dist":
                form = forms[0] if name == "abs" else difference(*forms)
                return whole(self.builder.add(DISTANCE, form, self._span("abs", [form])))
            case "mul" | "sqr":
                return reduce(self._product, forms * (1 + (name == "sqr")))
            case "div" | "mod":
                self.builder.require(forms[1], 0, 0, inside=False)
                (low, high), (least, most) = map(self.builder.bounds, forms)
                # A node's range sets the unit of its violations, for which only magnitudes matter.
                reach = max(-low, high) if name == "div" else LIMIT
                bounds = span_of(name, [(0 if low >= 0 <= least else -reach, reach), (least, max(most, 0))])
                return self.builder.operation(QUOTIENT if name == "div" else REMAINDER, forms, bounds)
            case "pow":
                return self._power(*forms)
            case "min" | "max":
                return self._extreme(forms, 1 if name == "max" else -1)
            case "argmin" | "argmax":
                extreme = self._extreme(forms, 1 if name == "argmax" else -1)
                misses = [self._truth(difference(form, extreme)) for form in forms]
                return self._extreme([combined([(len(forms), miss)], i) for i, miss in enumerate(misses)], -1)
        return None

    def _logic(self, name: str, forms: list[Form]) -> Form:
        within = self.builder.within
        match name:
            case "not":
                return within(forms[0], 0, 0)
            case "imp":
                return within(difference(*map(self._truth, forms)), -LIMIT, 0)
            case "if":
                return self._cell("element", [self._truth(forms[0]), forms[2], forms[1]])
            case "xor":
                return reduce(lambda a, b: self._truth(difference(a, b)), map(self._truth, forms))
            case "eq" | "iff":
                forms = forms if name == "eq" else [self._truth(form) for form in forms]
                return within(_sum([self._truth(difference(*pair)) for pair in pairwise(forms)]), 0, 0)
            case "ne":
                return within(
                    _sum([within(difference(*pair), 0, 0) for pair in combinations(forms, 2)]), 0, 0
                )
            case "in" | "notin":
                if not any(form.links for form in forms[1:]):
                    member = self._member(forms[0], Domain.of([form.constant for form in forms[1:]]))
                else:
                    member = self._truth(
                        _sum([within(difference(forms[0], form), 0, 0) for form in forms[1:]])
                    )
                return member if name == "in" else combined([(-1, member)], 1)
        raise Unsuited

    def _member(self, form: Form, domain: Domain) -> Form:
        form = whole(self.builder.node(form)) if form.links else form
        spans = domain.intervals if domain.size > 8 else [(value, value) for value in domain]
        member = _sum([self.builder.within(form, *span) for span in spans])
        return member if len(spans) < 2 else self.builder.within(member, 1, LIMIT)

    def _product(self, first: Form, second: Form) -> Form:
        if not first.links or not second.links:
            return combined([(first.constant, second) if second.links else (second.constant, first)])
        low, high = self._span("mul", [first, second])
        self.builder.charge_bounds(second)  # A product takes about as long as one more call of `bounds`.
        return self.builder.operation(
            PRODUCT, [first, second], (max(low, 0) if first == second else low, high)
        )

    def _power(self, base: Form, exponent: Form) -> Form:
        if not exponent.links and 0 <= exponent.constant < 64:
            return reduce(self._product, [base] * exponent.constant, Form((), 1))
        axes = [range(low, high + 1) for low, high in map(self.builder.bounds, (base, exponent))]
        if len(axes[0]) * len(axes[1]) > MOST_POWERS or axes[1][0] < 0 or axes[1][-1] >= 64:
            raise Unsuited
        powers = [a**b for a, b in product(*axes)]
        if max(map(abs, powers)) >= LARGEST:
            raise Unsuited
        return self.builder.lookup([base, exponent], np.array(powers, np.int64).reshape(len(axes[0]), -1))

    def _extreme(self, forms: Sequence[Form], sign: int) -> Form:
        span = self._span("max", forms) if sign > 0 else span_of("neg", [self._span("min", forms)])
        return combined([(sign, self.builder.operation(MAXIMUM, forms, span, sign))])

    def _cell(self, name: str, forms: list[Form]) -> Form:
        builder = self.builder
        cells = forms[1 if name == "element" else 3 :]
        shape = [len(cells)] if name == "element" else [len(cells) // forms[2].constant, forms[2].constant]
        indexes = [builder.clamped(form, 0, size - 1) for form, size in zip(forms, shape, strict=False)]
        if not any(cell.links for cell in cells):
            spans = tuple(map(builder.bounds, indexes))
            numbers = tuple([cell.constant for cell in cells])
            if max(map(abs, numbers)) >= LARGEST:
                raise Unsuited
            if (key := (numbers, *shape, spans)) not in self.relations.memo:
                grid = np.array(numbers, np.int64).reshape(shape)
                self.relations.memo[key] = grid[tuple(slice(low, high + 1) for low, high in spans)].copy()
            builder.work += CELL_PRICE * len(cells)
            return builder.lookup(indexes, self.relations.memo[key])
        span = span_of("element", [(0, len(cells) - 1), *map(builder.bounds, cells)])
        position = indexes[0] if name == "element" else combined([(shape[1], indexes[0]), (1, indexes[1])])
        return builder.operation(ELEMENT, [position, *cells], span)

    def _counts(self, forms: Sequence[Form], excepted: Sequence[int]) -> list[Form]:
        """Return, for each value, how many of the forms take it."""
        takers: dict[int, list[tuple[int, int, int]]] = {}
        domains = [self.builder.values(form) for form in forms]
        if sum(domain.size for domain in domains) > MOST_LINKS:
            raise Unsuited
        for form, domain in zip(forms, domains, strict=True):
            node = self.builder.node(form)
            for value in domain:
                takers.setdefault(value, []).append((node, 1, value))
        return [Form(tuple(links)) for value, links in takers.items() if value not in excepted]

    def _require_distinct(self, forms: Sequence[Form], excepted: Sequence[int]) -> None:
        if excepted or sum(self.builder.values(form).size for form in forms) <= 8 * len(forms) ** 2:
            for count in self._counts(forms, excepted):
                self.builder.require(count, -LIMIT, 1)
        else:
            for pair in combinations(forms, 2):
                self.builder.require(difference(*pair), 0, 0, inside=False)

    def require(self, term: Term) -> None:
        match term:
            case Op(op="and"):
                for part in term.args:
                    self.require(part)
            case Op(op="distinct", args=(excepted, terms)):
                self._require_distinct(self._forms(terms), excepted)  # type: ignore[arg-type]
            case Op(op="word", args=(automaton, terms)):
                self.relations.require_word(automaton, self._forms(terms))  # type: ignore[arg-type]
            case (
                Op(op="rows", args=(table, terms)) | Op(op="not", args=(Op(op="rows", args=(table, terms)),))
            ):
                self.relations.missing(table, self._forms(terms), wanted=term.op == "rows")  # type: ignore[arg-type]
            case _:
                form, least, most, inside = self._test(term)
                self.builder.require(form, least, most, inside=inside)

    def define(self, variable: Var, term: Term) -> None:
        domain = variable.domain
        form = self.builder.clamped(self.form(term), domain.min, domain.max)
        form = self.variables[variable.index] = whole(self.builder.node(form)) if form.links else form
        if len(domain.intervals) > 1:
            if domain.size > MOST_POWERS < len(domain.intervals):
                raise Unsuited
            self.builder.require(self._member(form, domain), 1, LIMIT)
