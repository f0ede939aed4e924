import pytest

from mabsolve.heuristics import ABS, CHB, FRBA, IBS, Pick
from mabsolve.model import Domain
from tests.heuristics import papers
from tests.heuristics.bare import bare, scores

FORMULAS = [
    (ABS(), papers.Activities(gamma=0.999)),
    (ABS(0.001), papers.Activities(gamma=0.001)),
    (IBS(), papers.Impacts()),
    (CHB(), papers.Recency()),
    (CHB(over_domain=False), papers.Recency(over_domain=False)),
    (FRBA(), papers.FailureRates()),
    *((Pick(mode), papers.PickDegrees(mode=mode)) for mode in range(4)),
]


@pytest.mark.parametrize(("heuristic", "formula"), FORMULAS, ids=[repr(pair[0]) for pair in FORMULAS])
def test_scores_follow_the_formula_at_every_node(heuristic, formula):
    papers.assert_follows(heuristic, formula)


def node(selector, bounds, consistent=True):
    """Assign the first variable of `bounds`, reduce the others, and undo it all."""
    store = selector.context.store
    store.push()
    for x, (low, high) in bounds.items():
        store.restrict(x, low, high)
    x = next(iter(bounds))
    selector.on_assignment(x, bounds[x][0], consistent)
    if not consistent:
        selector.on_conflict(-1)
    store.pop()


def test_abs_by_hand():
    selector = ABS(0.5).start(bare([2, 4, 5]))
    node(selector, {0: (0, 0), 1: (0, 1)})
    node(selector, {1: (0, 0)})
    assert scores(selector) == [0.5 / 2, 2 / 4, 0]


def test_ibs_by_hand():
    selector = IBS().start(bare([2, 4, Domain.range(1, 10**6)]))
    node(selector, {0: (0, 0), 1: (0, 1)})
    assert selector.score(0) == -(1 / 4 + 1)
    node(selector, {0: (0, 0)}, consistent=False)
    assert selector.score(0) == -(1 / 8 + 1)
    node(selector, {2: (1, 250_000)})
    assert scores(selector)[1:] == [-4, -250_000]


def test_chb_by_hand():
    selector = CHB(over_domain=False).start(bare([2, 2, 2]))
    node(selector, {0: (0, 0)}, consistent=False)
    node(selector, {1: (0, 0)})
    alpha = 0.399999
    assert scores(selector) == pytest.approx([0.05 + alpha * 0.95, 0.05 + alpha * (0.9 / 2 - 0.05), 0.05])


def test_frba_by_hand():
    selector = FRBA().start(bare([2, 4, 5]))
    node(selector, {0: (0, 0)}, consistent=False)
    node(selector, {1: (0, 0)})
    node(selector, {1: (0, 0)}, consistent=False)
    assert scores(selector) == pytest.approx([(2 / 3 + 1 / 2) / 2, (2 / 4 + 1) / 4, (1 / 2 + 1 / 3) / 5])
