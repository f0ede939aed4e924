"""What a FlatZinc file counts towards the limits on size, once its names are expanded."""

from typing import Any

from mabsolve.formats.flatzinc.flat import Array, Call, Cell, Numbers, Sets, Value
from mabsolve.formats.xcsp3.literals import check_constraint_count, check_term_count
from mabsolve.model import Domain, UnsupportedError, limits

SHARED_CELLS_PER_TERM = 10
"""The tables and elements on one array of constants share most of their work."""
MOST_COUNTED_MEMBERS = 1024
"""Of a set in an array, whose members become transitions."""
_LOOKUPS = ("mabsolve_table", "array_int_element", "array_var_int_element", "mabsolve_element_2d")


def _terms_in(value: Value) -> int:
    if isinstance(value, Sets):
        return sum(max(len(each.intervals), min(each.size, MOST_COUNTED_MEMBERS), 1) for each in value.items)
    if isinstance(value, Array):
        return len(value.items)
    return len(value.intervals) if isinstance(value, Domain) else 1


class Sizes:
    def __init__(self) -> None:
        self._n_variables = self._n_constraints = self._n_terms = 0
        self._printed: set[Cell] = set()

    def count_variables(self, count: int) -> None:
        self._n_variables += count
        if self._n_variables > limits.MAX_VARIABLES:
            raise UnsupportedError(
                f"more than the limit of {limits.MAX_VARIABLES:,} variables, counting their aliases"
            )

    def count_terms(self, count: int) -> None:
        self._n_terms += count
        check_term_count(self._n_terms)

    def count_call(self, call: Call) -> None:
        count = 0
        for arg in call.args:
            if isinstance(arg, Cell | int):
                count += 1
            elif isinstance(arg, Numbers) and call.name in _LOOKUPS:
                count += 1 + len(arg.items) // SHARED_CELLS_PER_TERM
            else:
                count += _terms_in(arg)
        self.count_terms(count)
        self._n_constraints += 1
        check_constraint_count(self._n_constraints)

    def count_given(self, value: Value, is_variable: bool, is_alias: bool, domain: Domain | None) -> None:
        """Count a declaration that has a value. Each item of it is compared with the domain."""
        n_items = len(value.items) if isinstance(value, Array) else 1
        if is_variable and not isinstance(value, Array):
            self.count_variables(1)
        if is_variable or is_alias:
            self.count_terms(n_items * (len(domain.intervals) if domain else 1))

    def count_printed(self, items: tuple[Any, ...]) -> None:
        """A constant or a repeat in a printed array gets a name and a value, as a variable does."""
        before = len(self._printed)
        self._printed.update(item for item in items if isinstance(item, Cell))
        self.count_variables(len(items) - (len(self._printed) - before))
