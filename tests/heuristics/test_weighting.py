import pytest

import mabsolve
from mabsolve.bandit import Bandit
from mabsolve.heuristics import CHS, H1, H2, H3, CaCd, Deletions, DomWdeg, FullyAssigned, Selector, Wdeg
from mabsolve.model import Problem
from mabsolve.model import modelling as m
from tests.heuristics import papers
from tests.heuristics.bare import bare, scores
from tests.heuristics.problems import hard

FORMULAS = [
    (DomWdeg(), papers.Weights()),
    (Wdeg(), papers.Weights(over_domain=False)),
    (DomWdeg(correction=False), papers.Weights(correction=False)),
    (DomWdeg(smoothing=True), papers.Weights(smoothing=True)),
    (DomWdeg(aging=20), papers.Weights(aging=20)),
    (DomWdeg(aging=1), papers.Weights(aging=1)),
    (DomWdeg(revision_order=True), papers.Weights()),
    (DomWdeg(per_variable=True), papers.Future()),
    (CaCd(), papers.Future(refined=True, initial=0.0, over_domain=False)),
    (CaCd(aging=7), papers.Future(refined=True, initial=0.0, over_domain=False, aging=7)),
    (CHS(), papers.History()),
    (CHS(0.9, 0, reset_alpha=False), papers.History(alpha0=0.9, delta=0, reset_alpha=False)),
    (CHS(0.060005, smoothing=False), papers.History(alpha0=0.060005, smoothing=False)),
    (CHS(aging=9), papers.History(aging=9)),
    (H1(), papers.Responsible(variant=1)),
    (H2(), papers.Responsible(variant=2)),
    (H3(aging=20), papers.Responsible(variant=3, aging=20)),
    (FullyAssigned(), papers.Fruitful()),
    (Deletions("wipeout"), papers.Wipeout()),
    (Deletions("reductions"), papers.Deleting(by_value=False)),
    (Deletions("values"), papers.Deleting(by_value=True)),
]


@pytest.mark.parametrize(("heuristic", "formula"), FORMULAS, ids=[repr(pair[0]) for pair in FORMULAS])
def test_scores_follow_the_formula_at_every_node(heuristic, formula):
    papers.assert_follows(heuristic, formula)


def test_scores_follow_the_formula_under_d_way_branching():
    papers.assert_follows(CHS(), papers.History(), d_way=True)


def test_chs_by_hand():
    chs = CHS(0.4, 1e-4).start(bare([2, 4, 5], [(0, 1), (1, 2)]))
    chs.on_run_start()
    assert scores(chs) == pytest.approx([1e-4 / 2, 2e-4 / 4, 1e-4 / 5])
    for constraint in (0, 1, -1, 0):
        chs.on_conflict(constraint)
    q0, q1 = (1 - 0.399998) * 0.4 + 0.399998 / 3, 0.399999 / 2
    assert scores(chs) == pytest.approx([(q0 + 1e-4) / 2, (q0 + q1 + 2e-4) / 4, (q1 + 1e-4) / 5], abs=1e-10)
    chs.on_run_end()
    chs.on_run_start()
    chs.on_conflict(1)
    q0, q1 = q0 * 0.995, 0.6 * q1 * 0.995**2 + 0.4 / 3
    assert scores(chs)[::2] == pytest.approx([(q0 + 1e-4) / 2, (q1 + 1e-4) / 5], abs=1e-10)


@pytest.mark.parametrize(("shared", "q"), [(False, 0.1), (True, 0.9 * 0.5 + 0.1 / 2)])
def test_chs_arms_share_scores_only_when_asked(shared, q):
    context = bare([2, 2], [(0, 1)])
    arms = [CHS(alpha0, 0, shared=shared).start(context) for alpha0 in (0.5, 0.1)]
    for arm in arms:
        arm.on_conflict(0)
    assert arms[1].score(0) == pytest.approx(q / 2)


def test_cacd_by_hand():
    context = bare([2, 3, 4, 1], [(0, 1, 2, 3)])
    cacd = CaCd().start(context)
    assert not context.store.restrict(0, 5, 5)
    cacd.on_conflict(0)
    assert scores(cacd)[:3] == pytest.approx([1 / (3 * 1), 1 / (3 * 4), 1 / (3 * 5)])


@pytest.mark.parametrize(
    ("heuristic", "gains"),
    [
        (DomWdeg(), (0, 1, 0)),
        (H1(), (1, 1, 0)),
        (H2(), (3, 2, 0)),
        (H3(), (3 / 5, 2 / 5, 0)),
        (FullyAssigned(), (1, 1, 1)),
        (Deletions("wipeout"), (0, 2, 0)),
        (Deletions("reductions"), (1, 1, 1)),
        (Deletions("values"), (3, 2, 1)),
    ],
)
def test_example_3_of_balafoutis_and_stergiou(heuristic, gains):
    """x2 = 0 fixes x3; c12 removes a, b and d from x1, and c13 c and e. Gains are of c12, c13, c23."""
    problem = Problem()
    x1, x2, x3 = problem.variable("x1", range(5)), *problem.array("x", 2, range(2))
    problem.add(m.table([x1, x2], [(0, 0), (1, 0), (3, 0)], allowed=False))
    problem.add(m.table([x1, x3], [(2, 0), (4, 0)], allowed=False))
    problem.add(m.table([x2, x3], [(0, 1)], allowed=False))
    degrees = []

    class FirstConflict(Selector):
        def setup(self):
            self.inner = heuristic.start(self.context)
            self.needs_prunings = self.inner.needs_prunings
            self.inner.select()

        def select(self):
            return 1

        def on_assignment(self, *arguments):
            self.inner.on_assignment(*arguments)

        def on_conflict(self, constraint):
            self.inner.on_conflict(constraint)

        def on_run_end(self):
            degrees.extend(self.inner.score(x) * self.context.size(x) for x in range(3))

    mabsolve.solve(problem, FirstConflict(), conflict_limit=1)
    c12, c13, c23 = gains
    assert degrees == pytest.approx([2 + c12 + c13, 2 + c12 + c23, 2 + c13 + c23])


def test_undoing_assignments_leaves_scores_exactly_as_they_were():
    context = bare([3] * 5, [(0, 1), (0, 2), (0, 1, 2), (3, 4), (1, 2, 3, 4)])
    chs = CHS(0.37).start(context)
    for constraint in (0, 2, 2, 4, 1, 3, 0):
        chs.on_conflict(constraint)
    before = scores(chs)
    for turn in range(300):
        context.store.push()
        for x in range(turn % 4 + 1):
            context.store.restrict((turn + x) % 5, 0, 0)
        assert scores(chs) != before
        context.store.pop()
    assert scores(chs) == before


def test_aging_never_erases_the_degrees():
    aged = DomWdeg(aging=1).start(bare([2] * 3, [(0, 2), (1, 2)]))
    for _ in range(2000):
        aged.on_conflict(-1)
    assert aged.select() == 2


def test_the_revision_order_changes_the_search():
    def work(heuristic):
        return [run.work for run in mabsolve.solve(hard(1), Bandit([heuristic]), conflict_limit=100).runs]

    assert work(DomWdeg(revision_order=True)) != work(DomWdeg()) == work(DomWdeg())
