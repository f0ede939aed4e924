import pytest

import mabsolve
from mabsolve import heuristics as h
from mabsolve.bandit import Arm, Bandit
from mabsolve.search import Learning, LinearRelaxation
from tests.relaxation.problems import assignment
from tests.search.problems import knapsack

UNCUT = LinearRelaxation(cuts=False)


def solve(problem, order, values, search=UNCUT, **options):
    arm = Arm(order, values, solution_saving=False, search=search)
    return mabsolve.solve(problem, Bandit([arm]), **options)


def first_cost(order, values):
    costs, problem = [], assignment(40, 4, as_booleans=False)
    solve(
        problem,
        order,
        values,
        on_solution=lambda found: costs.append(found.objective),
        stop=lambda: bool(costs),
    )
    return costs[0]


def test_a_dive_finds_a_first_solution_near_the_optimum():
    optimum = mabsolve.solve(assignment(40, 4, as_booleans=False), "lp").objective
    assert (
        first_cost(h.Diving(h.Dom()), h.RelaxedValue())
        < 1.1 * optimum
        < first_cost(h.Dom(), h.SmallestValue())
    )


def test_pseudo_costs_need_fewer_conflicts_than_a_blind_order():
    problem = assignment(40, 4, as_booleans=True)
    blind, guided = (solve(problem, order, h.RelaxedValue()) for order in (h.Dom(), h.PseudoCosts(h.Dom())))
    assert blind.objective == guided.objective and 2 * guided.conflicts < blind.conflicts


@pytest.mark.parametrize("wrapper", [h.PseudoCosts, h.Diving])
def test_without_a_relaxation_the_inner_orders_choose(wrapper):
    inner = solve(knapsack(14), h.VSIDS(), h.LargestValue(), Learning())
    outer = solve(knapsack(14), wrapper(h.VSIDS()), h.RelaxedValue(h.LargestValue()), Learning())
    assert (outer.conflicts, outer.decisions) == (inner.conflicts, inner.decisions) > (0, 0)


def test_a_python_heuristic_reads_the_solution():
    seen = []

    class Reading(h.Selector):
        def score(self, x):
            seen.append((self.context.relaxed_value(x), self.context.relaxed_shares(x)))
            return -max(seen[-1][1].values(), default=1)

    problem = assignment(14, 3, as_booleans=False)
    solve(problem, Reading(), h.RelaxedValue(), Learning(), conflict_limit=1)
    assert seen and all(each == (None, {}) for each in seen)
    seen.clear()
    assert solve(problem, Reading(), h.RelaxedValue()).complete
    assert any(len(shares) > 1 for _, shares in seen)
    for value, shares in seen:
        assert sum(shares.values()) == pytest.approx(1, abs=1e-4)
        assert sum(own * share for own, share in shares.items()) == pytest.approx(value, abs=1e-4)


def test_bad_settings_are_refused():
    with pytest.raises(ValueError, match="reliability"):
        h.PseudoCosts(h.Dom(), reliability=-1)
    with pytest.raises(TypeError, match="otherwise"):
        h.RelaxedValue(3)
