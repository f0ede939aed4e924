import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit, PrunedTreeSize
from mabsolve.experiments.campaigns.competitors import collect_competitors
from mabsolve.experiments.campaigns.fingerprint import Fingerprint
from mabsolve.heuristics import CHS, Dom
from mabsolve.search import Learning

CELL = """
import dataclasses, enum, functools, math
from mabsolve.policies import UCB1
BONUS = 0.5
class Mode(enum.Enum):
    FAST = 1
@functools.cache
def helper(x):
    return [math.sqrt(y) + BONUS for y in x]
class Base:
    @property
    def floor(self):
        return 0.125
@dataclasses.dataclass(frozen=True)
class Mine(Base):
    '''Words.'''
    weight: float = 2.0
    tags: frozenset = frozenset({"a", "b", "c", "d"})
    inner: object = UCB1(c=1.0)
    def reward(self, run, scale=3):
        if run.phase in {"search", "training", "other"} and Mode.FAST:
            return helper((run.conflicts,))[0] * self.weight / scale + super().floor
value = Mine()
"""


def hash_of(cell, file="<cell 1>"):
    namespace = {"__name__": "__main__"}
    exec(compile(cell, file, "exec"), namespace)
    return Fingerprint(namespace["value"]).hash


def test_running_a_cell_again_changes_nothing():
    moved = "\n\n# A comment.\nunrelated = 1" + CELL.replace("Words.", "Other words.")
    assert hash_of(CELL) == hash_of(moved, "<cell 9>")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("* self.weight", "/ self.weight"),
        ("BONUS = 0.5", "BONUS = 0.6"),
        ("math.sqrt", "math.log"),
        ("0.125", "0.25"),
        ("scale=3", "scale=4"),
        ("Mine()", "Mine(weight=2.5)"),
        ("c=1.0", "c=2.0"),
        ("FAST = 1", "FAST = 2"),
        ('"other"', '"another"'),
    ],
)
def test_any_change_of_behaviour_changes_the_hash(old, new):
    assert hash_of(CELL) != hash_of(CELL.replace(old, new))


def test_the_hash_is_the_same_in_another_process():
    report = "from mabsolve.experiments.campaigns.fingerprint import Fingerprint as F; print(F(value).hash)"
    environment = {**os.environ, "PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)}
    output = subprocess.check_output([sys.executable, "-c", CELL + report], env=environment, text=True)
    assert output.strip() == hash_of(CELL)


def test_closures_arrays_and_cycles():
    def scaled(factor):
        return lambda run: run * factor

    assert Fingerprint(scaled(1)).hash == Fingerprint(scaled(1)).hash != Fingerprint(scaled(2)).hash
    table = np.zeros(5000)
    before = Fingerprint(table).hash
    table[2500] = 1
    assert Fingerprint(table).hash != before
    loop = [1]
    loop.append(loop)
    assert Fingerprint(loop).hash != Fingerprint([1, [1]]).hash


def test_what_was_released_keeps_its_hash_so_that_stores_resume():
    """After adding a field to a released class, list it in `_LATER_FIELDS`."""
    released = json.loads(Path(__file__).with_name("hashes-0.1.0.json").read_text())
    names = released["strategies"]
    assert {each.name: each.hash[:10] for each in collect_competitors(list(names))} == names
    for call, digest in released["parts"].items():
        folder, name, argument = re.split(r"[.(]", call, maxsplit=2)
        part = getattr(getattr(mabsolve, folder), name)(*([] if argument == ")" else [Dom()]))
        assert Fingerprint(part).hash[:10] == digest, call


def test_a_later_field_and_every_setting_of_a_group_count():
    def grouped(**settings):
        return Bandit([Bandit([CHS(), Dom()], **settings), Dom()])

    strategies = [
        *(Arm(Dom()), Arm(Dom(), search=Learning()), Bandit([CHS(), Dom(), Dom()])),
        *(grouped(), grouped(reward=PrunedTreeSize()), grouped(search=Learning()), grouped(reset_every=3)),
    ]
    assert len({Fingerprint(strategy).hash for strategy in strategies}) == len(strategies)
    assert Fingerprint(grouped()).hash == Fingerprint(strategies[3]).hash


def test_the_strategies_of_version_0_2_keep_their_hashes():
    names = json.loads(Path(__file__).with_name("hashes-0.2.0.json").read_text())
    names["four-engines"] = names.pop("auto")
    assert {name: collect_competitors(name)[0].hash[:10] for name in names} == names
