from itertools import combinations
from random import Random

import pytest

from mabsolve import explain
from mabsolve.diagnosis import shrinking
from mabsolve.model import InputError, Problem
from mabsolve.model import modelling as m
from tests import brute_force
from tests.heuristics.problems import mixed, with_objective
from tests.search.problems import parity, queens


def has_solution(problem, constraints):
    return next(brute_force.solutions(Problem(problem.variables, constraints)), None) is not None


@pytest.mark.parametrize("patience", [shrinking.LEAST_PATIENCE, 1])
@pytest.mark.parametrize("strategy", ["dom-wdeg", "auto"])
def test_the_set_has_no_solution_and_each_member_is_needed(strategy, patience, monkeypatch):
    monkeypatch.setattr(shrinking, "LEAST_PATIENCE", patience)
    monkeypatch.setattr(shrinking.Shrinker, "allow_for", lambda self, conflicts: None)
    sizes = []
    for seed in range(12):
        problem = with_objective(mixed(seed, size=6, constraints=8 + seed, looseness=0.5), seed)
        found = explain(problem, strategy)
        assert (found.status == "SATISFIABLE") == has_solution(problem, problem.constraints)
        if found.status == "UNSATISFIABLE":
            core = [culprit.constraint for culprit in found.culprits]
            assert found.minimal and not has_solution(problem, core)
            assert all(has_solution(problem, rest) for rest in combinations(core, len(core) - 1))
            sizes.append(len(core))
    assert len(sizes) > 5 and max(sizes) > 4


def test_at_a_limit_the_set_is_still_refuted_and_says_that_it_may_not_be_minimal():
    problem = mixed(3, size=9, constraints=45)
    found = [explain(problem, "dom-wdeg", conflict_limit=limit) for limit in range(0, 120, 15)]
    partial = [one for one in found if one.culprits and not one.minimal]
    assert len({len(one.culprits) for one in partial}) > 1
    for one in partial[:: len(partial) // 2]:
        assert "may not be minimal" in str(one)
        assert not has_solution(problem, [culprit.constraint for culprit in one.culprits])


def test_without_a_refutation_there_is_no_culprit():
    assert str(explain(queens(5))) == "The problem has a solution."
    unknown = explain(parity(40), "chs", conflict_limit=10)
    assert (unknown.status, unknown.culprits) == ("UNKNOWN", ())


def test_an_objective_that_is_undefined_counts_as_a_constraint():
    problem = Problem()
    x, y = problem.array("x", 2, range(3))
    problem.add(y > 0, x < 1, y < 2)
    problem.minimize(y // x)
    assert [culprit.position for culprit in explain(problem).culprits] == [1]


def test_culprits_are_given_by_name_or_number():
    problem = Problem()
    xs = problem.array("x", 10, range(10))
    problem.add(m.all_different(xs), name="one each")
    problem.add(xs[0] == 0, xs[1] > 0)
    problem.copy().add(xs[1] > 1, name="elsewhere")
    problem.add(xs[0] < 5, xs[9] * xs[9] < 1, name="low")
    assert str(explain(problem)).splitlines() == [
        "These 3 constraints cannot all hold:",
        "  one each: allDifferent on x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], ...",
        "  constraint 2: intension eq(x[0],0)",
        "  low[1]: intension lt(mul(x[9],x[9]),1)",
    ]
    with pytest.raises(InputError, match="a name must be one line of text"):
        problem.add(xs[0] > 0, name="a\nb")


def test_a_constraint_without_which_the_rest_is_too_large_stays_and_leaves_a_doubt():
    problem = Problem()
    x, y = problem.array("x", 2, range(2**40))
    problem.add(y > 3, x <= 9, x * x == 100, y < 9)
    found = explain(problem)
    assert [culprit.position for culprit in found.culprits] == [1, 2] and not found.minimal


def test_a_bound_is_dropped_once_the_product_that_needed_it_has_gone():
    problem = Problem()
    x, y = problem.array("x", 2, range(2**40))
    problem.add(x <= 9, y > 3, x * x >= y, y < 2)
    found = explain(problem)
    assert [culprit.position for culprit in found.culprits] == [1, 3] and found.minimal


def test_groups_and_their_members_are_minimal_beside_the_hard_constraints():
    counts = []
    for seed in range(25):
        rng, drawn = Random(seed), mixed(seed, size=6, constraints=18, looseness=0.5)
        problem = Problem(drawn.variables)
        for constraint in drawn.constraints:
            problem.add(constraint, name=rng.choice(["fixed", *"abcde"]))
        members = {name: [] for name in ["fixed", *"abcde"]}
        for position, name in problem.groups.items():
            members[name].append(problem.constraints[position])
        found, hard = explain(problem, hard=["fixed"] * bool(members["fixed"])), members["fixed"]
        if found.status == "UNSATISFIABLE":
            core = [culprit.constraint for culprit in found.culprits]
            assert found.minimal and "fixed" not in found.groups and not has_solution(problem, hard + core)
            for rest in combinations(core, len(core) - 1) if core else ():
                assert has_solution(problem, [*hard, *rest])
            for rest in combinations(found.groups, len(found.groups) - 1) if core else ():
                assert has_solution(problem, hard + [each for name in rest for each in members[name]])
            counts.append(len(found.groups))
    assert len(counts) > 10 and max(counts) > 2


def shifts():
    problem = Problem()
    x = problem.array("x", (10, 2, 2), range(2))
    problem.add(x.sum(axis=2) == 1, name="one shift")
    problem.add(x[:, 1, 0] == 1, name="leave")
    problem.add(x[:, :, 1].sum(axis=0) >= 1, name="cover")
    return problem, x


def test_a_group_is_printed_as_one_and_its_members_keep_their_indexes():
    lines = str(explain(shifts()[0])).splitlines()
    assert lines[:3] == [
        "These 21 constraints cannot all hold:",
        "  one shift, 10 constraints:",
        "    one shift[0][1]: intension eq(add(x[0][1][0],x[0][1][1]),1)",
    ]
    assert lines[10:12] == ["    and 2 more", "  leave, 10 constraints:"] and lines[-1].startswith(
        "  cover[1]: "
    )


def test_hard_constraints_go_by_name_by_place_or_as_they_are_written():
    problem, x = shifts()
    for hard in "one shift", [x.sum(axis=2) == 1], [f"one shift[{n}][1]" for n in range(10)]:
        found = explain(problem, hard=hard)
        assert list(found.groups) == ["leave", "cover"] and "beside the hard ones" in str(found)
    everything = explain(problem, hard=["one shift", "leave", "cover"])
    assert (str(everything), everything.culprits) == (
        "The hard constraints have no solution by themselves.",
        (),
    )
    with pytest.raises(InputError, match="hard: no constraint is named 'laeve': did you mean 'leave'"):
        explain(problem, hard=["laeve"])
    with pytest.raises(TypeError, match="hard: expected a constraint, got the int 3"):
        explain(problem, hard=[3])


def test_a_zero_divisor_is_blamed_on_its_constraint():
    problem = Problem()
    x, y = problem.array("x", 2, range(3))
    problem.add(y == 0, x > 0, x // y >= 0)
    assert [culprit.position for culprit in explain(problem).culprits] == [0, 2]


@pytest.mark.parametrize("polls", [1, 2, 4, 8])
def test_a_stop_that_says_so_only_once_ends_it(polls):
    problem = Problem()
    xs = problem.array("x", 12, range(11))
    for k in range(0, 12, 3):
        problem.add([xs[i] < xs[(i + 1) % 12] for i in range(k, k + 3)], name=f"from {k}")
    calls = []
    found = explain(problem, stop=lambda: calls.append(0) or len(calls) == polls)
    assert not found.minimal and len(calls) == polls
