"""The named strategies. Those of the papers have their published settings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mabsolve import heuristics as h
from mabsolve.bandit.auto import auto
from mabsolve.bandit.rewards import ExploredSubtree, PrunedTreeSize
from mabsolve.bandit.settings import Bandit
from mabsolve.policies import UCB1, Rotation, SingleTournament, UniformRandom
from mabsolve.search import Backtracking, Constant, Geometric, Luby, TreeDecomposition
from mabsolve.training import RandomProbing, RoundRobin


class NamedStrategy(NamedTuple):
    description: str
    build: Callable[[], Bandit]


def _alone(description: str, heuristic: Callable[[], h.Heuristic]) -> NamedStrategy:
    return NamedStrategy(description, lambda: Bandit([heuristic()]))


def _chs_arms(*, shared: bool = False) -> list[h.Heuristic]:
    return [h.CHS(k / 10, shared=shared) for k in range(1, 10)]


def _lc_arms(*, shared: bool) -> list[h.Heuristic]:
    return [h.LastConflict(arm, shared=shared) for arm in _chs_arms()]


def _various_arms() -> list[h.Heuristic]:
    return [h.ABS(), h.IBS(), h.DomDdeg(), h.CHS(0.4), h.CaCd()]


def _early_midway_late() -> list[h.Heuristic]:
    return [h.FRBA(), h.Pick(3), h.CaCd()]


def _mab(arms: Sequence[h.Heuristic], *, train: bool = False) -> Bandit:
    training = RoundRobin(rounds=10, cutoff=50) if train else None
    return Bandit(arms, UCB1(1.0), training=training, restarts=Geometric(50, 1.05))


STRATEGIES: dict[str, NamedStrategy] = {
    "auto": NamedStrategy("UCB1 over sixteen unlike arms, rewarded by their pace towards a proof", auto),
    "auto-rotation": NamedStrategy("the arms of auto in turn", lambda: replace(auto(), policy=Rotation())),
    "auto-random": NamedStrategy(
        "the arms of auto at random", lambda: replace(auto(), policy=UniformRandom())
    ),
    "auto-single": NamedStrategy(
        "the arm of auto that did best alone", lambda: replace(auto(), arms=[auto().arms[2]])
    ),
    "mab-chs": NamedStrategy(
        "UCB1 over nine CHS arms, with alpha0 from 0.1 to 0.9", lambda: _mab(_chs_arms())
    ),
    "mab-chs-train": NamedStrategy(
        "mab-chs after ten rounds of training", lambda: _mab(_chs_arms(), train=True)
    ),
    "lc-mab-chs": NamedStrategy("one last-conflict rule around mab-chs", lambda: _mab(_lc_arms(shared=True))),
    "lc-mab-chs-train": NamedStrategy(
        "one last-conflict rule around mab-chs-train", lambda: _mab(_lc_arms(shared=True), train=True)
    ),
    "mab-lc-chs": NamedStrategy(
        "mab-chs with a last-conflict rule in each arm", lambda: _mab(_lc_arms(shared=False))
    ),
    "mab-lc-chs-train": NamedStrategy(
        "mab-chs-train with a last-conflict rule in each arm",
        lambda: _mab(_lc_arms(shared=False), train=True),
    ),
    "mab-chs-shared": NamedStrategy(
        "mab-chs whose arms share one set of scores", lambda: _mab(_chs_arms(shared=True))
    ),
    "mab-vh": NamedStrategy(
        "UCB1 over abs, ibs, dom-ddeg, chs and cacd, rewarded by pruned-tree size",
        lambda: Bandit(
            _various_arms(), UCB1(2 * math.sqrt(2)), PrunedTreeSize(), restarts=Luby(100, count="decisions")
        ),
    ),
    "ast-vh": NamedStrategy(
        "a single tournament over the arms of mab-vh, rewarded by explored subtree",
        lambda: Bandit(
            _various_arms(), SingleTournament(), ExploredSubtree(), restarts=Luby(100, count="decisions")
        ),
    ),
    "mab-chs-vh": NamedStrategy(
        "mab-chs with abs, ibs, dom-ddeg and cacd as four more arms",
        lambda: _mab([*_chs_arms(), h.ABS(), h.IBS(), h.DomDdeg(), h.CaCd()]),
    ),
    "mab-eml": NamedStrategy(
        "UCB1 over frba, pick3 and cacd: the early, midway and late views of a conflict",
        lambda: _mab(_early_midway_late()),
    ),
    "rotation-eml": NamedStrategy(
        "the arms of mab-eml in turn",
        lambda: Bandit(_early_midway_late(), Rotation(), restarts=Geometric(50, 1.05)),
    ),
    "btd-chs": NamedStrategy(
        "chs on a tree decomposition (BTD-MAC+RST+Merge)",
        lambda: replace(_mab([h.CHS()]), search=TreeDecomposition()),
    ),
    "btd-mab-chs": NamedStrategy(
        "mab-chs on a tree decomposition", lambda: replace(_mab(_chs_arms()), search=TreeDecomposition())
    ),
    "chs": _alone("conflict-history search, with alpha0 = 0.4", h.CHS),
    "chs-0.1": _alone("conflict-history search, with alpha0 = 0.1", lambda: h.CHS(0.1)),
    "lc-chs": _alone("last conflict around chs-0.1", lambda: h.LastConflict(h.CHS(0.1))),
    "lc2-chs": _alone("lc-chs with a testing set of two variables", lambda: h.LastConflict(h.CHS(0.1), 2)),
    "cos": _alone("conflict ordering around dom-wdeg", lambda: h.ConflictOrdering(h.DomWdeg())),
    "dom-wdeg": _alone("domain size over weighted degree", h.DomWdeg),
    "smoothed-dom-wdeg": _alone("dom-wdeg with the smoothing of CHS", lambda: h.DomWdeg(smoothing=True)),
    "aged-dom-wdeg": _alone("dom-wdeg with weights halved every 20 backtracks", lambda: h.DomWdeg(aging=20)),
    "probed-dom-wdeg": NamedStrategy(
        "dom-wdeg after random probing", lambda: Bandit([h.DomWdeg()], training=RandomProbing())
    ),
    "d-way-dom-wdeg": NamedStrategy(
        "dom-wdeg as variable and revision order, with d-way branching and restarts from 10 by 1.5",
        lambda: Bandit(
            [h.DomWdeg(revision_order=True)], restarts=Geometric(10, 1.5), search=Backtracking(d_way=True)
        ),
    ),
    "wdeg": _alone(
        "weighted degree, with a weight for each constraint and variable", lambda: h.Wdeg(per_variable=True)
    ),
    "wdeg-dom": _alone("wdeg over domain size", lambda: h.DomWdeg(per_variable=True)),
    "cacd": _alone("wdeg refined by current arity and current domain", h.CaCd),
    "h1": _alone("dom-wdeg where each constraint that reduced the wiped domain gains 1", h.H1),
    "h2": _alone("h1 where a constraint gains the number of values it removed", h.H2),
    "h3": _alone("h1 where a constraint gains the share of values it removed", h.H3),
    "fully-assigned": _alone(
        "dom-wdeg where each constraint that pruned in a failure gains", h.FullyAssigned
    ),
    "deletions-wipeout": _alone(
        "dom-wdeg that counts the values of each wipeout", lambda: h.Deletions("wipeout")
    ),
    "deletions-reductions": _alone(
        "dom-wdeg that counts every domain reduction", lambda: h.Deletions("reductions")
    ),
    "deletions-values": _alone("dom-wdeg that counts every deleted value", lambda: h.Deletions("values")),
    "pick0": _alone("pick/dom: a variable gains 1 for each fruitful pick in a failure", lambda: h.Pick(0)),
    "pick1": _alone("pick/dom: a variable gains the deletions it caused in a failure", lambda: h.Pick(1)),
    "pick2": _alone("pick/dom: a failure shares 100 points by deletions caused", lambda: h.Pick(2)),
    "pick3": _alone("pick2 where a deeper failure shares fewer points", lambda: h.Pick(3)),
    "lns-pick": NamedStrategy(
        "pick3 in large neighbourhoods of the best solution, with a constant cutoff of 100",
        lambda: Bandit([h.LargeNeighbourhood(h.Pick(3))], restarts=Constant(100)),
    ),
    "frba": _alone("failure rate and recency over domain size", h.FRBA),
    "abs": _alone("activity-based search", h.ABS),
    "ibs": _alone("impact-based search", h.IBS),
    "chb": _alone("conflict-history branching, with scores on variables", h.CHB),
    "dom": _alone("smallest domain", h.Dom),
    "deg": _alone("greatest degree", h.Deg),
    "ddeg": _alone("greatest dynamic degree", h.Ddeg),
    "dom-deg": _alone("domain size over degree", h.DomDeg),
    "dom-ddeg": _alone("domain size over dynamic degree", h.DomDdeg),
    "dom-then-deg": _alone("dom+deg: smallest domain, then greatest degree", h.DomThenDeg),
    "lexico": _alone("the order of declaration", h.Lexico),
    "random": _alone("a random variable at each node", h.RandomOrder),
}
