"""The numbers that describe a problem and its search to a contextual policy."""

from math import log, log1p

from mabsolve.policies import Features, Situation
from mabsolve.search.engine import Engine
from mabsolve.search.restarts import WORK_OF_A_CONFLICT, Count
from mabsolve.search.result import relative_gap


def _log_scale(value: float, most: float) -> float:
    return min(log1p(value) / log1p(most), 1.0)


def features(engine: Engine, situation: Situation, counted: Count) -> Features:
    """Describe the lowered network, which is at its root. `Features` has the definitions."""
    store, network, first_space = engine.store, engine.network, engine.first_log_space
    return Features(
        variables=_log_scale(engine.first_open, 1e6),
        domain_size=min(first_space / max(engine.first_open, 1) / log(1e4), 1.0),
        degree=_log_scale(network.n_links / max(store.n_variables, 1), 1e3),
        arity=_log_scale(network.n_links / max(network.n_constraints, 1), 100),
        optimising=float(bool(engine.objective)),
        cutoff=_log_scale(situation.cutoff / (WORK_OF_A_CONFLICT if counted == "work" else 1), 1e6),
        solved=float(situation.objective is not None),
        stall=situation.stalled_work / max(situation.work, 1),
        gap=min(relative_gap(situation.objective, situation.bound), 1.0),
        root_progress=1 - store.n_open / max(engine.first_open, 1),
    )
