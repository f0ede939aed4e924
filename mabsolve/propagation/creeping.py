"""Short cuts for creeping bounds: those that propagation would move a step at a time, as in x < y < x.

Each restless bound, one that keeps moving, gets a rule from the constraint that moved it last. In those rules
all other bounds are constants.
"""

from collections.abc import Iterator, Mapping

from mabsolve._support.garbage import no_garbage_collection
from mabsolve.propagation.allowance import Allowance
from mabsolve.propagation.elimination import Inequality, Rule, enforce, least, reach, read_by
from mabsolve.propagation.equations import open_terms, solvable
from mabsolve.propagation.forms import Form
from mabsolve.propagation.network import Network
from mabsolve.propagation.store import Store

LEAST_STEPS = 100_000
STEPS_FOR_A_TURN = 4


@no_garbage_collection()
def settle(network: Network, causes: Mapping[int, int], turns: int) -> list[int]:
    """Move the restless bounds to where they would end, in a propagation that has taken so many turns.

    `causes` has the constraint that last moved each of them. Return an empty list, or at a failure some
    constraints that have no solution together.
    """
    store, steps = network.store, LEAST_STEPS + STEPS_FOR_A_TURN * turns
    if not enforce(_rules(network, causes, Allowance(store, steps)), Allowance(store, steps)):
        return list(dict.fromkeys(causes.values()))
    equations = dict(_equations(network, causes, Allowance(store, steps)))
    return [] if solvable(store, equations.values()) else list(equations)


def _inequality(store: Store, form: Form, bound: int, causes: Mapping[int, int]) -> Inequality:
    coeffs, number = open_terms(store, form)
    for x in [x for x, coeff in coeffs.items() if x != bound >> 1 and read_by(x, coeff) not in causes]:
        number -= least(store, x, coeffs.pop(x))
    return Inequality(bound, coeffs, number)


def _rule(network: Network, bound: int, causes: Mapping[int, int], allowance: Allowance) -> Rule:
    """Return the tightest rule that the bound's constraint offers, or an empty one."""
    store = network.store
    best: Rule = {}
    shortest = None
    for forms in network.propagators[causes[bound]].limits(bound >> 1):
        rule: Rule = {}
        for form in forms:
            allowance.covers(2 + len(form[0]))
            rule[_inequality(store, form, bound, causes)] = None
        distance = reach(store, rule) if rule else None
        if distance is not None and (shortest is None or distance < shortest):
            best, shortest = rule, distance
    return best


def _rules(network: Network, causes: Mapping[int, int], allowance: Allowance) -> dict[int, Rule]:
    """Find the rules depth first, so that a cycle is reached before the allowance goes on its effects."""
    rules, seen, pending = {}, set(), list(causes)
    while pending and allowance.covers(1):
        bound = pending.pop()
        if bound not in seen:
            seen.add(bound)
            if rule := _rule(network, bound, causes, allowance):
                rules[bound] = rule
                pending += [
                    read_by(x, coeff) for part in rule for x, coeff in part.coeffs.items() if x != bound >> 1
                ]
    return rules


def _equations(
    network: Network, causes: Mapping[int, int], allowance: Allowance
) -> Iterator[tuple[int, Form]]:
    """Yield the constraints on the restless variables that are equations."""
    seen = set()
    for bound in causes:
        for c in network.constraints_of(bound >> 1):
            equation = None if c in seen else network.propagators[c].equation()
            seen.add(c)
            if not allowance.covers(len(equation[0]) if equation else 1):
                return
            if equation:
                yield c, equation
