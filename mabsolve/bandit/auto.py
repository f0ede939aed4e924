"""The default strategy, built only from public parts. docs/benchmarks.md has its measurements."""

from mabsolve import heuristics as h
from mabsolve.bandit.rewards import ObjectiveProgress, Ranked, RefutationRate, Weighted
from mabsolve.bandit.settings import Arm, Bandit
from mabsolve.policies import UCB1
from mabsolve.search import Backtracking, Geometric

CYCLE = 96


def auto() -> Bandit:
    """Sixteen unlike arms. The bandit favours those nearest to a proof, and rotates while none is near."""
    pick, frba = h.Shared(h.Pick(3)), h.Shared(h.FRBA())
    cacd, wdeg = h.Shared(h.CaCd(correction=False)), h.Shared(h.DomWdeg(correction=False))
    smallest, largest, random, last = h.SmallestValue(), h.LargestValue(), h.RandomValue(), h.LastValue()

    def plain(heuristic: h.Heuristic) -> h.Heuristic:
        return h.LastConflict(heuristic)

    def declared(heuristic: h.Heuristic) -> h.Heuristic:
        return h.LastConflict(h.DeclaredFirst(heuristic))

    def neighbourhood(heuristic: h.Heuristic) -> h.Heuristic:
        return h.LargeNeighbourhood(declared(heuristic))

    arms = [
        Arm(plain(pick), last),
        Arm(plain(frba), smallest),
        Arm(plain(cacd), largest),
        Arm(plain(wdeg), random),
        Arm(plain(h.CHS()), smallest, solution_saving=False),
        Arm(declared(frba), h.BoundImpact(random)),
        Arm(neighbourhood(pick), random),
        Arm(plain(frba), last),
        Arm(plain(pick), largest),
        Arm(plain(cacd), last),
        Arm(declared(wdeg), smallest),
        Arm(plain(h.Dom()), largest),
        Arm(declared(pick), h.BoundImpact(last)),
        Arm(neighbourhood(wdeg), h.BoundImpact(random)),
        Arm(declared(pick), smallest),
        Arm(neighbourhood(frba), h.BoundImpact(smallest)),
    ]
    return Bandit(
        arms,
        policy=UCB1(c=0.15),
        reward=Weighted([Ranked(RefutationRate(horizon=1000)), ObjectiveProgress()]),
        restarts=Geometric(20, 1.035, period=CYCLE),
        search=Backtracking(nogood_share=0.05, dive_candidates=2000),
        reset_every=CYCLE,
    )
