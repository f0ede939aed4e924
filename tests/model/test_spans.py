from itertools import product
from math import inf

import pytest

from mabsolve.model.evaluation import FUNCTIONS
from mabsolve.model.spans import span_of

SPANS = [(low, high) for low in range(-4, 5) for high in range(low, 5)]
BINARY = ["add", "sub", "dist", "mul", "div", "mod", "pow", "min", "max", "le"]


@pytest.mark.parametrize(("op", "arity"), [("neg", 1), ("abs", 1), ("sqr", 1), *((op, 2) for op in BINARY)])
def test_a_span_holds_every_value_and_widens_with_its_operands(op, arity):
    for spans in product(SPANS, repeat=arity):
        opened = [(-inf if low == -4 else low, inf if high == 4 else high) for low, high in spans]
        (low, high), (least, most) = span_of(op, spans), span_of(op, opened)
        for values in product(*(range(first, last + 1) for first, last in spans)):
            try:
                value = FUNCTIONS[op](*values)
            except ZeroDivisionError:
                continue
            assert low <= value <= high and least <= value <= most, (spans, values)


def test_signs_and_even_powers_are_known():
    assert span_of("div", [(-inf, 9), (2, 2)]) == (-inf, 4)
    assert span_of("pow", [(-3, 2), (2, 2)]) == (0, 9)
    assert span_of("mul", [(0, 0), (-inf, inf)]) == (0, 0)
