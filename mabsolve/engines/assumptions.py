"""Atoms that clause learning decides first, and those of them that it finds cannot all hold."""

from collections.abc import Sequence

from mabsolve.engines.observers import Atom
from mabsolve.engines.workspace import Workspace


class Assumptions:
    """Whatever is learnt under them holds without them, so they may change between two runs."""

    def __init__(self, workspace: Workspace) -> None:
        self.atoms: Sequence[Atom] = ()
        self.core: list[int] | None = None
        """Once a run has refuted the atoms: the positions of those that its final conflict rests on."""
