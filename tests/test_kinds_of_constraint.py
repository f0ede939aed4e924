"""A new kind of constraint fails here until it is lowered, written and decomposed."""

from collections import Counter
from contextlib import suppress
from random import Random

import pytest

import mabsolve
from mabsolve import model
from mabsolve.formats.xcsp3_writer.instance import WRITERS
from mabsolve.lowering.dispatch import LOWERINGS, lowering_of
from mabsolve.model.decomposition import as_condition, conditions_of
from mabsolve.model.evaluation import evaluate
from mabsolve.model.vocabulary import Undecomposable, Vocabulary
from tests import brute_force
from tests.conformance.suite import CASES
from tests.test_random_problems import Mixer

EXPORTED = [getattr(model, name) for name in model.__all__]
KINDS = [
    kind
    for kind in EXPORTED
    if isinstance(kind, type) and issubclass(kind, model.Constraint) and kind is not model.Constraint
]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_each_kind_is_lowered_written_and_decomposed(kind):
    assert callable(lowering_of(kind)) and kind in WRITERS and kind in conditions_of.registry


def test_nothing_else_is_registered():
    assert set(LOWERINGS) == set(WRITERS) == set(conditions_of.registry) - {object} == set(KINDS)


def test_a_decomposition_has_a_value_everywhere_and_agrees_with_holds():
    rng, met = Random(0), Counter()
    for case in CASES:
        problem = mabsolve.read(case.path)
        points = [
            [rng.choice(list(x.domain)) for x in problem.variables] for _ in range(15) if is_small(problem)
        ]
        points += filter(None, [next(brute_force.solutions(problem), None)] if points else [])
        for constraint in problem.constraints if points else ():
            condition = as_condition(constraint, Vocabulary())
            for values in points if "div(" not in repr(constraint) and "mod(" not in repr(constraint) else ():
                assert evaluate(condition, values) == constraint.holds(values), (case.name, values)
                met[type(constraint), constraint.holds(values)] += 1
    assert set(met) == {
        (kind, holds) for kind in KINDS if kind is not model.Implication for holds in (False, True)
    }


def test_so_does_that_of_what_xcsp3_cannot_state():
    met = Counter()
    for seed in range(300):
        mixer = Mixer(Random(seed))
        [constraint] = mixer.conditional() if seed % 2 else mixer.optional_tasks()
        with suppress(Undecomposable):
            condition = as_condition(constraint, Vocabulary())
            for _ in range(20):
                values = [mixer.rng.choice(list(x.domain)) for x in mixer.xs]
                assert evaluate(condition, values) == constraint.holds(values), (seed, values)
                met[type(constraint), constraint.holds(values)] += 1
    assert len(met) == 6 and min(met.values()) > 50


def is_small(problem):
    return all(0 < x.domain.size < 1000 for x in problem.variables)
