"""Choosing a move: from a value wanted of a node, down to an input and a value that should cause it."""

import cython
from cython.cimports.mabsolve.engines.local.graph import (
    CLAMP,
    DISTANCE,
    ELEMENT,
    INPUT,
    INSIDE,
    LOOKUP,
    MAXIMUM,
    MISMATCH,
    PRODUCT,
    Graph,
    Nodes,
)
from cython.cimports.mabsolve.propagation.kernel import (
    LIMIT,
    Price,
    Store,
    ceil_div,
    contains,
    floor_div,
    i64,
    next_index,
    next_random,
    next_value,
    previous_value,
    u64,
    value_at,
)

MOST_SCANNED = cython.declare(i64, 32)  # entries or cells read in search of a better one

NODE_STEPS = cython.declare(Price, 12)  # in the graph's steps: each node on the way down
OPERAND_STEPS = cython.declare(Price, 2)  # in steps: reading one operand of a node that is not a sum

# An input that needs any new value takes the one just vacated, making a swap, except one time in this many.
FRESH_VALUE_ODDS = cython.declare(cython.const[cython.int], 8)
# A step to a nearby value reaches up to 1/2, 1/4, ... of the range: one of this many scales.
REACH_SCALES = cython.declare(cython.const[cython.int], 8)
# Once in this many, an operand of a sum makes only a random part of the change that the sum needs.
PARTIAL_STEP_ODDS = cython.declare(cython.const[cython.int], 3)
# Otherwise, once in this many, it takes any other value, so that the walk does not cycle.
ANY_VALUE_ODDS = cython.declare(cython.const[cython.int], 4)


class Jumps:
    """Descends from a node to an input, through random operands that can move in the right direction.

    After the propagation of target values of Niemetz, Preiner and Biere (2017). Each `through_` method
    returns an operand and sets `wanted` for it, or returns NULL.
    """

    def __init__(self, graph: Graph, store: Store, seed: u64) -> None:
        self.graph, self.store, self.state = graph, store, seed
        self.wanted = self.vacated = LIMIT

    def draw(self, count: i64) -> i64:
        bits = next_random(cython.address(self.state))
        return ((bits >> 32) * count) >> 32 if count >> 31 == 0 else (bits >> 1) % count

    def other_value(self, node: Nodes) -> i64:
        if node.kind == INPUT:
            x = self.store.variables + node.variable
            if self.vacated != node.value and contains(x, self.vacated) and self.draw(FRESH_VALUE_ODDS):
                return self.vacated
            if x.bits and 2 * x.size < x.max - x.min:
                index = x.first
                for _ in range(self.draw(x.size)):
                    index = next_index(x, index)
                return value_at(x, index)
        if node.high - node.low > MOST_SCANNED and self.draw(2):
            reach: i64 = 1 + ((node.high - node.low) >> (1 + self.draw(REACH_SCALES)))
            return node.value + (1 + self.draw(reach)) * (2 * self.draw(2) - 1)
        value = node.low + self.draw(node.high - node.low)
        return value + (value >= node.value)

    def is_free(self, node: Nodes) -> cython.bint:
        """Whether the node can still change. A trial moves each input at most once."""
        return node.low < node.high and not (node.kind == INPUT and node.saved_in == self.graph.trial)

    def total_wanted(self, node: Nodes) -> i64:
        if node.kind == CLAMP:
            return self.wanted
        margin: i64 = self.wanted if node.kind == DISTANCE else self.wanted != (node.kind == INSIDE)
        if (node.kind == DISTANCE and node.value) or not margin:
            return node.least - margin if node.total < node.least else node.most + margin
        if node.most == LIMIT or (node.least != -LIMIT and self.draw(2)):
            return node.least - margin
        return node.most + margin

    def through_sum(self, node: Nodes) -> Nodes:
        need, count = self.total_wanted(node) - node.total, node.n_operands
        k: cython.int = self.draw(count)
        stride: cython.int = 1 if self.draw(2) else count - 1
        for _ in range(count):
            k = k + stride if k + stride < count else k + stride - count
            link = node.operands + k
            operand, rises = self.graph.nodes + link.node, (link.coeff > 0) == (need > 0)
            self.graph.steps += 1
            if link.when != LIMIT:
                if (operand.value == link.when) != rises and self.is_free(operand):
                    self.wanted = link.when if rises else LIMIT
                    return operand
            elif operand.value != (operand.high if rises else operand.low) and self.is_free(operand):
                step = ceil_div(need, link.coeff) if rises else floor_div(need, link.coeff)
                step = min(max(step, operand.low - operand.value), operand.high - operand.value)
                self.wanted = operand.value + step
                if abs(step) > 1 and not self.draw(PARTIAL_STEP_ODDS):
                    self.wanted = operand.value + (1 + self.draw(abs(step))) * (1 if rises else -1)
                elif operand.high - operand.low > 1 and not self.draw(ANY_VALUE_ODDS):
                    self.wanted = LIMIT
                return operand
        return cython.cast(Nodes, cython.NULL)

    def through_lookup(self, node: Nodes) -> Nodes:
        first = self.draw(node.n_operands)
        for k in range(first, first + node.n_operands):
            link = node.operands + k % node.n_operands
            operand = self.graph.nodes + link.node
            if not self.is_free(operand):
                continue
            span = operand.high - operand.low + 1
            value = operand.low + self.draw(span)
            if operand.low <= self.vacated <= operand.high and self.draw(2):
                value = self.vacated
            for _ in range(min(span, MOST_SCANNED)):
                entry = node.table[node.total + link.coeff * (value - operand.value)]
                self.graph.steps += 1
                if abs(entry - self.wanted) < abs(node.value - self.wanted):
                    self.wanted = value
                    return operand
                value = value + 1 if value < operand.high else operand.low
        self.wanted = LIMIT
        return self.graph.nodes + node.operands[first].node

    def through_element(self, node: Nodes) -> Nodes:
        nodes = self.graph.nodes
        index = nodes + node.operands[0].node
        cell = nodes + node.operands[1 + index.value].node
        if self.is_free(cell) and (self.draw(2) or not self.is_free(index)):
            return cell
        span = index.high - index.low + 1
        first = self.draw(span)
        for k in range(first, first + min(span, MOST_SCANNED)):
            self.graph.steps += OPERAND_STEPS
            entry = nodes[node.operands[1 + index.low + k % span].node].value
            if abs(entry - self.wanted) < abs(node.value - self.wanted):
                self.wanted = index.low + k % span
                return index
        self.wanted = LIMIT
        return index

    def through_other(self, node: Nodes) -> Nodes:
        graph, first = self.graph, self.draw(node.n_operands)
        if node.kind == MISMATCH:
            graph.mismatches(node, self.draw(node.most))
        for k in range(first, first + node.n_operands):
            position = k % node.n_operands
            link = node.operands + position
            operand = graph.nodes + link.node
            graph.steps += OPERAND_STEPS
            if not self.is_free(operand):
                continue
            if node.kind == MAXIMUM:
                if self.wanted < node.value and link.coeff * operand.value != node.value:
                    continue
                self.wanted *= link.coeff
            elif node.kind == MISMATCH and self.wanted < node.value:
                entry = node.table[graph.nearest_row * node.n_operands + position]
                if entry == operand.value or entry < -LIMIT:
                    continue
                self.wanted = entry
            elif node.kind == PRODUCT and graph.nodes[node.operands[1 - position].node].value:
                self.wanted //= graph.nodes[node.operands[1 - position].node].value
            else:
                self.wanted = LIMIT
            return operand
        return cython.cast(Nodes, cython.NULL)

    def jump(self, node: Nodes, wanted: i64) -> cython.bint:
        """Move one input, within its domain at the root. Return False if the path led to none."""
        self.wanted = wanted
        while node and self.is_free(node):
            self.graph.steps += NODE_STEPS
            if self.wanted == LIMIT or self.wanted == node.value:
                self.wanted = self.other_value(node)
            self.wanted = min(max(self.wanted, node.low), node.high)
            if node.kind == INPUT:
                x = self.store.variables + node.variable
                value = min(max(self.wanted, x.min), x.max)
                if not contains(x, value):
                    value = next_value(x, value) if value > node.value else previous_value(x, value)
                if value == node.value:
                    return False
                self.vacated = node.value
                self.graph.move(node, value)
                return True
            if node.kind < LOOKUP:
                node = self.through_sum(node)
            elif node.kind == LOOKUP:
                node = self.through_lookup(node)
            else:
                node = self.through_element(node) if node.kind == ELEMENT else self.through_other(node)
        return False
