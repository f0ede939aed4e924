"""A word that spells a path through a layered graph: the unfolding of an automaton, or a decision diagram."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    LATER,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Words,
    bit,
    charge,
    has_index,
    i64,
    index_of,
    overdue,
    save,
    u64,
)
from cython.cimports.mabsolve.propagation.propagators.diagram import Bundles, Layer, Layers

LAYER_PRICE = cython.declare(Price, 20)  # starting to revise one layer
BUNDLE_PRICE = cython.declare(Price, 5)  # each of its live bundles, and each word of its variable
EXPLAINED_BUNDLE_PRICE = cython.declare(
    Price, 8
)  # each bundle, live or not, in the passes of one explanation


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def rotated(word: u64, turn: cython.int) -> u64:
    return (word << (turn & 63)) | (word >> (-turn & 63))


@cython.final
@cython.cclass
class LayeredGraph(Propagator):
    """Domain consistent over distinct bitsets. Only the layers next to a change are revised.

    A bundle is the arcs that carry one symbol from one word of nodes to another, all moving the same number
    of bits. Counters and chains have few bundles, so that 64 of their states advance in one rotation.
    """

    layers: Layers  # one more than there are variables, for the final nodes
    root: cython.int
    sources: Words
    targets: Words
    supported: Words

    def __init__(self, store: Store, scope: Sequence[int], graph: Any, shrinking: bool) -> None:
        Propagator.__init__(self, store, scope)
        arena = store.arena
        self.layers = cython.cast(Layers, arena.block((self.arity + 1) * cython.sizeof(Layer)))
        n_symbols: cython.int = len(graph.symbols)
        symbols = cython.cast(Longs, arena.share(graph.symbols))
        widest = 1
        for i in range(self.arity + 1):
            layer = self.layers + i
            layer.words = (graph.widths[i] + 63) >> 6
            layer.nodes = arena.words(2 * layer.words)
            layer.ending = layer.nodes + layer.words
            widest = max(widest, layer.words)
            if i == self.arity:
                break
            x = self.scope[i]
            widest = max(widest, x.words)
            for w in range(layer.words if i else 0):
                layer.nodes[w] = ~cython.cast(u64, 0)
            layer.n_live = layer.n_bundles = len(graph.bundles[i])
            layer.bundles = cython.cast(Bundles, arena.share(graph.bundles[i]))
            store.spend(n_symbols + layer.n_live)
            layer.indexes = arena.ints(n_symbols)
            for k in range(n_symbols):
                layer.indexes[k] = index_of(x, symbols[k])
            if shrinking:
                layer.order = arena.ints(layer.n_live)
                for k in range(layer.n_live):
                    layer.order[k] = k
        node: cython.int = graph.root
        self.root = node
        self.layers[0].nodes[node >> 6] = bit(node)
        for node in graph.finals:
            self.layers[self.arity].nodes[node >> 6] |= bit(node)
            self.layers[self.arity].ending[node >> 6] |= bit(node)
        self.sources, self.targets, self.supported = (
            arena.words(widest),
            arena.words(widest),
            arena.words(widest),
        )
        self.priority = LATER
        self.idempotent = True
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def keep_nodes(self, store: Store, layer: Layers, kept: Words) -> cython.bint:
        """Return whether a node died. `kept` is left clear."""
        changed = False
        for w in range(layer.words):
            if layer.nodes[w] != kept[w]:
                save(store, layer.nodes + w)
                layer.nodes[w] = kept[w]
                changed = True
            kept[w] = 0
        return changed

    @cython.cfunc
    @cython.exceptval(check=False)
    def revise(self, store: Store, i: cython.int) -> cython.bint:
        x, layer = self.scope[i], self.layers + i
        above, below, order, indexes = layer.nodes, layer[1].nodes, layer.order, layer.indexes
        sources, targets, supported = self.sources, self.targets, self.supported
        for w in range(x.words):
            supported[w] = 0
        n_live = layer.n_live
        if overdue(store, LAYER_PRICE + BUNDLE_PRICE * (n_live + x.words)):
            return False
        for k in range(n_live - 1, -1, -1):
            bundle = layer.bundles + (order[k] if order else k)
            index = indexes[bundle.symbol]
            reached = rotated(above[bundle.source] & bundle.sources, bundle.turn) & below[bundle.target]
            if reached and index >= 0 and has_index(x, index):
                targets[bundle.target] |= reached
                sources[bundle.source] |= rotated(reached, -bundle.turn)
                supported[index >> 6] |= bit(index)
            elif order:
                n_live -= 1
                order[k], order[n_live] = order[n_live], order[k]
        if not store.keep_bits(x, supported):
            return False
        if n_live != layer.n_live:
            save(store, cython.address(layer.n_live))
            layer.n_live = n_live
        if x.size != layer.size:
            save(store, cython.address(layer.size))
            layer.size = x.size
        layer.dirty = False
        if self.keep_nodes(store, layer, sources) and i > 0:
            layer[-1].dirty = True
        if self.keep_nodes(store, layer + 1, targets):
            layer[1].dirty = True
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        for i in range(self.arity):
            if (self.layers[i].dirty or self.layers[i].size != self.scope[i].size) and not self.revise(
                store, i
            ):
                return False
        for i in range(self.arity - 2, -1, -1):
            if self.layers[i].dirty and not self.revise(store, i):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_endings(self, past: Past) -> cython.void:
        for i in range(self.arity - 1, -1, -1):
            x, layer = self.scope[i], self.layers + i
            charge(past.log.store, LAYER_PRICE + EXPLAINED_BUNDLE_PRICE * cython.cast(i64, layer.n_bundles))
            for w in range(x.words):
                self.supported[w] = past.word(x, w)
            for w in range(layer.words):
                layer.ending[w] = 0
            for k in range(layer.n_bundles):
                bundle = layer.bundles + k
                index = layer.indexes[bundle.symbol]
                if index >= 0 and self.supported[index >> 6] & bit(index):
                    layer.ending[bundle.source] |= (
                        rotated(layer[1].ending[bundle.target], -bundle.turn) & bundle.sources
                    )

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        """Go down from the root, and cite the lost values whose arcs lead to a node that could still end."""
        self.find_endings(past)
        if self.layers[0].ending[self.root >> 6] & bit(self.root):
            return False
        above, below = self.sources, self.targets
        above[self.root >> 6] = bit(self.root)
        for i in range(self.arity):
            x, layer = self.scope[i], self.layers + i
            cut = past.cleared_mask(x)
            for w in range(x.words):
                self.supported[w] = past.free_word(x, w)
            for crossing in range(2):
                for k in range(layer.n_bundles):
                    bundle = layer.bundles + k
                    index = layer.indexes[bundle.symbol]
                    if index >= 0 and self.supported[index >> 6] & ~cut[index >> 6] & bit(index):
                        reached = rotated(above[bundle.source] & bundle.sources, bundle.turn)
                        if crossing:
                            below[bundle.target] |= reached
                        elif reached & layer[1].ending[bundle.target]:
                            cut[index >> 6] |= bit(index)
            past.cite_absent_indexes(x, cut)
            for w in range(layer.words):
                above[w] = 0
            above, below = below, above
        for w in range(self.layers[self.arity].words):
            above[w] = 0
        return True
