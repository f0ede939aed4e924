"""`infinity`, which MiniZinc writes as an end of a set, and as a number that is only compared."""

import re
from collections.abc import Iterator
from typing import Any

from mabsolve.formats.flatzinc.flat import INFINITY, Array, Call, Cell
from mabsolve.formats.flatzinc.values import array_of
from mabsolve.model import Domain, UnsupportedError

_ONLY_COMPARES = re.compile(
    r"int_(eq|ne|le|lt|ge|gt|min|max)(_reif)?|set_in(_reif)?|array_.*|mabsolve_(table|arg_m..)"
    r"|fzn_(all|among|count|global_cardinality|increasing|lex|nvalue|value_precede).*"
)
_COMPARED = {
    "fzn_bin_packing": (0,),
    "fzn_cumulative": (3,),
    "mabsolve_bin_packing_capa": (0,),
    "mabsolve_cumulative_opt": (4,),
    "mabsolve_element_2d": (2,),
    "mabsolve_mdd": (0, 2),
    "mabsolve_regular": (0, 4),
    "mabsolve_regular_nfa": (0, 4),
}
"""The positions that may be infinite, in the predicates that compute with their other arguments."""


def _ends(value: Any) -> Iterator[Any]:
    """Yield the numbers in an argument, with the bounds of its variables and of its sets' intervals."""
    for item in value.items if isinstance(value, Array) else (value,):
        if isinstance(item, Cell):
            yield from (item.low, item.high)
        elif isinstance(item, Domain):
            yield from (end for interval in item.intervals for end in interval)
        else:
            yield item


def is_infinite(value: Any) -> bool:
    return INFINITY in map(abs, _ends(value))


def finite_reach(value: Any) -> Any:
    """Return the sum of the absolute values of an argument's numbers and bounds, but for `infinity`."""
    return sum([abs(end) for end in _ends(value) if abs(end) != INFINITY])


def check_infinities(call: Call) -> None:
    if not _ONLY_COMPARES.fullmatch(call.name):
        for position, arg in enumerate(call.args):
            if position not in _COMPARED.get(call.name, ()) and is_infinite(arg):
                raise UnsupportedError(f"argument {position + 1} of {call.name} must be finite")


def make_finite(call: Call) -> None:
    """Replace `infinity` by a number beyond any value, count or total of a call on bounded variables."""
    if any(map(is_infinite, call.args)):
        n_items = sum(len(arg.items) for arg in call.args if isinstance(arg, Array))
        beyond = sum(map(finite_reach, call.args)) + n_items + 1
        call.args = tuple(_finite(arg, beyond) if is_infinite(arg) else arg for arg in call.args)


def _finite(value: Any, beyond: int) -> Any:
    if isinstance(value, Array):
        return array_of(tuple(_finite(item, beyond) for item in value.items))
    if isinstance(value, Domain):
        return value & Domain.range(-beyond, beyond)
    return value if isinstance(value, Cell) else max(-beyond, min(value, beyond))
