from itertools import islice
from random import Random

from mabsolve.engines.restarts import Luby
from mabsolve.policies import Rotation, SingleTournament
from tests.policies.playing import after, choices


def test_rotation_ignores_rewards():
    assert choices(after(Rotation(), 3, [(1, 1)]), [0, 1, 0], 7) == [0, 1, 2, 0, 1, 2, 0]


def test_a_tournament_of_four():
    assert choices(after(SingleTournament(), 4, []), [0.1, 0.5, 0.9, 0.3], 8) == [0, 1, 1, 2, 3, 2, 2, 0]


def test_the_tournament_follows_its_definition_on_the_luby_sequence():
    rng, running = Random(0), after(SingleTournament(), 5, [(arm, 0) for arm in range(5)])
    played, latest, entered = [], {}, 0
    for term in islice(Luby(1).cutoffs(), 300):
        if term == 1:
            expected, entered = entered % 5, entered + 1
        else:
            expected = max(played[-term], played[-1], key=latest.get)
        assert running.choose() == expected
        played.append(expected)
        latest[expected] = rng.choice([0, 0.5, 1])
        running.update(expected, latest[expected])
