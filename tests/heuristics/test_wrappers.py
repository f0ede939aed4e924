import pytest

import mabsolve
from mabsolve.bandit import Bandit
from mabsolve.heuristics import (
    ConflictOrdering,
    DomWdeg,
    LargeNeighbourhood,
    LastConflict,
    Lexico,
    Pick,
    Selector,
    probing,
)
from mabsolve.search import Constant
from tests.brute_force import optimum
from tests.heuristics.bare import bare
from tests.heuristics.problems import hard, mixed, with_objective


def assign(selector, x, value=0):
    selector.context.store.push()
    selector.context.store.restrict(x, value, value)
    selector.on_assignment(x, value, True)


def test_last_conflict_insists_until_the_variable_is_assigned():
    lc = LastConflict(Lexico()).start(bare([3] * 5))
    assert lc.select() == 0
    lc.on_assignment(3, 0, False)
    lc.on_refutation(2, 0, True)
    lc.on_run_end()
    lc.on_run_start()
    assert lc.select() == 3
    assign(lc, 3)
    assert lc.select() == 0
    lc.context.store.pop()
    assert lc.select() == 0


def test_last_conflict_takes_in_the_refuted_variable_up_to_k():
    lc = LastConflict(Lexico(), 2).start(bare([3] * 5))
    lc.on_assignment(3, 0, False)
    lc.on_refutation(3, 0, False)
    lc.on_refutation(2, 0, True)
    assert lc.select() == 3
    assign(lc, 3)
    assert lc.select() == 2
    lc.on_refutation(4, 0, True)
    assign(lc, 2)
    assert lc.select() == 0


@pytest.mark.parametrize(("shared", "chosen"), [(True, 3), (False, 0)])
def test_a_shared_last_conflict_passes_to_the_next_arm(shared, chosen):
    context = bare([3] * 5)
    first, second = (LastConflict(Lexico(), shared=shared).start(context) for _ in range(2))
    first.on_assignment(3, 0, False)
    assert second.select() == chosen


def test_conflict_ordering_takes_the_latest_failed_decision():
    asked = []

    class Expecting(Selector):
        def setup(self):
            self.inner, self.failed = ConflictOrdering(Lexico()).start(self.context), []

        def select(self):
            candidates = self.context.candidate_variables()
            expected = next((x for x in reversed(self.failed) if x in candidates), min(candidates))
            asked.append(expected != min(candidates))
            assert self.inner.select() == expected
            return expected

        def on_conflict(self, constraint):
            self.failed.append(self.context.decided)
            self.inner.on_conflict(constraint)

    mabsolve.solve(hard(1), Expecting(), conflict_limit=150)
    assert sum(asked) > 50


@pytest.mark.parametrize(
    "wrap",
    [
        lambda inner, context: LastConflict(inner).start(context),
        lambda inner, context: ConflictOrdering(inner).start(context),
        lambda inner, context: LargeNeighbourhood(inner).start(context),
        lambda inner, context: probing(inner.start(context)),
    ],
)
def test_a_wrapper_passes_everything_on(wrap):
    heard = []
    events = {"on_run_start": (), "on_assignment": (1, 2, False), "on_conflict": (0,)}
    events |= {"on_refutation": (1, 2, True), "on_run_end": ()}
    methods = {name: lambda self, *given, name=name: heard.append((name, given)) for name in events}
    context = bare([3, 3], [(0, 1)])
    wrapper = wrap(type("Listener", (Selector,), {**methods, "score": lambda self, x: 7.0})(), context)
    for name, arguments in events.items():
        getattr(wrapper, name)(*arguments)
    assert heard == list(events.items())
    assert wrapper.score(0) == 7
    assert wrap(Pick(), context).needs_prunings and not wrapper.needs_prunings


def test_probing_picks_at_random():
    probe = probing(Lexico().start(bare([2] * 4)))
    assert {probe.select() for _ in range(100)} == {0, 1, 2, 3}


def free_variables(selector):
    """Start a run, and follow it up to the first question to the inner heuristic."""
    selector.on_run_start()
    while True:
        x = selector.select()
        if selector.context.shared.pop("asked", False):
            return sorted(selector.context.candidate_variables())
        assign(selector, x)


class Telling(Selector):
    def select(self):
        self.context.shared["asked"] = True
        return self.context.candidate_variables()[0]


def end_run(selector):
    while selector.context.depth:
        selector.context.store.pop()
    selector.on_run_end()


@pytest.mark.parametrize(("shape", "stride"), [("contiguous", 1), ("connected", 7), ("random", None)])
def test_the_shape_of_a_neighbourhood(shape, stride):
    context = bare([2] * 20, [(x, (x + 7) % 20) for x in range(20)])
    lns = LargeNeighbourhood(Telling(), shape=shape, keep=0.75, step=1).start(context)
    assert len(free_variables(lns)) == 20
    end_run(lns)
    context.keep_incumbent()
    seen = set()
    for _ in range(10):
        seen.add(tuple(free := free_variables(lns)))
        end_run(lns)
        assert len(free) == 5
        assert stride is None or sum((x + stride) % 20 in free for x in free) == 4
    assert len(seen) > 3


def test_a_neighbourhood_grows_when_exhausted_and_shrinks_at_the_cutoff():
    context = bare([2] * 40)
    context.keep_incumbent()
    lns = LargeNeighbourhood(Telling(), shape="random", keep=0.75, step=2).start(context)
    sizes = []
    for exhausted in (True, False, False, False):
        sizes.append(len(free := free_variables(lns)))
        lns.on_refutation(free[0], 0, not exhausted)
        end_run(lns)
    assert sizes == [10, 20, 10, 5]


@pytest.mark.parametrize("shape", ["random", "contiguous", "connected", "mixed"])
def test_neighbourhood_search_still_proves_the_optimum(shape):
    strategy = Bandit([LargeNeighbourhood(DomWdeg(), shape=shape, keep=0.5)], restarts=Constant(2))
    for seed in range(8):
        problem = with_objective(mixed(seed, size=7, constraints=12), seed)
        result = mabsolve.solve(problem, strategy)
        assert result.complete and result.objective == optimum(problem)
