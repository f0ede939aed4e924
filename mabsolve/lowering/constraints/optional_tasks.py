"""noOverlap with optional tasks or set-up times.

Pairs get no order variables here. On flexible job shops those found worse schedules, and no shorter proofs.
"""

from itertools import combinations

from mabsolve.lowering.builder import LIMIT, Builder, Resource, check_magnitude
from mabsolve.lowering.constraints.tasks import MOST_QUADRATIC, scope_of_tasks, tasks_of
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions.machines import post_machine
from mabsolve.lowering.expressions.translation import truth_flag, variable
from mabsolve.model import Implication, NoOverlap, Op, Term
from mabsolve.model.logic import all_of
from mabsolve.model.packing import if_present
from mabsolve.model.spans import PREDICATES
from mabsolve.propagation.propagators.disjunctive import EdgeFinding


def _as_optional(builder: Builder, length: Term) -> tuple[int, Term] | None:
    """Return a fixed length and a presence, if the length is that or else 0."""
    match length:
        case Op(op="mul", args=(int(fixed), Op() as test) | (Op() as test, int(fixed))):
            if fixed > 0 and test.op in PREDICATES:
                return fixed, test
    domain = builder.domains[variable(builder, length)]
    return (domain.max, Op("ne", (length, 0))) if domain.size == 2 and domain.min == 0 else None


def has_optional_tasks(builder: Builder, constraint: NoOverlap) -> bool:
    """A length that is one number or 0 is the way to write an optional task in XCSP3."""
    if constraint.present or constraint.setups:
        return True
    return constraint.zero_ignored and any(
        len(box) == 1 and not isinstance(box[0], int) and _as_optional(builder, box[0])
        for box in constraint.lengths
    )


def lower_optional_tasks(builder: Builder, constraint: NoOverlap) -> None:
    if len(constraint.origins[0]) != 1:
        _lower_optional_boxes(builder, constraint)
        return
    lengths, flags = [], []
    for position, (length,) in enumerate(constraint.lengths):
        conditions = list(constraint.present[position : position + 1])
        if constraint.zero_ignored and (optional := _as_optional(builder, length)):
            length = optional[0]
            conditions.append(optional[1])
        elif constraint.zero_ignored and 0 in builder.domains[variable(builder, length)]:
            conditions.append(Op("ne", (length, 0)))
        lengths.append(length)
        flags.append(truth_flag(builder, all_of(conditions)))
    tasks = tasks_of(builder, tuple(origin for (origin,) in constraint.origins), tuple(lengths))
    kept = [i for i, flag in enumerate(flags) if builder.high(flag)]
    setups = [constraint.setups[i][j] for i in kept for j in kept] if constraint.setups else []
    check_magnitude(4 * max(setups, default=0))
    if len(kept) > 1:
        present = [flags[i] for i in kept]
        post_machine(builder, Resource([tasks[i] for i in kept], present, None, present, setups))
    lasting = [i for i in kept if builder.low(tasks[i].length) > 0]
    if 2 < len(lasting) <= MOST_QUADRATIC and 4 * sum(builder.high(tasks[i].length) for i in lasting) < LIMIT:
        scope = scope_of_tasks([tasks[i] for i in lasting]) + [flags[i] for i in lasting]
        builder.post(EdgeFinding, scope, True)


def _lower_optional_boxes(builder: Builder, constraint: NoOverlap) -> None:
    origins, present = constraint.origins, constraint.present
    if constraint.zero_ignored and origins[0]:
        widths = if_present(tuple(box[0] for box in constraint.lengths), present)
        sides = tuple((width, *box[1:]) for width, box in zip(widths, constraint.lengths, strict=True))
        lower_constraint(builder, NoOverlap(origins, sides))
        return
    flags = [builder.term(truth_flag(builder, condition)) for condition in present]
    boxes = [
        [tuple(builder.term(variable(builder, term)) for term in terms) for terms in box]
        for box in zip(origins, constraint.lengths, strict=True)
    ]
    for i, j in combinations(range(len(boxes)), 2):
        apart = NoOverlap((boxes[i][0], boxes[j][0]), (boxes[i][1], boxes[j][1]), constraint.zero_ignored)
        lower_constraint(builder, Implication(flags[i] & flags[j], (apart,)))
