from random import Random

import pytest

import mabsolve
from mabsolve.bandit import resolve
from mabsolve.engines.completion import completed
from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.constraints import scheduling
from mabsolve.lowering.network import lower
from mabsolve.model import Problem
from mabsolve.model import modelling as m
from mabsolve.propagation import creeping, elimination, feasibility
from mabsolve.propagation.network import Network
from mabsolve.search.audit import audit
from tests.planted import Planted

LONG = 10**11
CYCLES = {
    "two": lambda x, y, z: [x < y, y < x],
    "three": lambda x, y, z: [x + 5 <= y, y == z + 1, z <= x + 3],
    "ordered": lambda x, y, z: [m.increasing([x, y, z], strict=True), z <= x],
    "maximum": lambda x, y, z: [z == m.maximum(x, y), x < z, y < z],
    "below a maximum": lambda x, y, z: [m.maximum(x, y) < z, z <= x],
    "minimum": lambda x, y, z: [z == m.minimum(x, y), x > z, y > z],
    "sums": lambda x, y, z: [x + y <= 10**12, x + z > 10**12, z <= y],
    "weighted": lambda x, y, z: [2 * x <= 3 * y, 3 * y <= 5 * z, 5 * z < 2 * x],
    "a variable gap": lambda x, y, z: [x + z <= y, z >= 1, y <= x],
    "absolute": lambda x, y, z: [abs(x - y) <= 2, x + 3 <= y],
    "choice": lambda x, y, z: [m.if_then_else(z % 2 == 0, x, y) == z, x < z, y < z],
    "disjunction": lambda x, y, z: [(x < y) | (z < y), y <= x, y <= z],
    "lex": lambda x, y, z: [m.lex_increasing([[x, 1], [y, 0]]), y <= x],
    "variable lengths": lambda x, y, z: [m.no_overlap([x, y], [z + 1, z + 1]), z < 3, x <= y, y <= x],
    "boxes": lambda x, y, z: [m.no_overlap([(x, 0), (y, 0)], [(LONG, 1)] * 2), x < LONG, y < x + LONG],
    "two moving terms": lambda x, y, z: [x < y, x < z, y + z <= 2 * x],
    "two moving terms, equal": lambda x, y, z: [x < y, x < z, y + z == 2 * x],
    "two moving terms, weighted": lambda x, y, z: [x < y, y < z, 999 * y + 1000 * z <= 1999 * x],
    "averages": lambda x, y, z: [2 * x < y + z, 2 * y < x + z, 2 * z < x + y],
    "a maximum in a sum": lambda x, y, z: [2 * x <= y + m.maximum(y, z), y < x, z <= x],
    "nearly equal weights": lambda x, y, z: [10**6 * x <= (10**6 - 1) * y, y <= x, x > 5],
    "list": lambda x, y, z: [m.element([x, y], z % 2) == z, x < z, y < z],
    "matrix": lambda x, y, z: [m.element([[x, y], [y, x]], z % 2, x % 2) == z, x < z, y < z],
    "below a matrix": lambda x, y, z: [m.element([[x, y], [y, x]], z % 2, x % 2) < z, x >= z, y >= z],
    "a cell out of reach": lambda x, y, z: [
        m.element([[x, x - 1], [x - 2, y]], z % 2, x % 2) == z,
        x < z,
        z < LONG,
        y > LONG,
    ],
    "a matrix in a sum": lambda x, y, z: [
        m.element([[x, y], [y, x]], z % 2, x % 2) + x >= 2 * z,
        x < z,
        y < z,
    ],
    "parity": lambda x, y, z: [x == 2 * y, x == 2 * z + 1],
    "remainders": lambda x, y, z: [x % 6 == 1, x % 4 == 2],
    "parity without creeping": lambda x, y, z: [x + y == 2 * z, x - y == 2 * (z // 1000) + 1],
}


def wide(state):
    problem = Problem()
    problem.add(state(*problem.array("x", 3, range(10**12))))
    return problem


def solved(problem, strategy=None):
    """The limit only keeps a failing test from hanging."""
    return mabsolve.solve(problem, strategy, conflict_limit=500, time_limit=20)


@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_is_refuted(name):
    assert solved(wide(CYCLES[name])).status == "UNSATISFIABLE"


@pytest.mark.parametrize("strategy", ["dom-wdeg", "lcg"])
@pytest.mark.parametrize(
    "name",
    ["two", "three", "maximum", "sums", "weighted", "two moving terms", "averages", "matrix", "parity"],
)
def test_a_guarded_cycle_is_left_in_search(name, strategy):
    problem = Problem()
    guard = problem.variable("guard", range(2))
    problem.add((guard == 1) | part for part in CYCLES[name](*problem.array("x", 3, range(10**12))))
    problem.minimize(guard)
    result = solved(problem, strategy)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 1)


def test_a_cycle_on_a_machine_without_order_variables(monkeypatch):
    monkeypatch.setattr(scheduling, "MOST_ORDERED_PAIRS", 0)
    problem = wide(lambda x, y, z: [m.no_overlap([x, y, z], [LONG] * 3), x < LONG, y < x + LONG])
    assert solved(problem).status == "UNSATISFIABLE"


def test_a_long_cycle():
    problem = Problem()
    xs = problem.array("x", 3000, range(10**12))
    problem.add(m.increasing(xs), xs[-1] < xs[0])
    assert solved(problem).status == "UNSATISFIABLE"


def test_a_cycle_that_makes_one_lap_for_each_end_of_another():
    """The long sum waits until x and z have come to rest."""
    problem = wide(lambda x, y, z: [z == m.maximum(x, y), x < z])
    _, y, z = problem.variables
    problem.add(y + sum(problem.array("gap", 20, range(1, 999))) <= z)
    assert solved(problem).status == "UNSATISFIABLE"


def test_many_moving_terms_in_one_sum():
    problem = Problem()
    x, *ys = problem.array("x", 501, range(10**12))
    problem.add([x < y for y in ys], sum(ys) <= 500 * x)
    assert solved(problem).status == "UNSATISFIABLE"


def test_a_cycle_beyond_the_first_allowance_is_refuted_later(monkeypatch):
    monkeypatch.setattr(creeping, "LEAST_STEPS", 0)
    monkeypatch.setattr(creeping, "STEPS_FOR_A_TURN", 0.01)
    assert solved(wide(CYCLES["averages"])).status == "UNSATISFIABLE"


def test_the_monitor_runs_throughout(monkeypatch):
    """Progress is measured by reads of the domains, which every loop makes."""
    problem = Problem()
    xs = problem.array("x", 5000, range(10**12))
    problem.add(m.increasing(xs), xs[-1] < xs[0])
    network, reads = Network(*lower(problem)[:2]), [0]
    least = elimination.least

    def counted(*arguments):
        reads[-1] += 1
        return least(*arguments)

    monkeypatch.setattr(elimination, "least", counted)
    network.store.monitor = lambda: reads.append(0)
    assert not network.start()
    assert max(reads) < 3000 and sum(reads) > 30_000


def root_bounds(problem):
    try:
        lowered = lower(problem)
    except Inconsistent:
        return None
    if not Network(lowered.store, lowered.constraints).start():
        return None
    return [lowered.store.bounds(x) for x in range(len(problem.variables))]


def test_a_cycle_with_a_way_out_ends_there():
    assert root_bounds(wide(lambda x, y, z: [z == m.maximum(x, y), x < z, y <= 77])) == [
        (0, 76),
        (0, 77),
        (1, 77),
    ]


def random_cycles(rng, problem):
    xs = [problem.variable(f"x{i}", range(rng.randint(-9000, 0), rng.randint(4000, 9000))) for i in range(5)]
    for k in range(rng.randint(3, 6)):
        (x, y, z), gap, cap = rng.sample(xs, 3), rng.randint(-1, 2), rng.randint(-3000, 3000)
        row, column = problem.array(f"index{k}", 2, range(2))
        shapes = [
            x + gap <= y,
            x + gap <= y,
            x + gap <= y,
            x + gap == y,
            x + y <= gap,
            x + y >= gap,
            2 * x + gap <= 3 * y,
            3 * x + gap <= 2 * y,
            2 * x + gap <= y + z,
            100 * x + gap <= 60 * y + 39 * z,
            x + gap <= m.maximum(y, z, cap),
            x + gap <= m.maximum(y, cap),
            x + gap >= m.minimum(y, z, cap),
            x + gap >= m.minimum(y, cap),
            x + gap <= m.element([y, cap], row),
            x + gap <= m.element([[y, cap], [z, y]], row, column),
        ]
        yield rng.choice(shapes)


def test_the_end_is_where_creeping_would_have_led(monkeypatch):
    settle, outcomes = creeping.settle, []

    def spy(*arguments):
        outcomes.append(settle(*arguments))
        return outcomes[-1]

    for seed in range(700):
        problem = Problem()
        problem.add(list(random_cycles(Random(seed), problem)))
        monkeypatch.setattr(creeping, "settle", lambda *_: [])
        slowly = root_bounds(problem)
        monkeypatch.setattr(creeping, "settle", spy)
        assert root_bounds(problem) == slowly, f"seed {seed}"
    assert 10 < outcomes.count([]) < len(outcomes) - 10


def test_no_reason_loses_a_solution_of_guarded_cycles(monkeypatch):
    settle, crept = creeping.settle, []
    for seed in range(60):
        problem, rng = Problem(), Random(seed)
        parts = list(random_cycles(rng, problem))
        x, y, z = rng.sample(problem.variables[:5], 3)
        parts += [x < y, x < z, y + z <= 2 * x + rng.randint(0, 2)]
        guards = problem.array("guard", len(parts), range(2))
        problem.add((guard == 1) | part for guard, part in zip(guards, parts, strict=True))
        problem.minimize(sum(guards))
        monkeypatch.setattr(creeping, "settle", lambda *_: [])
        known = mabsolve.solve(problem, "dom-wdeg", hint=dict.fromkeys(guards, 1), conflict_limit=50)
        monkeypatch.setattr(creeping, "settle", lambda *arguments: crept.append(0) or settle(*arguments))
        audit(problem, list(known.solution.values()), resolve("lcg"), conflict_limit=50)
    assert len(crept) > 10


@pytest.mark.parametrize("seed", range(60))
def test_a_planted_solution_survives_whichever_constraints_are_blamed(seed):
    planted = Planted(seed)
    network, rng = Network(*lower(planted.problem)[:2]), planted.rng
    store = network.store
    assert network.start()
    values = completed(network, planted.values)
    for x in rng.sample(range(store.n_variables), min(store.n_variables, 10)):
        causes = {
            bound: rng.choice(constraints)
            for bound in range(2 * store.n_variables)
            if (constraints := network.constraints_of(bound >> 1))
        }
        assert not creeping.settle(network, causes, 0) and not feasibility.refute(network, causes)
        assert store.restrict(x, values[x], values[x]) and network.propagate()
        assert all(store.bounds(y)[0] <= value <= store.bounds(y)[1] for y, value in enumerate(values))
