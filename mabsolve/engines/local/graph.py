"""The values of all the nodes under one assignment, kept up to date as inputs move."""

from typing import Any

import cython
from cython.cimports.mabsolve.engines.local.graph import (
    BEYOND,
    CLAMP,
    DISTANCE,
    ELEMENT,
    INPUT,
    INSIDE,
    LOOKUP,
    MAXIMUM,
    MISMATCH,
    PRODUCT,
    QUOTIENT,
    REMAINDER,
    Change,
    Changes,
    Links,
    Node,
    Nodes,
)
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Longs, Price, i64

KINDS = (
    CLAMP,
    DISTANCE,
    INSIDE,
    BEYOND,
    LOOKUP,
    INPUT,
    PRODUCT,
    QUOTIENT,
    REMAINDER,
    MAXIMUM,
    ELEMENT,
    MISMATCH,
)
IDLE = cython.declare(cython.int, -2)

KEY_STEPS = cython.declare(Price, 3)  # in steps: finding the uses that compare with one value
USE_STEPS = cython.declare(Price, 2)  # in steps: telling one use of a change


class Graph:
    """Nodes numbered after their operands. A trial is some calls of `move`, then `commit` or `undo`."""

    def __init__(self, arrays: Any) -> None:
        """Take the `Arrays` of a finished builder. Each input starts at its `total`."""
        arena = self.arena = Arena()
        self.count = len(arrays.nodes)
        self.nodes = cython.cast(Nodes, arena.block(self.count * cython.sizeof(Node)))
        self.changes = cython.cast(Changes, arena.block(self.count * cython.sizeof(Change)))
        self.queues, self.violated = arena.ints(self.count + 1), arena.ints(self.count)
        self.kept, self.unkept = arena.longs(self.count), arena.ints(self.count)
        self.is_unkept = cython.cast(cython.p_char, arena.block(self.count))
        self.n_queued = self.n_changes = self.n_violated = self.n_unkept = self.steps = self.nearest_row = 0
        self.trial, self.penalty = 1, 0.0
        operands = cython.cast(Links, arena.share(arrays.operands))
        uses = cython.cast(Links, arena.share(arrays.uses))
        tables = cython.cast(Longs, arena.share(arrays.tables))
        fields = cython.cast(Longs, arena.share(arrays.nodes))
        for number in range(self.count):
            node = self.nodes + number
            node.kind, node.total, node.least, node.most = fields[0], fields[1], fields[2], fields[3]
            node.low, node.high = fields[4], fields[5]
            node.table, node.variable = tables + fields[6], fields[7]
            node.n_operands, node.n_uses, node.n_keyed = fields[9], fields[10], fields[11]
            node.weight, node.slope = (1.0, 1.0 / fields[8]) if fields[8] else (0.0, 0.0)
            node.operands, node.uses, node.next = operands, uses, IDLE
            fields, operands, uses = fields + 12, operands + node.n_operands, uses + node.n_uses
            for k in range(node.n_operands):
                link = node.operands + k
                operand = self.nodes + link.node
                node.rank = max(node.rank, operand.rank + 1)
                if node.kind <= LOOKUP:
                    node.total += link.coeff * (
                        operand.value if link.when == LIMIT else operand.value == link.when
                    )
            node.value = node.total if node.kind == INPUT else self.computed(node)
            self.queues[number] = -1
            self.note(number)

    def computed(self, node: Nodes) -> i64:
        total, nodes = node.total, self.nodes
        if node.kind == DISTANCE:
            return node.least - total if total < node.least else total - node.most if total > node.most else 0
        if node.kind == CLAMP:
            return min(max(total, node.least), node.most)
        if node.kind == LOOKUP:
            return node.table[total]
        if node.kind < LOOKUP:
            return (node.least <= total <= node.most) == (node.kind == INSIDE)
        if node.kind == MISMATCH:
            return self.mismatches(node, 0)
        first = nodes[node.operands[0].node].value
        if node.kind == ELEMENT:
            return nodes[node.operands[1 + first].node].value
        if node.kind == MAXIMUM:
            first *= node.operands[0].coeff
            for k in range(1, node.n_operands):
                first = max(first, node.operands[k].coeff * nodes[node.operands[k].node].value)
            self.steps += node.n_operands >> 1
            return first
        second = nodes[node.operands[1].node].value
        if node.kind == PRODUCT:
            return first * second
        # A zero divisor is a violation of its own.
        return 0 if second == 0 else first // second if node.kind == QUOTIENT else first % second

    def mismatches(self, node: Nodes, first: i64) -> i64:
        """Scan the rows from this one on, and leave the first of the nearest in `nearest_row`."""
        fewest: i64 = node.n_operands + 1
        for r in range(first, first + node.most):
            number = r if r < node.most else r - node.most
            row = node.table + number * node.n_operands
            count: i64 = 0
            k: cython.int = 0
            while k < node.n_operands and count < fewest:
                count += row[k] != self.nodes[node.operands[k].node].value and row[k] >= -LIMIT
                k += 1
            self.steps += 1 + (k >> 1)
            if count < fewest:
                fewest, self.nearest_row = count, number
                if not count:
                    break
        return fewest

    def save(self, node: Nodes) -> None:
        if node.saved_in != self.trial:
            node.saved_in = self.trial
            change = self.changes + self.n_changes
            change.node, change.value, change.total = node, node.value, node.total
            self.n_changes += 1

    def notify(self, use: Links, change: i64) -> None:
        user = self.nodes + use.node
        self.save(user)
        if user.kind <= LOOKUP:
            user.total += use.coeff * change
        if user.next == IDLE:
            user.next, self.queues[user.rank] = self.queues[user.rank], use.node
            self.n_queued += 1

    def notify_keyed(self, node: Nodes, value: i64, change: i64) -> None:
        first: cython.int = 0
        end = node.n_keyed
        while first < end:
            middle: cython.int = (first + end) >> 1
            if node.uses[middle].when < value:
                first = middle + 1
            else:
                end = middle
        self.steps += KEY_STEPS
        while first < node.n_keyed and node.uses[first].when == value:
            self.notify(node.uses + first, change)
            self.steps += USE_STEPS
            first += 1

    def set_value(self, node: Nodes, value: i64) -> None:
        old, node.value = node.value, value
        if node.weight:
            self.penalty += node.weight * ((value > 0) - (old > 0) + node.slope * (value - old))
        if node.n_keyed:
            self.notify_keyed(node, old, -1)
            self.notify_keyed(node, value, 1)
        self.steps += 1 + USE_STEPS * (node.n_uses - node.n_keyed)
        for k in range(node.n_keyed, node.n_uses):
            self.notify(node.uses + k, value - old)

    def move(self, node: Nodes, value: i64) -> None:
        """Give an input a value within its bounds."""
        self.save(node)
        self.set_value(node, value)
        rank: cython.int = 0
        while self.n_queued:
            rank += 1
            while self.queues[rank] >= 0:
                user = self.nodes + self.queues[rank]
                self.queues[rank], user.next = user.next, IDLE
                self.n_queued -= 1
                value = self.computed(user)
                if value != user.value:
                    self.set_value(user, value)
        self.steps += rank >> 2

    def note(self, number: cython.int) -> None:
        """Bring the lists `violated` and `unkept` up to date with a node's value."""
        node = self.nodes + number
        if not self.is_unkept[number]:
            self.is_unkept[number], self.unkept[self.n_unkept] = True, number
            self.n_unkept += 1
        if node.weight and node.value and not node.place:
            self.violated[self.n_violated] = number
            node.place = self.n_violated = self.n_violated + 1
        elif node.place and not node.value:
            self.n_violated -= 1
            last = self.violated[node.place - 1] = self.violated[self.n_violated]
            self.nodes[last].place = node.place
            node.place = 0

    def commit(self) -> None:
        for k in range(self.n_changes):
            if self.changes[k].value != self.changes[k].node.value:
                self.note(self.changes[k].node - self.nodes)
        self.n_changes, self.penalty, self.trial = 0, 0.0, self.trial + 1

    def undo(self) -> None:
        for k in range(self.n_changes):
            change = self.changes + k
            change.node.value, change.node.total = change.value, change.total
        self.n_changes, self.penalty, self.trial = 0, 0.0, self.trial + 1

    def keep(self) -> None:
        """Between two trials, remember the assignment."""
        for k in range(self.n_unkept):
            number = self.unkept[k]
            self.kept[number], self.is_unkept[number] = self.nodes[number].value, False
        self.n_unkept = 0

    def kept_values(self, numbers: list[int]) -> list[int]:
        return [self.kept[cython.cast(cython.int, number)] for number in numbers]

    def assign(self, number: cython.int, value: i64) -> None:
        """Make and commit a trial of one move. A value beyond the input's bounds is taken as the bound."""
        if not (0 <= number < self.count and self.nodes[number].kind == INPUT):
            raise IndexError(f"node {number} is no input")
        node = self.nodes + number
        self.move(node, min(max(value, node.low), node.high))
        self.commit()
