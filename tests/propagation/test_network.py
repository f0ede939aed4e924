import gc
import weakref

import pytest

from mabsolve.lowering.constraints import scheduling
from mabsolve.lowering.network import lower
from mabsolve.model import Problem
from mabsolve.model import modelling as m
from mabsolve.propagation.network import Network
from tests.planted import Planted


def boxes(problem):
    return m.no_overlap(problem.array("x", (2000, 2), range(10**6)), [(2, 2)] * 2000)


def distinct_values(problem):
    fixed = [1000 * value for value in range(3000)]
    return m.n_values([*fixed, *problem.array("x", 2, range(10**9))]) == 3001


class Late(Exception):
    pass


@pytest.mark.parametrize("state", [boxes, distinct_values])
def test_a_limit_ends_one_long_call_and_is_no_failure(state, monkeypatch):
    monkeypatch.setattr(scheduling, "MOST_QUADRATIC", 10**6)
    problem = Problem()
    problem.add(state(problem))
    lowered = lower(problem)
    network = Network(lowered.store, lowered.constraints[:1])

    def monitor():
        raise Late

    lowered.store.monitor = monitor
    with pytest.raises(Late) as caught:
        network.start()
    assert any("call_monitor" in str(entry) for entry in caught.traceback)


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


def watched(store, monitor):
    """Only the store holds its monitor, and the network, the log and the clauses all hold the store."""
    store.monitor = monitor
    return weakref.ref(monitor)


@pytest.mark.parametrize("seed", range(5))
def test_a_network_that_learns_is_freed_without_a_collection(seed, no_collector):
    store, constraints, _ = lower(Planted(seed).problem)
    network, alive = Network(store, constraints), watched(store, lambda: None)
    assert network.start() and network.start_learning() and network.propagate_root()
    store.learning = True
    del store, constraints, network
    assert alive() is None


def test_a_store_outlives_its_network():
    problem = Problem()
    problem.variable("x", range(100))
    store, constraints, _ = lower(problem)
    network = Network(store, constraints)
    assert network.start() and network.start_learning()
    store.learning = True
    del network
    store.push()
    assert store.restrict(0, 3, 5) and not store.learning
    store.pop()
    assert store.bounds(0) == (0, 99)


def test_an_interrupted_store_keeps_raising_and_is_freed_without_a_collection(no_collector):
    def interrupt():
        def monitor():
            raise Late("limit")

        store = lower(Problem()).store
        alive = watched(store, monitor)
        raised = []
        for _ in range(3):
            try:
                store.spend(10**7)
            except Late as error:
                raised.append(error.args)
        assert raised == [("limit",)] * 3
        return alive

    assert interrupt()() is None
