"""The numbers that describe a problem and its search to a contextual policy."""

from itertools import compress
from math import log, log1p

from mabsolve.engines.restarts import WORK_OF_A_CONFLICT, Count
from mabsolve.lowering.expressions.primitives import linear_propagator
from mabsolve.lowering.network import Blueprint
from mabsolve.policies import Features, Situation, Structure
from mabsolve.records.result import relative_gap
from mabsolve.search.runner import Runner


def _log_scale(value: float, most: float) -> float:
    return min(log1p(value) / log1p(most), 1.0)


def structure_of(blueprint: Blueprint) -> Structure:
    builder = blueprint.builder
    sizes = [domain.size for domain in compress(builder.domains, builder.branchable)]
    arities = sum(len(scope) for _, scope, _ in builder.posted)
    in_sums = sum(len(scope) for factory, scope, _ in builder.posted if factory is linear_propagator)
    return Structure(
        boolean=sizes.count(2) / max(len(sizes) - sizes.count(1), 1),
        linear=in_sums / max(arities, 1),
        scheduling=float(bool(builder.resources)),
        cost_range=_log_scale(builder.domains[blueprint.objective[0]].size, 1e4)
        if blueprint.objective
        else 0.0,
    )


def network_features(runner: Runner) -> Features:
    """Describe the lowered network, which is at its root. `Features` has the definitions."""
    store, network, first_space = runner.store, runner.network, runner.first_log_space
    return Features(
        variables=_log_scale(runner.first_open, 1e6),
        domain_size=min(first_space / max(runner.first_open, 1) / log(1e4), 1.0),
        degree=_log_scale(network.n_links / max(store.n_variables, 1), 1e3),
        arity=_log_scale(network.n_links / max(network.n_constraints, 1), 100),
        optimising=float(bool(runner.objective)),
        root_progress=1 - store.n_open / max(runner.first_open, 1),
    )


def with_progress(features: Features, situation: Situation, counted: Count) -> Features:
    """Fill in the features that follow from the rest of the situation."""
    return features._replace(
        cutoff=_log_scale(situation.cutoff / (WORK_OF_A_CONFLICT if counted == "work" else 1), 1e6),
        solved=float(situation.objective is not None),
        stall=situation.stalled_work / max(situation.work, 1),
        gap=min(relative_gap(situation.objective, situation.bound), 1.0),
    )
