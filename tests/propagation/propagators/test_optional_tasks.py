import pytest

import mabsolve
from mabsolve.lowering.constraints import optional_tasks
from mabsolve.lowering.expressions import translation
from mabsolve.lowering.network import lower
from mabsolve.model import Condition, Cumulative, NoOverlap, Problem
from mabsolve.model.modelling import no_overlap
from mabsolve.propagation.network import Network
from tests.propagation.harness import Draw, check


def setups(rng, count):
    return tuple(tuple(rng.randint(0, 3) for _ in range(count)) for _ in range(count))


def kinds(problem):
    return [type(propagator).__name__ for propagator in lower(problem).constraints]


def test_optional_tasks_with_setups():
    def make(rng):
        draw = Draw(rng, -1, 9)
        present = tuple(draw.variable(0, 1) if rng.random() < 0.7 else 1 for _ in range(4))
        origins, lengths = tuple(zip(draw.variables(4))), tuple((rng.randint(1, 3),) for _ in range(4))
        return draw.problem(NoOverlap(origins, lengths, True, present, setups(rng, 4) * rng.randint(0, 1)))

    check(make, cases=30)


def test_every_form():
    def make(rng):
        draw, dimensions = Draw(rng, 0, 4, wild=True), rng.choice([1, 1, 1, 2])
        origins = tuple(draw.terms(dimensions) for _ in range(draw.length(2, 3)))
        lengths = tuple(
            tuple(
                draw.term(rng.choice([-1, 0, 1]), 3) if rng.random() < 0.5 else rng.randint(0, 3) for _ in box
            )
            for box in origins
        )
        times = setups(rng, len(origins)) if dimensions == 1 and rng.random() < 0.6 else ()
        present = draw.terms(len(origins), 0, 2) if not times or rng.random() < 0.6 else ()
        return draw.problem(NoOverlap(origins, lengths, rng.random() < 0.5, present, times))

    check(make, cases=60)


def test_lengths_that_are_one_number_or_zero():
    def make(rng):
        draw = Draw(rng, 0, 5)
        lengths = [rng.randint(1, 3) * (draw.variable(0, 2) == 1) for _ in range(2)] + [draw.variable(0, 2)]
        return draw.problem(no_overlap(draw.variables(3), lengths))

    check(make, cases=20)


def test_a_choice_of_two_orders_with_an_excuse(monkeypatch):
    monkeypatch.setattr(translation, "SHORTEST_HORIZON", 2)

    def make(rng):
        draw = Draw(rng, 0, 6)
        (x, y), (a, b) = draw.variables(2), draw.variables(2, 0, 2)
        constraints = [no_overlap([x, y], [2, 1], present=[a == 1, b == 1])] * rng.randint(0, 1)
        for _ in range(2):
            apart = (x + rng.randint(-1, 4) <= y) | (y + rng.randint(0, 4) <= x)
            constraints.append(rng.choice([a == 1, (b == 1) & (a == 1), (a == 1) & (b > 0)]).implies(apart))
        return draw.problem(constraints)

    check(make, cases=40)


def test_optional_tasks_on_a_cumulative():
    def make(rng):
        draw = Draw(rng, 0, 3, wild=True)
        lengths, heights = (tuple(rng.randint(0, 3) for _ in range(3)) for _ in range(2))
        condition = Condition("le", rng.randint(1, 4))
        return draw.problem(Cumulative(draw.terms(3), lengths, heights, condition, (), draw.terms(3, 0, 2)))

    check(make, cases=30)


def test_setups_by_hand_join_those_of_the_machine():
    problem = Problem()
    (x, y), (a, b) = problem.array("start", 2, range(100)), problem.array("machine", 2, range(3))
    problem.add(no_overlap([x, y], [4 * (a == 1), 5 * (b == 1)]))
    problem.add(((a == 1) & (b == 1)).implies((x + 7 <= y) | (y + 6 <= x)))
    assert kinds(problem).count("OptionalTasks") == 1 and not {"Either", "Boxes"} & set(kinds(problem))


@pytest.mark.parametrize("extra", [0, 1])
def test_edge_finding_counts_only_the_tasks_that_are_present(extra, monkeypatch):
    monkeypatch.setattr(optional_tasks, "MOST_QUADRATIC", 5 - extra)
    problem = Problem()
    origins = [problem.variable(f"s{i}", values) for i, values in enumerate([range(1, 7)] * 4 + [range(30)])]
    problem.add(no_overlap(origins, [2, 2, 2, 2, 3], present=[1, 1, 1, problem.variable("p", [0, 1]), 1]))
    lowered = lower(problem)
    assert Network(lowered.store, lowered.constraints).start()
    assert lowered.store.bounds(4) == (0 if extra else 7, 29)


def test_many_tasks_with_setups_are_scheduled():
    problem, count = Problem(), 450
    start, times = problem.array("start", count, range(20 * count)), [[1, 3] * (count // 2)] * count
    problem.add(no_overlap(start, [2 + i % 5 for i in range(count)], setups=times))
    assert mabsolve.solve(problem, work_limit=1e9).status == "SATISFIABLE"
