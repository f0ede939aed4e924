"""The pages leave nothing out."""

import re
from pathlib import Path

from mabsolve import heuristics
from mabsolve.bandit.strategies import ALIASES, STRATEGIES

DOCS = Path(__file__).parents[2] / "docs"
EXTENDING = (DOCS / "extending.md").read_text(encoding="utf-8")
HEURISTICS = (DOCS / "heuristics.md").read_text(encoding="utf-8")
NAMED = (DOCS / "strategies.md").read_text(encoding="utf-8")


def test_every_event_and_view_is_described():
    names = [name for name in dir(heuristics.Selector) if name.startswith("on_")]
    names += [name for name in dir(heuristics.Context) if not name.startswith("_")]
    missing = {name for name in names if not re.search(rf"`{name}\b", EXTENDING)}
    internal = {"keep_incumbent", "least_violating", "network", "relaxation", "release", "store", "take_hint"}
    assert missing == internal


def test_every_strategy_and_heuristic_is_described():
    assert [name for name in STRATEGIES if f"`{name}`" not in NAMED and name not in ALIASES] == []
    missing = {name for name in heuristics.__all__ if f"`{name}(" not in HEURISTICS}
    assert missing == {"Context", "Heuristic", "Selector", "ValueSelector", "probing"}


def test_the_architecture_names_every_module_and_folder_at_the_top_and_every_folder_below():
    text = (DOCS / "architecture.md").read_text(encoding="utf-8")
    package = DOCS.parent / "mabsolve"
    names = [file.name for file in package.glob("*.py")]
    names += [file.parent.name for file in package.glob("*/**/__init__.py")]
    assert [name for name in names if not re.search(rf"[`/]{name}`", text)] == []
