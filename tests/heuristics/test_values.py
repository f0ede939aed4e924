from collections import Counter

import pytest

from mabsolve.heuristics import LargestValue, LastValue, RandomValue, SmallestValue
from mabsolve.model import Domain
from tests.heuristics.bare import bare


def test_the_extremes():
    context = bare([Domain.of([-3, 0, 8])])
    assert [order.start(context).choose(0) for order in (SmallestValue(), LargestValue())] == [-3, 8]


@pytest.mark.parametrize("values", [[-1, 0, 2], [-500, 0, 10**12]])
def test_random_values_are_uniform(values):
    chooser = RandomValue().start(bare([Domain.of(values)]))
    counts = Counter(chooser.choose(0) for _ in range(900))
    assert counts == pytest.approx(dict.fromkeys(values, 300), abs=50)


def test_random_values_avoid_the_holes_of_an_interval():
    context = bare([Domain.range(0, 10**6)])
    context.store.restrict(0, 10, 30)
    for value in range(11, 30):
        context.store.exclude(0, value)
    chooser = RandomValue().start(context)
    assert {chooser.choose(0) for _ in range(50)} == {10, 30}


def test_the_last_value_is_tried_while_it_is_in_the_domain():
    context = bare([5, 5])
    store, chooser = context.store, LastValue().start(context)
    store.push()
    store.restrict(0, 3, 3)
    chooser.on_node()
    store.pop()
    assert [chooser.choose(0), chooser.choose(1)] == [3, 0]
    store.restrict(0, 1, 2)
    assert chooser.choose(0) == 1
