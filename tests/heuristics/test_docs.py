import re
from pathlib import Path

import pytest

from mabsolve import heuristics
from mabsolve.bandit import STRATEGIES

DOCS = Path(__file__).parents[2] / "docs"
EXTENDING = (DOCS / "extending.md").read_text(encoding="utf-8")
HEURISTICS = (DOCS / "heuristics.md").read_text(encoding="utf-8")
NAMED = (DOCS / "strategies.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("position", range(3))
def test_each_example_of_extending_solves_its_problem(position):
    names = {"__name__": "example"}
    exec(re.findall(r"```python\n(.*?)```", EXTENDING, re.DOTALL)[position], names)
    assert names["result"].status == "SATISFIABLE"


def test_every_event_and_view_is_described():
    names = [name for name in dir(heuristics.Selector) if name.startswith("on_")]
    names += [name for name in dir(heuristics.Context) if not name.startswith("_")]
    missing = {name for name in names if not re.search(rf"`{name}\b", EXTENDING)}
    assert missing == {"keep_incumbent", "least_violating", "network", "release", "store", "take_hint"}


def test_every_strategy_and_heuristic_is_described():
    assert [name for name in STRATEGIES if f"`{name}`" not in NAMED] == []
    missing = {name for name in heuristics.__all__ if f"`{name}(" not in HEURISTICS}
    assert missing == {"Context", "Heuristic", "Selector", "ValueSelector", "probing"}
