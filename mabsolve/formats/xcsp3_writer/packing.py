"""Constraints on what shares time, space or a container."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from mabsolve import model
from mabsolve.formats.xcsp3_writer.conditions import conjuncts, post_under, require_condition
from mabsolve.formats.xcsp3_writer.connection import from_zero, require_position
from mabsolve.formats.xcsp3_writer.document import tag, tuples
from mabsolve.formats.xcsp3_writer.expressions import Expressions
from mabsolve.model import Domain, Op, Term
from mabsolve.model.constraint import any_of
from mabsolve.model.packing import if_present


def no_overlap(out: Expressions, c: model.NoOverlap) -> None:
    if len(c.origins) < 2:
        return
    sides = len(c.origins[0])
    if c.setups or (c.present and not (c.zero_ignored and sides)):
        _keep_pairs_apart(out, c)
        if not c.zero_ignored or any(out.piece(length).span[0] < 0 for (length, *_) in c.lengths):
            return
    if c.present and sides:
        widths = if_present(tuple(box[0] for box in c.lengths), c.present)
        c = replace(c, lengths=tuple((width, *box[1:]) for width, box in zip(widths, c.lengths, strict=True)))

    def boxes(name: str, words: list[str]) -> str:
        rows = [words[start : start + sides] for start in range(0, len(words), sides)]
        return tag(name, *words) if sides == 1 else tag(name, tuples(rows))

    origins = boxes("origins", out.names(term for box in c.origins for term in box))
    lengths = boxes("lengths", out.alike([term for box in c.lengths for term in box]))
    out.document.post(tag("noOverlap", origins, lengths, zeroIgnored="" if c.zero_ignored else "false"))


def _keep_pairs_apart(out: Expressions, c: model.NoOverlap) -> None:
    """XCSP3 has no set-up times, and lets a box be absent only by a side of 0."""
    boxes = [
        [(out.atom(origin), out.atom(length)) for origin, length in zip(*box, strict=True)]
        for box in zip(c.origins, c.lengths, strict=True)
    ]
    excuses: list[list[Term]] = [[] for _ in boxes]
    for own, flag in zip(excuses, c.present, strict=False):
        own.append(Op("eq", (out.atom(flag), 0)))
    for own, box in zip(excuses, boxes if c.zero_ignored else (), strict=False):
        own += [Op("eq", (length, 0)) for _, length in box if out.piece(length).span[0] <= 0]

    def orders(i: int, j: int) -> Iterator[Term]:
        setup = c.setups[i][j] if c.setups else 0
        for (start, length), (rival, _) in zip(boxes[i], boxes[j], strict=True):
            gap = (length + setup,) if isinstance(length, int) else (length, setup)
            yield Op("le", (Op("add", (start, *gap)), rival))

    for i, j in combinations(range(len(boxes)), 2):
        out.require(any_of([*excuses[i], *excuses[j], *orders(i, j), *orders(j, i)]))


def cumulative(out: Expressions, c: model.Cumulative) -> None:
    limit = c.condition.operand
    if isinstance(limit, Domain) or c.condition.op != "le" or out.piece(limit).span[0] < 0:
        # Other solvers may not test the times at which nothing runs.
        require_condition(out, 0, c.condition)
    for origin, length, end in zip(c.origins, c.lengths, c.ends, strict=False):
        out.require(Op("eq", (Op("add", (origin, length)), end)))
    if c.origins:
        amounts = tag("lengths", *out.alike(c.lengths)), tag("heights", *out.alike(c.present_heights))
        post_under(out, c.condition, "cumulative", tag("origins", *out.names(c.origins)), *amounts)


def bin_packing(out: Expressions, c: model.BinPacking) -> None:
    if not c.terms:
        for condition in c.conditions:
            require_condition(out, 0, condition)
        return
    sizes = tag("sizes", *c.sizes)
    if c.condition is not None:
        post_under(out, c.condition, "binPacking", tag("list", *out.names(c.terms)), sizes)
        return
    bins = [out.variable(from_zero(term, c.start)) for term in c.terms]
    for chosen in bins:
        require_position(out, chosen, 0, len(c.conditions))
    operators = {condition.op for condition in c.conditions}
    amounts: list[Term] = []
    for condition in c.conditions:
        if operators in ({"le"}, {"eq"}) and not isinstance(condition.operand, Domain):
            amounts.append(condition.operand)
        else:
            loads = Domain.range(sum(min(size, 0) for size in c.sizes), sum(max(size, 0) for size in c.sizes))
            amounts.append(out.document.helper(loads))
            require_condition(out, amounts[-1], condition)
    if amounts:
        limits = tag("limits" if operators == {"le"} else "loads", *out.alike(amounts))
        out.document.post(tag("binPacking", tag("list", *out.names(bins)), sizes, limits))


def knapsack(out: Expressions, c: model.Knapsack) -> None:
    on_weight, on_profit = conjuncts(out, c.weight_condition), conjuncts(out, c.profit_condition)
    is_constant = all(isinstance(amount, int) for amount in c.weights + c.profits)
    if c.terms and is_constant and len(on_weight) == len(on_profit) == 1:
        content = (
            tag("weights", *out.alike(c.weights)),
            *on_weight,
            tag("profits", *out.alike(c.profits)),
            *on_profit,
        )
        out.document.post(tag("knapsack", tag("list", *out.names(c.terms)), *content))
    else:
        out.write(model.Sum(c.terms, c.weights, c.weight_condition))
        out.write(model.Sum(c.terms, c.profits, c.profit_condition))
