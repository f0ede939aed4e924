"""The named strategies. docs/strategies.md says where those of the papers depart from their set-up."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mabsolve import heuristics as h
from mabsolve.bandit.auto import FIXED_POLICY, auto
from mabsolve.bandit.portfolios import four_engines, mac_portfolio, relaxed
from mabsolve.bandit.rewards import DecisionFocus, ExploredSubtree, PrunedTreeSize
from mabsolve.bandit.settings import Arm, Bandit
from mabsolve.engines import Backtracking, Constant, Geometric, Learning, Luby, TreeDecomposition
from mabsolve.policies import UCB1, EqualWork, Rotation, SingleTournament, UniformRandom
from mabsolve.training import RandomProbing, RoundRobin


class NamedStrategy(NamedTuple):
    description: str
    build: Callable[[], Bandit]


Arms = dict[str, h.Heuristic]


def _alone(name: str, description: str, heuristic: Callable[[], h.Heuristic]) -> dict[str, NamedStrategy]:
    return {name: NamedStrategy(description, lambda: Bandit({name: heuristic()}))}


def _d_way(name: str, heuristic: Callable[..., h.Heuristic]) -> dict[str, NamedStrategy]:
    def build() -> Bandit:
        arms = {name: heuristic(revision_order=True)}
        return Bandit(arms, restarts=Geometric(10, 1.5), search=Backtracking(d_way=True))

    description = f"{name} as variable and revision order, with d-way branching and restarts from 10 by 1.5"
    return {f"d-way-{name}": NamedStrategy(description, build)}


def _chs_arms(*, shared: bool = False) -> Arms:
    return {f"chs-{k / 10}": h.CHS(k / 10, shared=shared) for k in range(1, 10)}


def _lc_arms(*, shared: bool) -> Arms:
    return {f"lc-{name}": h.LastConflict(arm, shared=shared) for name, arm in _chs_arms().items()}


def _various_arms() -> Arms:
    return {"abs": h.ABS(), "ibs": h.IBS(), "dom-ddeg": h.DomDdeg(), "chs": h.CHS(0.4), "cacd": h.CaCd()}


def _early_midway_late() -> Arms:
    return {"frba": h.FRBA(), "pick3": h.Pick(3), "cacd": h.CaCd()}


def _mab(arms: Arms, *, train: bool = False) -> Bandit:
    training = RoundRobin(rounds=10, cutoff=50) if train else None
    return Bandit(arms, UCB1(1.0), training=training, restarts=Geometric(50, 1.05))


def _mab_vsids_chb() -> Bandit:
    """Cherif, Habet and Terrioux (CP 2021). Each restart is a choice, so there is none inside a run."""
    arms = {"vsids": Arm(h.VSIDS(), h.LastValue()), "chb": Arm(h.CHB(over_domain=False), h.LastValue())}
    return Bandit(arms, UCB1(2.0), DecisionFocus(), restarts=Luby(100), search=Learning(restarts=None))


def _lcg(name: str, arm: Arm) -> Bandit:
    return Bandit({name: arm}, restarts=Constant(1000), search=Learning(dive_candidates=2000))


def _best_alone() -> Bandit:
    portfolio = mac_portfolio()
    return replace(portfolio, arms={portfolio.arm_names[2]: portfolio.arms[2]})


_DEFAULT = {
    "auto": NamedStrategy(
        "clause learning, a linear relaxation, mac-portfolio, neighbourhoods and local search, sharing work",
        auto,
    ),
}
_PAPERS = {
    "mab-chs": NamedStrategy(
        "UCB1 over nine CHS arms, with alpha0 from 0.1 to 0.9", lambda: _mab(_chs_arms())
    ),
    "mab-vh": NamedStrategy(
        "UCB1 over abs, ibs, dom-ddeg, chs and cacd, rewarded by pruned-tree size",
        lambda: Bandit(
            _various_arms(), UCB1(2 * math.sqrt(2)), PrunedTreeSize(), restarts=Luby(100, count="decisions")
        ),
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
    "ast-vh": NamedStrategy(
        "a single tournament over the arms of mab-vh, rewarded by explored subtree",
        lambda: Bandit(
            _various_arms(), SingleTournament(), ExploredSubtree(), restarts=Luby(100, count="decisions")
        ),
    ),
    "mab-chs-vh": NamedStrategy(
        "mab-chs with abs, ibs, dom-ddeg and cacd as four more arms",
        lambda: _mab(_chs_arms() | {name: arm for name, arm in _various_arms().items() if name != "chs"}),
    ),
    "mab-eml": NamedStrategy(
        "UCB1 over frba, pick3 and cacd: the early, midway and late views of a conflict",
        lambda: _mab(_early_midway_late()),
    ),
    "rotation-eml": NamedStrategy(
        "the arms of mab-eml in turn",
        lambda: Bandit(_early_midway_late(), Rotation(), restarts=Geometric(50, 1.05)),
    ),
    "mab-vsids-chb": NamedStrategy(
        "clause learning, with UCB1 over vsids and chb, rewarded for deciding few variables", _mab_vsids_chb
    ),
}
_PORTFOLIOS = {
    "auto-fixed": NamedStrategy(
        "the engines of auto, with the best fixed shares", lambda: replace(auto(), policy=FIXED_POLICY)
    ),
    "four-engines": NamedStrategy("the default of version 0.2, without a linear relaxation", four_engines),
    "four-equal-work": NamedStrategy(
        "four-engines, with equal work for each", lambda: replace(four_engines(), policy=EqualWork())
    ),
    "mac-portfolio": NamedStrategy(
        "UCB1 over sixteen unlike arms without learning, rewarded by their pace towards a proof",
        mac_portfolio,
    ),
    "mac-rotation": NamedStrategy(
        "the arms of mac-portfolio in turn", lambda: replace(mac_portfolio(), policy=Rotation())
    ),
    "mac-random": NamedStrategy(
        "the arms of mac-portfolio at random", lambda: replace(mac_portfolio(), policy=UniformRandom())
    ),
    "mac-single": NamedStrategy("the arm of mac-portfolio that did best alone", _best_alone),
}
_ONE_ENGINE = {
    "lp": NamedStrategy("clause learning with a linear relaxation, which guides the branching", relaxed),
    "lcg": NamedStrategy(
        "clause learning, with activity on atoms",
        lambda: _lcg("atom-vsids", Arm(h.AtomVSIDS(h.VSIDS(over_domain=True)), h.LastValue())),
    ),
    "lcg-chs": NamedStrategy("clause learning, with chs", lambda: _lcg("chs", Arm(h.CHS(), h.LastValue()))),
    "btd-chs": NamedStrategy(
        "chs on a tree decomposition (BTD-MAC+RST+Merge)",
        lambda: replace(_mab({"chs": h.CHS()}), search=TreeDecomposition()),
    ),
    "btd-mab-chs": NamedStrategy(
        "mab-chs on a tree decomposition", lambda: replace(_mab(_chs_arms()), search=TreeDecomposition())
    ),
}
_ADAPTIVE = {
    **_alone("chs", "conflict-history search, with alpha0 = 0.4", h.CHS),
    **_alone("chs-0.1", "conflict-history search, with alpha0 = 0.1", lambda: h.CHS(0.1)),
    **_alone("lc-chs", "last conflict around chs-0.1", lambda: h.LastConflict(h.CHS(0.1))),
    **_alone("lc2-chs", "lc-chs with a testing set of two variables", lambda: h.LastConflict(h.CHS(0.1), 2)),
    **_alone("cos", "conflict ordering around dom-wdeg", lambda: h.ConflictOrdering(h.DomWdeg())),
    **_alone("dom-wdeg", "domain size over weighted degree", h.DomWdeg),
    **_alone("smoothed-dom-wdeg", "dom-wdeg with the smoothing of CHS", lambda: h.DomWdeg(smoothing=True)),
    **_alone(
        "aged-dom-wdeg", "dom-wdeg with weights halved every 20 backtracks", lambda: h.DomWdeg(aging=20)
    ),
    "probed-dom-wdeg": NamedStrategy(
        "dom-wdeg after random probing", lambda: Bandit({"dom-wdeg": h.DomWdeg()}, training=RandomProbing())
    ),
    **_d_way("dom-wdeg", h.DomWdeg),
    **_d_way("aged-dom-wdeg", partial(h.DomWdeg, aging=20)),
    **_d_way("h1", h.H1),
    **_d_way("h2", h.H2),
    **_d_way("h3", h.H3),
    **_d_way("fully-assigned", h.FullyAssigned),
    **_alone(
        "wdeg",
        "weighted degree, with a weight for each constraint and variable",
        lambda: h.Wdeg(per_variable=True),
    ),
    **_alone("wdeg-dom", "wdeg over domain size", lambda: h.DomWdeg(per_variable=True)),
    **_alone("cacd", "wdeg refined by current arity and current domain", h.CaCd),
    **_alone("h1", "dom-wdeg where each constraint that reduced the wiped domain gains 1", h.H1),
    **_alone("h2", "h1 where a constraint gains the number of values it removed", h.H2),
    **_alone("h3", "h1 where a constraint gains the share of values it removed", h.H3),
    **_alone(
        "fully-assigned", "dom-wdeg where each constraint that pruned in a failure gains", h.FullyAssigned
    ),
    **_alone(
        "deletions-wipeout", "dom-wdeg that counts the values of each wipeout", lambda: h.Deletions("wipeout")
    ),
    **_alone(
        "deletions-reductions",
        "dom-wdeg that counts every domain reduction",
        lambda: h.Deletions("reductions"),
    ),
    **_alone("deletions-values", "dom-wdeg that counts every deleted value", lambda: h.Deletions("values")),
    **_alone("pick0", "pick/dom: a variable gains 1 for each fruitful pick in a failure", lambda: h.Pick(0)),
    **_alone("pick1", "pick/dom: a variable gains the deletions it caused in a failure", lambda: h.Pick(1)),
    **_alone("pick2", "pick/dom: a failure shares 100 points by deletions caused", lambda: h.Pick(2)),
    **_alone("pick3", "pick2 where a deeper failure shares fewer points", lambda: h.Pick(3)),
    "lns-pick": NamedStrategy(
        "pick3 in large neighbourhoods of the best solution, with a constant cutoff of 100",
        lambda: Bandit({"lns-pick": h.LargeNeighbourhood(h.Pick(3))}, restarts=Constant(100)),
    ),
    **_alone("frba", "failure rate and recency over domain size", h.FRBA),
    **_alone("abs", "activity-based search", h.ABS),
    **_alone("ibs", "impact-based search", h.IBS),
    **_alone("chb", "conflict-history branching, with scores on variables", h.CHB),
}
_STATIC = {
    **_alone("dom", "smallest domain", h.Dom),
    **_alone("deg", "greatest degree", h.Deg),
    **_alone("ddeg", "greatest dynamic degree", h.Ddeg),
    **_alone("dom-deg", "domain size over degree", h.DomDeg),
    **_alone("dom-ddeg", "domain size over dynamic degree", h.DomDdeg),
    **_alone("dom-then-deg", "dom+deg: smallest domain, then greatest degree", h.DomThenDeg),
    **_alone("lexico", "the order of declaration", h.Lexico),
    **_alone("random", "a random variable at each node", h.RandomOrder),
}

GROUPS: dict[str, dict[str, NamedStrategy]] = {
    "The default": _DEFAULT,
    "The papers' bandits, and variants of them": _PAPERS,
    "Other portfolios and their baselines": _PORTFOLIOS,
    "Clause learning and tree decomposition": _ONE_ENGINE,
    "One heuristic that learns from the search": _ADAPTIVE,
    "One heuristic that learns nothing": _STATIC,
}
"""By the heading under which `mabsolve strategies` lists them."""
ALIASES = {
    "auto-rotation": "mac-rotation",
    "auto-random": "mac-random",
    "auto-single": "mac-single",
    "auto-equal-work": "four-equal-work",
}
"""Earlier names, which are not listed."""

STRATEGIES: dict[str, NamedStrategy] = {
    name: entry for group in GROUPS.values() for name, entry in group.items()
}
"""Each name that `solve` takes, with its `description` and the function `build` that returns its `Bandit`."""
STRATEGIES |= {alias: STRATEGIES[name] for alias, name in ALIASES.items()}
