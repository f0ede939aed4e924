"""Problems for the tests of the linear relaxation."""

from itertools import combinations
from math import dist
from random import Random

from mabsolve.model import Problem
from mabsolve.model.modelling import circuit, element, total


def integer_programme(rng, largest):
    """Sums with coefficients of both signs, which a hidden point satisfies or just misses."""
    problem, xs, assignments = Problem(), [], 1
    while assignments < 300:
        low, size = rng.choice([0, 0, 0, -2, 1000]), rng.choice([2, 2, 2, 3, 6])
        xs.append(problem.variable(f"x{len(xs)}", range(low, low + size)))
        assignments *= size
    hidden = {x.index: rng.randint(x.domain.min, x.domain.max) for x in xs}
    for _ in range(rng.randint(2, 5)):
        terms = rng.sample(xs, rng.randint(3, len(xs)))
        coeffs = [rng.choice([-1, 1, 1]) * rng.randint(1, largest) for _ in terms]
        value = sum(coeff * hidden[x.index] for coeff, x in zip(coeffs, terms, strict=True))
        if rng.random() < 0.1:
            problem.add(total(terms, coeffs) == value)
        else:
            problem.add(total(terms, coeffs) <= value + rng.randint(-largest // 8, largest))
    return problem


def assignment(jobs, agents, *, as_booleans, seed=0):
    """The generalised assignment problem, with an integer for each job or as its 0/1 twin."""
    rng, problem = Random(seed), Problem()
    costs = [[rng.randint(10, 50) for _ in range(agents)] for _ in range(jobs)]
    uses = [[rng.randint(5, 25) for _ in range(jobs)] for _ in range(agents)]
    if as_booleans:
        does = problem.array("does", (jobs, agents), range(2))
        problem.add(does.sum(axis=1) == 1)
        problem.minimize(total(does, costs))
    else:
        chosen = problem.array("agent", jobs, range(agents))
        does = [[x == agent for agent in range(agents)] for x in chosen]
        problem.minimize(total(map(element, costs, chosen)))
    for agent, use in enumerate(uses):
        problem.add(total([row[agent] for row in does], use) <= 4 * sum(use) // (5 * agents))
    return problem


def understaffed(nurses):
    """Each nurse takes at most one shift, and the shifts need 19."""
    problem = Problem()
    works = problem.array("works", (nurses, 3), range(2))
    problem.add(works.sum(axis=1) <= 1)
    problem.add(total(works[:, shift]) >= least for shift, least in enumerate([8, 7, 4]))
    return problem


def vertex_cover(nodes, edges):
    problem = Problem()
    taken = problem.array("taken", nodes, range(2))
    problem.add((taken[a] == 1) | (taken[b] == 1) for a, b in edges)
    problem.minimize(total(taken))
    return problem


def random_cover(nodes, degree, seed=0):
    return vertex_cover(nodes, Random(seed).sample(list(combinations(range(nodes), 2)), nodes * degree // 2))


def plane_tour(points):
    problem = Problem()
    successors = problem.array("next", len(points), range(len(points)))
    problem.add(circuit(successors, size=len(points)))
    distances = [[round(dist(a, b)) for b in points] for a in points]
    problem.minimize(total(map(element, distances, successors)))
    return problem
