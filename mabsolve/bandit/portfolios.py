"""The groups of arms that the default is made of, and the earlier defaults."""

from collections.abc import Sequence
from dataclasses import replace

from mabsolve import heuristics as h
from mabsolve.bandit.rewards import (
    BoundProgress,
    ObjectiveProgress,
    Ranked,
    RecentGain,
    RefutationRate,
    Weighted,
)
from mabsolve.bandit.settings import Arm, Bandit
from mabsolve.engines import (
    Backtracking,
    Constant,
    Geometric,
    Learning,
    LinearRelaxation,
    LocalSearch,
    Neighbourhood,
)
from mabsolve.engines.neighbourhoods.settings import SHAPES, ShapeName
from mabsolve.policies import UCB1, AdaptiveShares, EqualWork

CYCLE = 96


def four_engines() -> Bandit:
    """Four unlike engines. Work moves to those that improve the cost or its proven bound."""
    lns = neighbourhoods([shape for shape in SHAPES if shape not in ("rins", "rens")])
    return Bandit(
        {"lcg": learning(), "mac": mac_portfolio(), "lns": lns, "local": local()},
        policy=AdaptiveShares({"lcg": 4, "mac": 3, "lns": 3, "local": 1}),
        reward=Weighted([RecentGain(), BoundProgress()]),
        restarts=Constant(10_000_000, count="work"),
    )


def relaxed() -> Bandit:
    """Clause learning with the linear relaxation, whose solution guides the branching."""
    costs, values = h.Shared(h.PseudoCosts(h.VSIDS())), h.RelaxedValue()
    search = LinearRelaxation(dive_candidates=2000)
    arms = {
        "costs": Arm(h.Diving(costs), values, solution_saving=False),
        "activity": Arm(h.VSIDS(), values, solution_saving=False),
        "probe": Arm(costs, values, solution_saving=False, search=replace(search, probe=True)),
    }
    shares, restarts = {"costs": 2, "activity": 2, "probe": 1}, Geometric(20_000_000, 1.1, count="work")
    return Bandit(arms, EqualWork(shares), RecentGain(), restarts=restarts, search=search)


def local() -> Arm:
    """Local search, whose short repairs follow its best assignment."""
    return Arm(h.LastConflict(h.Pick(3)), h.LeastViolating(), search=LocalSearch())


def learning() -> Bandit:
    """Clause learning: activity on atoms, the same from the proven bound, and activity on variables."""
    atoms, last = h.AtomVSIDS(h.Shared(h.VSIDS(over_domain=True))), h.LastValue()
    search = Learning(dive_candidates=2000)
    arms = {
        "atoms": Arm(atoms, last),
        "probe": Arm(atoms, last, search=replace(search, probe=True)),
        "variables": Arm(h.VSIDS(), last, solution_saving=False),
    }
    shares, restarts = {"atoms": 3, "probe": 2, "variables": 1}, Constant(20_000_000, count="work")
    return Bandit(arms, EqualWork(shares), RecentGain(), restarts=restarts, search=search)


def neighbourhoods(shapes: Sequence[ShapeName]) -> Bandit:
    """An arm for each shape. Work moves to those that improve the cost."""
    order, repair = h.Shared(h.DeclaredFirst(h.FRBA())), Backtracking(dive_candidates=2000)
    arms = {
        shape: Arm(order, h.RandomValue(), search=Neighbourhood(shape, repair=repair)) for shape in shapes
    }
    return Bandit(arms, AdaptiveShares(floor=0.3), RecentGain(), restarts=Constant(12_000_000, count="work"))


def mac_portfolio() -> Bandit:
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

    arms = {
        "pick-last": Arm(plain(pick), last),
        "frba-min": Arm(plain(frba), smallest),
        "cacd-max": Arm(plain(cacd), largest),
        "wdeg-random": Arm(plain(wdeg), random),
        "chs-min": Arm(plain(h.CHS()), smallest, solution_saving=False),
        "declared-frba-impact": Arm(declared(frba), h.BoundImpact(random)),
        "lns-pick": Arm(neighbourhood(pick), random),
        "frba-last": Arm(plain(frba), last),
        "pick-max": Arm(plain(pick), largest),
        "cacd-last": Arm(plain(cacd), last),
        "declared-wdeg-min": Arm(declared(wdeg), smallest),
        "dom-max": Arm(plain(h.Dom()), largest),
        "declared-pick-impact": Arm(declared(pick), h.BoundImpact(last)),
        "lns-wdeg": Arm(neighbourhood(wdeg), h.BoundImpact(random)),
        "declared-pick-min": Arm(declared(pick), smallest),
        "lns-frba": Arm(neighbourhood(frba), h.BoundImpact(smallest)),
    }
    return Bandit(
        arms,
        policy=UCB1(c=0.15),
        reward=Weighted([Ranked(RefutationRate(horizon=1000)), ObjectiveProgress()]),
        restarts=Geometric(20, 1.035, period=CYCLE),
        search=Backtracking(nogood_share=0.05, dive_candidates=2000),
        reset_every=CYCLE,
    )
