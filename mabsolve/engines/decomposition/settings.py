"""The settings of search guided by a tree decomposition."""

from dataclasses import KW_ONLY
from itertools import count

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_integer, require_number
from mabsolve.engines.backtracking.tree import TreeSearch
from mabsolve.engines.contract import Engine
from mabsolve.engines.workspace import Workspace

_LARGEST_DOMAIN = 256
"""The largest domain in a separator. A subtree is refuted for one value at a time, so a larger is slow."""


@immutable
class TreeDecomposition(Engine):
    """Backtracking on a tree decomposition: a tree of clusters of variables that covers the constraints.

    It assigns one cluster at a time. A cluster's separator is the variables that it shares with its parent,
    and the search records for which of their values the subtree below has a solution or has none. This is
    BTD-MAC+RST+Merge (Jégou, Kanso and Terrioux, 2016). An optimisation or an enumeration is searched by
    plain backtracking. It must be the engine of all the arms, or of none.

    Attributes:
        max_separator: The most variables in a separator.
        merge_after: A cluster merges with its parent once the heuristic has preferred its variables to the
            parent's this many times in a run.
        merge_above: Only a cluster whose separator has more variables than this can merge.
        memory: Once the records take this many megabytes, the later runs are plain backtracking.
    """

    exclusive = True

    _: KW_ONLY
    max_separator: int = 50
    merge_after: int = 100
    merge_above: int = 10
    memory: float = 256

    def __post_init__(self) -> None:
        require_integer("TreeDecomposition: max_separator", self.max_separator, 0)
        require_integer("TreeDecomposition: merge_after", self.merge_after)
        require_integer("TreeDecomposition: merge_above", self.merge_above, 0)
        require_number("TreeDecomposition: memory", self.memory)

    def start(self, workspace: Workspace) -> TreeSearch:
        """Return this engine's running state for one solve. The solver calls this."""
        from mabsolve.engines.decomposition.cluster_search import ClusterSearch
        from mabsolve.engines.decomposition.clusters import decompose

        context = workspace.context
        if workspace.enumerating or context.objective >= 0:
            return TreeSearch(workspace)
        monitor, ticks = context.store.monitor, count()

        def poll() -> None:
            if next(ticks) % 64 == 0 and monitor is not None:
                monitor()

        sizes = {x: size for x in range(context.n_variables) if (size := context.size(x)) > 1}
        wide = {x for x, size in sizes.items() if size > _LARGEST_DOMAIN}
        scopes = []
        for constraint in range(context.n_constraints):
            poll()
            if len(scope := [x for x in context.scope(constraint) if x in sizes]) > 1:
                scopes.append(scope)
        clusters = decompose(
            sizes, scopes, lambda among: len(among) <= self.max_separator and wide.isdisjoint(among), poll
        )
        if len(clusters) <= 1:
            return TreeSearch(workspace)
        return ClusterSearch(workspace, clusters, self)
