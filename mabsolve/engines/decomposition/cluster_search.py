"""Backtracking on a tree decomposition.

Every constraint and every nogood lies within one cluster. So once a separator is assigned, propagation does
not cross it, and whatever is found below it depends on its values alone. That is why a nogood from a restart
holds one cluster's decisions and its separator, never the whole branch.
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.mabsolve.engines.backtracking.tree import Outcome, TreeSearch
from cython.cimports.mabsolve.engines.decomposition.cluster_search import (
    Arc,
    Arcs,
    Bag,
    Bags,
    Component,
    Components,
    Frame,
    Frames,
    GrowingRef,
)
from cython.cimports.mabsolve.engines.decomposition.goods import GoodRef, GoodRefs, Goods
from cython.cimports.mabsolve.engines.nogoods import Literal, Literals
from cython.cimports.mabsolve.heuristics.machinery.selector import is_candidate
from cython.cimports.mabsolve.propagation.kernel import EQUAL, Doubles, Ints, Price, Var, Vars, i64

from mabsolve.engines.contract import Budget, RunningArm
from mabsolve.engines.workspace import Workspace

OFFER_PRICE = cython.declare(Price, 2)  # each variable of a cluster, when its candidates are listed


@cython.final
@cython.cclass
class ClusterSearch(TreeSearch):
    """Finds one solution. A solved subtree is recorded as a good and undone; the goods make the solution."""

    bags: Bags
    n_bags: cython.int
    arcs: Arcs
    n_arcs: cython.int
    components: Components
    n_components: cython.int
    next_component: cython.int
    frames: Frames
    n_frames: cython.int
    goods: Goods
    weights: Doubles  # by variable: the number of its constraints plus the number of their failures
    choices: Vars
    allowed: cython.p_char
    offered_by: Ints  # by candidate variable: the arc to the child cluster that it came from, or -1
    root_clock: i64
    merge_after: i64
    merge_above: i64
    nogood_bytes: i64
    memory: cython.double
    plain = cython.declare(cython.bint, visibility="readonly")  # whether this run ignores the clusters
    merges = cython.declare(i64, visibility="readonly")
    structural_nogoods = cython.declare(i64, visibility="readonly")

    def __init__(
        self,
        workspace: Workspace,
        clusters: Sequence[Any],
        settings: Any,
    ) -> None:
        TreeSearch.__init__(self, workspace)
        self.merge_after, self.merge_above = settings.merge_after, settings.merge_above
        self.memory = settings.memory * 1e6
        self.goods = Goods(self.store)
        n, arena = self.store.n_variables, self.arena
        self.choices = cython.cast(Vars, arena.words(n))
        self.allowed = cython.cast(cython.p_char, arena.block(n))
        self.offered_by = arena.ints(n)
        self.weights = arena.doubles(n)
        for k in range(self.network.n_links):
            self.weights[self.network.link_variable[k]] += 1
        self.n_bags = len(clusters)
        self.bags = cython.cast(Bags, arena.block(self.n_bags * cython.sizeof(Bag)))
        self.arcs = cython.cast(Arcs, arena.block(2 * self.n_bags * cython.sizeof(Arc)))
        self.frames = cython.cast(Frames, arena.block(self.n_bags * cython.sizeof(Frame)))
        self.components = cython.cast(Components, arena.block(self.n_bags * cython.sizeof(Component)))
        children = []
        for b in range(self.n_bags):
            variables, parent, _ = clusters[b]
            for x in variables:
                self.append(cython.address(self.bags[b].variables), x)
            if parent < 0:
                self.n_components += 1
            else:
                children.append((len(variables), b))
            self.bags[b].component = self.n_components - 1
        # Small children come first.
        for _, child in sorted(children):
            self.connect(clusters[child].parent, child, clusters[child].separator)

    @property
    def structural_goods(self) -> int:
        return int(self.goods.count)

    @cython.cfunc
    def append(self, numbers: GrowingRef, number: cython.int) -> cython.void:
        if numbers.size == numbers.room:
            numbers.room = 2 * numbers.room + 4
            larger = self.arena.ints(numbers.room)
            for i in range(numbers.size):
                larger[i] = numbers.items[i]
            numbers.items = larger
        numbers.items[numbers.size] = number
        numbers.size += 1

    @cython.cfunc
    def connect(self, parent: cython.int, child: cython.int, separator: Any) -> cython.void:
        down, up = self.arcs + self.n_arcs, self.arcs + self.n_arcs + 1
        down.target, up.target = child, parent
        down.size = up.size = len(separator)
        down.separator = self.arena.ints_of(separator)
        up.separator = down.separator
        self.append(cython.address(self.bags[parent].arcs), self.n_arcs)
        self.append(cython.address(self.bags[child].arcs), self.n_arcs + 1)
        self.n_arcs += 2

    def begin(self, arm: RunningArm, budget: Budget) -> None:
        self.root_clock = self.store.clock
        TreeSearch.begin(self, arm, budget)
        self.plain = self.goods.bytes + self.nogood_bytes > self.memory
        self.n_frames = self.next_component = 0
        if not self.plain:
            self.choose_roots()

    @cython.cfunc
    def choose_roots(self) -> cython.void:
        """Root each unsolved component at its cluster of greatest weight, and enter the heaviest root."""
        for a in range(self.n_arcs):
            self.arcs[a].preferred = 0
        for i in range(self.n_components):
            self.components[i].weight = -1.0
        heaviest: Components = cython.NULL
        for b in range(self.n_bags):
            bag = self.bags + b
            component = self.components + bag.component
            if component.solution or bag.variables.size == 0:
                continue
            weight: cython.double = 0.0
            for i in range(bag.variables.size):
                if self.store.variables[bag.variables.items[i]].size > 1:
                    weight += self.weights[bag.variables.items[i]]
            if weight > component.weight:
                component.weight, component.root = weight, b
                if not heaviest or weight > heaviest.weight:
                    heaviest = component
        if heaviest:
            self.enter(heaviest.root, -1)

    def finish(self) -> bool:
        if self.plain:
            return bool(TreeSearch.finish(self))
        self.unwind()
        consistent = self.nogoods.post_units(self.store)
        for i in range(self.n_frames):
            start = self.frames[i].start
            end = self.frames[i + 1].start if i + 1 < self.n_frames else self.length
            consistent = consistent and self.nogoods.record(self.store, self.branch + start, end - start)
        return bool(self.network.propagate() if consistent else self.network.abandon())

    @cython.cfunc
    def enter(self, bag: cython.int, arc: cython.int) -> cython.void:
        frame = self.frames + self.n_frames
        self.n_frames += 1
        frame.bag, frame.arc, frame.start, frame.next_arc = bag, arc, self.length, 0
        self.root = frame.root = self.store.depth
        if arc < 0:
            return
        if self.length + self.arcs[arc].size > self.room:
            self.room = 2 * (self.length + self.arcs[arc].size)
            larger = self.arena.block(self.room * cython.sizeof(Literal))
            self.branch = cython.cast(
                Literals, memcpy(larger, self.branch, self.length * cython.sizeof(Literal))
            )
        for i in range(self.arcs[arc].size):
            x = self.store.variables + self.arcs[arc].separator[i]
            if x.changed_at > self.root_clock:
                literal = self.branch + self.length
                literal.variable, literal.relation, literal.value, literal.refuted = x, EQUAL, x.min, False
                self.length += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def leave(self) -> cython.void:
        self.n_frames -= 1
        self.length = self.frames[self.n_frames].start
        if self.n_frames:
            self.root = self.frames[self.n_frames - 1].root

    @cython.cfunc
    @cython.exceptval(check=False)
    def offer(self, bag: Bags, arc: cython.int, count: cython.int) -> cython.int:
        """Add the branchable variables of a cluster to the `count` choices, and return the new count."""
        self.store.work += OFFER_PRICE * bag.variables.size
        for i in range(bag.variables.size):
            x = self.store.variables + bag.variables.items[i]
            if x.size > 1 and x.slot >= 0 and not self.allowed[x.id]:
                self.allowed[x.id], self.offered_by[x.id] = True, arc
                self.choices[count] = x
                count += 1
        return count

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def ask(self, count: cython.int) -> cython.int:
        """Have the heuristic pick one of the first `count` choices."""
        context = self.context
        context.candidates, context.n_candidates, context.allowed = self.choices, count, self.allowed
        x = self.selector.select()
        valid = 0 <= x < self.store.n_variables and is_candidate(context, x)
        context.candidates, context.n_candidates = self.store.open, self.store.n_open
        context.allowed = cython.NULL
        for i in range(count):
            self.allowed[self.choices[i].id] = False
        if not valid:
            raise ValueError(
                f"{type(self.selector).__name__}.select() returned {x}, which is not a candidate"
            )
        return x

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def choose_in(self, frame: Frames) -> cython.int:
        """Return the variable of the cluster to branch on, or -1 if all are assigned."""
        bag = self.bags + frame.bag
        count = self.offer(bag, -1, 0)
        if count == 0:
            smallest: Var = cython.NULL
            for i in range(bag.variables.size):
                helper = self.store.variables + bag.variables.items[i]
                if helper.size > 1 and (not smallest or helper.size < smallest.size):
                    smallest = helper
            return smallest.id if smallest else -1
        for i in range(bag.arcs.size):
            a = bag.arcs.items[i]
            if self.arcs[a].size > self.merge_above and a != frame.arc ^ 1:
                count = self.offer(self.bags + self.arcs[a].target, a, count)
        x = self.ask(count)
        a = self.offered_by[x]
        if a < 0:
            return x
        self.arcs[a].preferred += 1
        if self.arcs[a].preferred < self.merge_after:
            return self.ask(self.offer(bag, -1, 0))
        self.merge(frame.bag, a)
        return x

    @cython.cfunc
    def merge(self, b: cython.int, arc: cython.int) -> cython.void:
        """Merge the arc's target into cluster b. The decisions made in b so far still lie in one cluster."""
        bag, child = self.bags + b, self.bags + self.arcs[arc].target
        for i in range(self.arcs[arc].size):
            self.allowed[self.arcs[arc].separator[i]] = True
        for i in range(child.variables.size):
            x = child.variables.items[i]
            if not self.allowed[x]:
                self.append(cython.address(bag.variables), x)
            self.allowed[x] = False
        kept: cython.int = 0
        for i in range(bag.arcs.size):
            if bag.arcs.items[i] != arc:
                bag.arcs.items[kept] = bag.arcs.items[i]
                kept += 1
        bag.arcs.size = kept
        for i in range(child.arcs.size):
            a = child.arcs.items[i]
            if a != arc ^ 1:
                self.append(cython.address(bag.arcs), a)
                self.arcs[a ^ 1].target = b
        child.variables.size = child.arcs.size = 0
        self.merges += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def good_of(self, arc: cython.int) -> GoodRef:
        return self.goods.find(arc, self.arcs[arc].separator, self.arcs[arc].size)

    @cython.cfunc
    def go_on_below(self, frame: Frames) -> cython.void:
        """With the cluster assigned, enter its next unsolved child, or else record its good and undo it."""
        bag = self.bags + frame.bag
        while frame.next_arc < bag.arcs.size:
            a = bag.arcs.items[frame.next_arc]
            frame.next_arc += 1
            if a != frame.arc ^ 1 and not self.good_of(a):
                self.enter(self.arcs[a].target, a)
                return
        variables, size = bag.variables.items, bag.variables.size
        if frame.arc < 0:
            good = self.goods.add(-1 - bag.component, cython.NULL, 0, variables, size, bag.arcs.size)
            self.components[bag.component].solution = good
        else:
            arc = self.arcs + frame.arc
            good = self.goods.add(frame.arc, arc.separator, arc.size, variables, size, bag.arcs.size - 1)
        count: cython.int = 0
        for i in range(bag.arcs.size):
            if bag.arcs.items[i] != frame.arc ^ 1:
                good.below[count] = self.good_of(bag.arcs.items[i])
                count += 1
        while self.store.depth > frame.root:
            self.store.pop()
        self.leave()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def retreat(self) -> cython.int:
        """Backtrack. A cluster that runs out of decisions makes a nogood of its separator."""
        while True:
            frame = self.frames + self.n_frames - 1
            frame.next_arc = 0
            outcome = self.backtrack()
            if outcome != Outcome.EXHAUSTED or frame.arc < 0:
                return outcome
            size: cython.int = 0
            latest: i64 = 0
            while frame.start + size < self.length and not self.branch[frame.start + size].refuted:
                latest = max(latest, self.branch[frame.start + size].variable.changed_at)
                size += 1
            if size == 0:
                return Outcome.EXHAUSTED
            self.nogoods.add_violated(self.branch + frame.start, size)
            self.nogood_bytes += size * cython.sizeof(Literal) + 128
            self.structural_nogoods += 1
            self.leave()
            # Jump over the decisions made after the separator was assigned.
            while self.store.depth > self.root:
                before = self.store.levels[self.store.depth - 1].n_fixed
                if before == 0 or self.store.fixed[before - 1].changed_at < latest:
                    break
                self.store.pop()
                self.length -= 1
                while self.branch[self.length].refuted:
                    self.length -= 1

    @cython.cfunc
    def assemble(self) -> cython.void:
        """Put the solutions of all components into the store."""
        stack = cython.cast(GoodRefs, self.arena.words(self.n_bags))
        self.store.push()
        present: cython.bint = True
        for i in range(self.n_components):
            present = present and self.goods.impose(self.components[i].solution, stack)
        if not (present and self.network.propagate() and self.store.n_fixed == self.store.n_variables):
            raise RuntimeError("the solved clusters do not make a solution, which is a fault in mabsolve")

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def count_conflict(self) -> cython.int:
        network = self.network
        if network.culprit >= 0:
            for k in range(network.scope_start[network.culprit], network.scope_start[network.culprit + 1]):
                self.weights[network.link_variable[k]] += 1
        return TreeSearch.count_conflict(self)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explore(self) -> cython.int:
        if self.plain:
            return TreeSearch.explore(self)
        while True:
            while self.n_frames == 0:
                if self.next_component == self.n_components:
                    self.assemble()
                    return Outcome.SOLUTION
                if not self.components[self.next_component].solution:
                    self.enter(self.components[self.next_component].root, -1)
                self.next_component += 1
            frame = self.frames + self.n_frames - 1
            x = self.choose_in(frame)
            if x < 0:
                self.go_on_below(frame)
            elif self.spent():
                return Outcome.CUTOFF
            elif not self.decide(self.store.variables + x):
                outcome = self.retreat()
                if outcome != Outcome.GO_ON:
                    return outcome
