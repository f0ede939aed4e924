"""allDifferent on lists, allEqual, ordered, lex and precedence."""

from collections import Counter, defaultdict
from itertools import chain, pairwise

from mabsolve.lowering.builder import LIMIT, Builder, Inconsistent
from mabsolve.lowering.constraints.sums import post_linear
from mabsolve.lowering.constraints.windows import union, windows
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions.primitives import post_equal
from mabsolve.lowering.expressions.ranks import rank_of
from mabsolve.lowering.expressions.translation import variables
from mabsolve.model import (
    AllDifferentLists,
    AllEqual,
    Condition,
    Domain,
    Lex,
    NValues,
    Ordered,
    Precedence,
)
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.propagators.lex import DistinctList, LexOrder, ValuePrecedence


def lower_all_different_lists(builder: Builder, constraint: AllDifferentLists) -> None:
    by_length = defaultdict(list)
    for terms in constraint.lists:
        by_length[len(terms)].append(variables(builder, terms))
    for length, lists in by_length.items():
        excepted = [
            row for row in constraint.excepted if len(row) == length and all(abs(v) < LIMIT for v in row)
        ]
        if not excepted and len(set(map(tuple, lists))) < len(lists):
            raise Inconsistent
        if length and len(lists) > 1:
            shared = builder.shared_list()
            flattened = [*chain(*excepted)]
            for xs in lists:
                builder.post(DistinctList, xs, len(lists), flattened, shared)
            # This propagator prunes nothing. Its scope makes a tree decomposition keep the lists together.
            builder.post(Propagator, [*chain(*lists)])


def lower_all_equal(builder: Builder, constraint: AllEqual) -> None:
    if constraint.excepted:
        lower_constraint(builder, NValues(constraint.terms, Condition("le", 1), constraint.excepted))
        return
    xs = variables(builder, constraint.terms)
    for x in xs[1:]:
        post_equal(builder, xs[0], x)


def lower_ordered(builder: Builder, constraint: Ordered) -> None:
    xs = variables(builder, constraint.terms)
    lengths = variables(builder, constraint.lengths or (0,) * len(xs))
    for (x, y), length in zip(pairwise(xs), lengths, strict=False):
        post_linear(builder, [1, 1, -1], [x, length, y], constraint.op, 0)


def lower_lex(builder: Builder, constraint: Lex) -> None:
    lists = [variables(builder, terms) for terms in constraint.lists]
    for xs, ys in pairwise(lists if constraint.op in ("lt", "le") else lists[::-1]):
        strict = constraint.op in ("lt", "gt") if len(xs) == len(ys) else len(xs) > len(ys)
        # A pair that has occurred, either way round, is equal by the time it is compared again.
        firsts: dict[frozenset[int], tuple[int, int]] = {}
        for x, y in zip(xs, ys, strict=False):
            if x != y:
                firsts.setdefault(frozenset((x, y)), (x, y))
        if firsts:
            before, after = zip(*firsts.values(), strict=True)
            builder.post(LexOrder, [*before, *after], strict)
        elif strict:
            raise Inconsistent


def lower_precedence(builder: Builder, constraint: Precedence) -> None:
    xs, values = variables(builder, constraint.terms), constraint.values
    # A value listed twice would have to precede itself. Neither it nor what follows it can occur,
    # and nor can more values than there are terms.
    times, present = Counter(values), union(builder, xs)
    usable = next(
        (k for k, value in enumerate(values) if k == len(xs) or times[value] > 1 or value not in present),
        len(values),
    )
    if usable < len(values):
        if constraint.covered:
            raise Inconsistent
        allowed = present - Domain.of(values[usable:])
        for x in xs:
            builder.restrict(x, allowed)
    if usable:
        listed, values = Domain.of(values[:usable]), values[:usable]
        if not all(map(builder.is_bitset, xs)):
            ranks = {value: rank for rank, value in enumerate(listed)}
            xs, values = [rank_of(builder, x, listed) for x in xs], tuple([ranks[value] for value in values])
        builder.enumerate(xs)
        starts, _ = windows(builder, Domain.of(values))
        builder.post(ValuePrecedence, xs, values, starts, constraint.covered)
