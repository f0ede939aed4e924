"""A tree decomposition of a hypergraph by breadth-first layers, in nearly linear time.

After Jégou, Kanso and Terrioux (2016). The first cluster is a clique. Each connected part of what is left
gives a child: its neighbours in the parent, which are the separator, and its own first layer.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

_CLIQUE_TRIALS = 200


class Cluster(NamedTuple):
    variables: list[int]
    parent: int
    """The position of the parent, which is earlier in the list; -1 for the first cluster of a component."""
    separator: list[int]


class _Graph:
    def __init__(self, variables: Iterable[int], scopes: Sequence[Sequence[int]], poll: Callable[[], None]):
        self.scopes = scopes
        self.poll = poll
        self.edges: dict[int, list[int]] = {x: [] for x in variables}
        for edge, scope in enumerate(scopes):
            poll()
            for x in scope:
                self.edges[x].append(edge)
        self.depth: dict[int, int] = {}
        self.crossed: set[int] = set()
        self.leader = {x: x for x in self.edges}

    def by_degree(self, variables: Iterable[int]) -> list[int]:
        return sorted(variables, key=lambda x: (-len(self.edges[x]), x))

    def neighbours(self, x: int) -> set[int]:
        self.poll()
        return {x}.union(*(self.scopes[edge] for edge in self.edges[x]))

    def clique(self, x: int) -> list[int]:
        """Grow a clique greedily from the widest constraint of x."""
        widest = max((self.scopes[edge] for edge in self.edges[x]), key=len, default=())
        clique = set(widest) if len(widest) > 2 else {x}
        for y in self.by_degree(self.neighbours(x) - clique)[:_CLIQUE_TRIALS]:
            if clique <= self.neighbours(y):
                clique.add(y)
        return sorted(clique)

    def find(self, x: int) -> int:
        while self.leader[x] != x:
            self.leader[x] = self.leader[self.leader[x]]
            x = self.leader[x]
        return x

    def join(self, variables: Sequence[int]) -> None:
        for x in variables[1:]:
            self.leader[self.find(x)] = self.find(variables[0])

    def layers(self, first: list[int]) -> list[tuple[list[int], list[int]]]:
        """Return each layer of the component of `first`, with the edges that begin in it."""
        layers: list[tuple[list[int], list[int]]] = []
        layer = first
        self.depth.update(dict.fromkeys(first, 0))
        while layer:
            edges, following = [], []
            for x in layer:
                self.poll()
                for edge in self.edges[x]:
                    if edge not in self.crossed:
                        self.crossed.add(edge)
                        edges.append(edge)
                        for y in self.scopes[edge]:
                            if y not in self.depth:
                                self.depth[y] = len(layers) + 1
                                following.append(y)
            layers.append((layer, edges))
            layer = following
        return layers

    def parts(self, first: list[int]) -> list[tuple[list[int], list[int]]]:
        """Return the new variables and the separator of each cluster below `first`, parents first."""
        layers = self.layers(first)
        parts: list[tuple[list[int], list[int]]] = []
        # From the last layer up, union-find holds the connected parts of what lies at this depth or below.
        for depth in range(len(layers) - 1, 0, -1):
            layer, edges = layers[depth]
            for edge in edges:
                self.poll()
                self.join(self.scopes[edge])
            crossing = []
            for edge in layers[depth - 1][1]:
                self.poll()
                if below := [x for x in self.scopes[edge] if self.depth[x] == depth]:
                    self.join(below)
                    crossing.append((below[0], edge))
            separators: dict[int, set[int]] = defaultdict(set)
            for y, edge in crossing:
                separators[self.find(y)].update(x for x in self.scopes[edge] if self.depth[x] < depth)
            members: dict[int, list[int]] = defaultdict(list)
            for x in layer:
                members[self.find(x)].append(x)
            parts.extend((members[part], sorted(separators[part])) for part in members)
        return parts[::-1]


def decompose(
    variables: Iterable[int],
    scopes: Sequence[Sequence[int]],
    admissible: Callable[[list[int]], bool],
    poll: Callable[[], None] = lambda: None,
) -> list[Cluster]:
    """Return one tree for each component, one after another. `poll` is called often, and may raise.

    A cluster joins its parent if its separator is not `admissible`, or is the whole parent.
    """
    graph = _Graph(variables, scopes, poll)
    clusters: list[Cluster] = []
    home: dict[int, int] = {}
    for x in graph.by_degree(graph.edges):
        if x in home:
            continue
        first = graph.clique(x)
        home.update(dict.fromkeys(first, len(clusters)))
        clusters.append(Cluster(list(first), -1, []))
        for members, separator in graph.parts(first):
            parent = home[separator[0]]
            if len(separator) < len(clusters[parent].variables) and admissible(separator):
                home.update(dict.fromkeys(members, len(clusters)))
                clusters.append(Cluster(separator + members, parent, separator))
            else:
                home.update(dict.fromkeys(members, parent))
                clusters[parent].variables.extend(members)
    return clusters
