"""The linear relaxation under construction: its columns, each variable in terms of them, and its rows."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mabsolve.propagation.store import Store

MOST_VALUES = 400
"""Of a variable that gets a column for each value."""
TERM_PRICE = 700
"""The work of adding one term to a row."""
VALUE_PRICE = 100
"""The work of one pass over one value."""

CONSTANT = -1
Form = dict[int, int]
"""A coefficient for each column, and at CONSTANT a number to add. One that is shared is never changed."""


class Column(NamedTuple):
    """An integer between two bounds: a variable, or with a `value` the 0 or 1 of "the variable has it"."""

    low: int
    high: int
    variable: int = -1
    value: int | None = None
    tests: tuple[tuple[int, int], ...] = ()
    """Without a variable, it is 1 if `needed` of these pairs of a variable and a value hold."""
    needed: int = 0

    def value_in(self, values: Sequence[int]) -> int:
        """`values` are those of all the variables, in a solution."""
        if self.variable < 0:
            return int(sum(values[x] == value for x, value in self.tests) >= self.needed)
        return values[self.variable] if self.value is None else int(values[self.variable] == self.value)


class Row(NamedTuple):
    """low <= the terms <= high, where None leaves a side open."""

    terms: Form
    low: int | None
    high: int | None


class View(NamedTuple):
    """A variable as a function of another, which is no view."""

    source: int
    usual: int
    exceptions: dict[int, int]
    """By value of the source, where the result is not the usual one."""


def combined(parts: Iterable[tuple[int, Form]], constant: int = 0) -> Form:
    total = {CONSTANT: constant}
    for factor, form in parts:
        for column, coeff in form.items():
            total[column] = total.get(column, 0) + factor * coeff
    return total


def summed(forms: Iterable[Form]) -> Form:
    return combined((1, form) for form in forms)


def negated(truth: Form) -> Form:
    return combined([(-1, truth)], 1)


class Formulation:
    """It reads the domains at the root, which may shrink meanwhile. All views come before any form."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.columns: list[Column] = []
        self.rows: list[Row] = []
        self.views: dict[int, View] = {}
        self.viewers: dict[int, list[int]] = {}
        self.variable_columns: dict[int, int] = {}
        self.value_forms: dict[int, dict[int, Form]] = {}
        self.size = self.work = 0
        """The terms of all rows, and the work that has not been charged."""
        self._forms: dict[int, Form] = {}
        self._values: dict[int, list[int]] = {}

    # Domains.

    def bounds(self, x: int) -> tuple[int, int]:
        return self.store.bounds(x)

    def is_small(self, x: int) -> bool:
        """Whether `equals` takes this variable."""
        return x in self.views or x in self._values or self.store.size(x) <= MOST_VALUES

    def values(self, x: int) -> list[int]:
        if x not in self._values:
            self._values[x] = self.store.values(x)
            self.work += VALUE_PRICE * len(self._values[x])
        return self._values[x]

    def has_value_columns(self, x: int) -> bool:
        """Whether `equals` needs no further column for each value."""
        return x in self.views or x in self.value_forms or self.store.size(x) <= 2

    def define(self, y: int, x: int, usual: int, exceptions: dict[int, int]) -> bool:
        """Make y a function of x. Return False if x is not small, y is a view, or x is a view of y."""
        source = self.views[x].source if x in self.views else x
        if y in self.views or source == y or not self.is_small(x):
            return False
        self.values(source)
        self.views[y] = (
            _composed(self.views[x], usual, exceptions) if x in self.views else View(x, usual, exceptions)
        )
        viewers = self.viewers.pop(y, [])
        for viewer in viewers:
            self.views[viewer] = _composed(self.views[y], *self.views[viewer][1:])
        self.viewers.setdefault(source, []).extend([y, *viewers])
        self.work += (3 * TERM_PRICE + 2 * VALUE_PRICE * len(self.views[y].exceptions)) * (1 + len(viewers))
        return True

    # Forms.

    def new_column(self, column: Column) -> Form:
        self.columns.append(column)
        self.work += 2 * TERM_PRICE
        return {len(self.columns) - 1: 1}

    def form(self, x: int) -> Form:
        """Return the value of a variable."""
        if x not in self._forms:
            low, high = self.bounds(x)
            if low == high:
                self._forms[x] = {CONSTANT: low}
            elif x in self.views:
                self._forms[x] = self._form_of_view(self.views[x])
            elif self.store.size(x) == 2:
                self._forms[x] = combined([(high - low, self.equals(x, high))], low)
            else:
                self.variable_columns[x] = len(self.columns)
                self._forms[x] = self.new_column(Column(low, high, x))
        return self._forms[x]

    def has_form(self, x: int) -> bool:
        return x in self._forms

    def _form_of_view(self, view: View) -> Form:
        source, usual, exceptions = view
        values = self.values(source)
        if not self.has_value_columns(source) and len(exceptions) >= len(values) - 1:
            first, last = exceptions.get(values[0], usual), exceptions.get(values[-1], usual)
            slope = (last - first) // max(values[-1] - values[0], 1)
            if all(exceptions.get(v, usual) == first + slope * (v - values[0]) for v in values):
                return combined([(slope, self.form(source))], first - slope * values[0])
        return self.by_values(view)

    def by_values(self, view: View) -> Form:
        parts = ((result - view.usual, self.equals(view.source, v)) for v, result in view.exceptions.items())
        return combined(parts, view.usual)

    def equals(self, x: int, value: int) -> Form:
        """Return 1 if the small variable has the value, else 0."""
        if x not in self.value_forms:
            self.value_forms[x] = self._split_view(self.views[x]) if x in self.views else self._split(x)
        return self.value_forms[x].get(value, {})

    def among(self, x: int, values: Iterable[int]) -> Form:
        return summed(self.equals(x, value) for value in values)

    def _split(self, x: int) -> dict[int, Form]:
        values = self.values(x)
        if len(values) == 1:
            return {values[0]: {CONSTANT: 1}}
        if len(values) == 2:
            greater = self.new_column(Column(0, 1, x, None if values == [0, 1] else values[1]))
            return {values[0]: negated(greater), values[1]: greater}
        forms = {value: self.new_column(Column(0, 1, x, value)) for value in values}
        self.require(summed(forms.values()), 1, 1)
        return forms

    def _split_view(self, view: View) -> dict[int, Form]:
        sources: dict[int, list[int]] = {}
        for value, result in view.exceptions.items():
            if result != view.usual:
                sources.setdefault(result, []).append(value)
        forms = {result: self.among(view.source, values) for result, values in sources.items()}
        others = (
            [v for v in self.values(view.source) if view.exceptions.get(v, view.usual) == view.usual]
            if 2 * len(view.exceptions) > len(self.values(view.source))
            else None
        )
        forms[view.usual] = (
            negated(summed(forms.values())) if others is None else self.among(view.source, others)
        )
        self.work += TERM_PRICE * len(view.exceptions)
        return forms

    # Rows.

    def require(self, form: Form, low: int | None = None, high: int | None = None) -> None:
        constant = form.get(CONSTANT, 0)
        terms = {column: coeff for column, coeff in form.items() if coeff and column != CONSTANT}
        # Spent at once, so that a limit can end a constraint of many rows.
        self.store.spend(TERM_PRICE * (3 + len(form)))
        if terms:
            self.size += len(terms)
            self.rows.append(
                Row(terms, None if low is None else low - constant, None if high is None else high - constant)
            )

    def require_sum(
        self, coeffs: Iterable[int], xs: Iterable[int], low: int | None, high: int | None
    ) -> None:
        self.require(combined(zip(coeffs, map(self.form, xs), strict=True)), low, high)

    def require_unless(self, excuse: Form, coeffs: list[int], xs: list[int], high: int) -> None:
        """The sum is at most `high` unless the excuse, never negative, is at least 1: a big-M row."""
        most = sum(coeff * self.bounds(x)[coeff > 0] for coeff, x in zip(coeffs, xs, strict=True))
        if most > high:
            self.require(
                combined([*zip(coeffs, map(self.form, xs), strict=True), (high - most, excuse)]), None, high
            )

    def link_columns(self) -> Iterator[None]:
        """Tie each variable's own column to the columns of its values."""
        for x, column in self.variable_columns.items():
            if x in self.value_forms:
                low = self.columns[column].low
                parts = [(value - low, form) for value, form in self.value_forms[x].items()]
                self.require(combined([*parts, (-1, {column: 1})], low), 0, 0)
                yield


def _composed(inner: View, usual: int, exceptions: dict[int, int]) -> View:
    """Return a function of the result of `inner`, as one of its source."""
    outer_usual = exceptions.get(inner.usual, usual)
    results = {value: exceptions.get(result, usual) for value, result in inner.exceptions.items()}
    return View(
        inner.source, outer_usual, {v: result for v, result in results.items() if result != outer_usual}
    )
