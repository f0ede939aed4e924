import pytest

from mabsolve.lowering.network import blueprint_of
from mabsolve.model import Problem
from mabsolve.propagation.network import Network
from mabsolve.search.audit import AT_LEAST, AT_MOST, EQUAL
from mabsolve.search.parallel.facts import Root


def pair(size):
    problem = Problem()
    x, y, _ = problem.array("x", 3, range(size))
    problem.add(x <= y)
    blueprint = blueprint_of(problem)
    networks = [Network(*blueprint.build()[:2]) for _ in range(2)]
    assert all(network.start() for network in networks)
    return [(network.store, Root(network), network) for network in networks]


@pytest.mark.parametrize("left, hole_is_told", [(256, True), (257, False)])
def test_a_domain_is_told_once_with_its_holes_unless_it_is_large(left, hole_is_told):
    (store, teller, _), (other, hearer, _) = pair(left + 3)
    assert store.restrict(0, 2, 999) and store.exclude(0, 5)
    assert hearer.take_facts(teller.new_facts()) and not teller.new_facts()
    assert other.bounds(1)[0] == 2 and (5 not in other.values(0)) == hole_is_told
    assert [fact[0] for fact in hearer.new_facts()] == [1]


def test_facts_that_contradict_each_other_end_the_search():
    (_, root, _), _ = pair(9)
    assert not root.take_facts([(0, 5, 8, None), (1, 0, 4, None)])


def test_a_clause_that_was_heard_propagates_and_can_fail():
    (store, root, network), _ = pair(9)
    assert network.start_learning()
    assert root.take_clauses([[(0, AT_LEAST, 4), (2, EQUAL, 7)], [(1, AT_MOST, 3)]], 0)
    assert store.values(2) == [7]
    assert not root.take_clauses([[(2, AT_MOST, 6), (0, EQUAL, 8)]], 0)
