"""noOverlap and cumulative."""

from collections.abc import Sequence
from itertools import combinations

from mabsolve.lowering.builder import BOOLEAN, LIMIT, Builder, Inconsistent, Resource, Task, check_magnitude
from mabsolve.lowering.constraints.conditions import admitted, settled
from mabsolve.lowering.constraints.optional_tasks import has_optional_tasks, lower_optional_tasks
from mabsolve.lowering.constraints.tasks import MOST_QUADRATIC, scope_of_tasks, tasks_of
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions.disjunctions import post_either
from mabsolve.lowering.expressions.translation import require_condition, truth_flag, variable, variables
from mabsolve.model import Condition, Cumulative, Domain, NoOverlap, Op, Sum, Term
from mabsolve.propagation.propagators.cumulative import Timetable
from mabsolve.propagation.propagators.disjunctive import Boxes, EdgeFinding, TaskOrder

MOST_ORDERED_PAIRS = 30_000
"""How many pairs of tasks in a problem get an order variable. Later machines are filtered as a whole."""
MOST_BOXES_IN_PAIRS = 40
"""Up to this many boxes, each pair is a constraint, which tells the heuristics where the conflicts are."""


def _end(builder: Builder, task: Task) -> Term:
    end = builder.term(task.end)
    return Op("add", (end, builder.low(task.length))) if task.end == task.start else end


def _horizon(builder: Builder, tasks: Sequence[Task]) -> int:
    ends = (builder.high(end) + (builder.low(length) if end == start else 0) for start, length, end in tasks)
    return max(ends) - min(builder.low(task.start) for task in tasks)


def _affords_pairs(builder: Builder, count: int) -> bool:
    total: int = builder.cache.get(("ordered pairs",), 0) + count
    if total <= MOST_ORDERED_PAIRS:
        builder.cache["ordered pairs",] = total
    return total <= MOST_ORDERED_PAIRS


def _post_pair(builder: Builder, one: Task, other: Task, zero_ignored: bool) -> None:
    """Keep two tasks apart, with a variable for their order unless both orders could hold."""
    gaps = builder.low(one.length), builder.low(other.length)
    if min(gaps) <= 0:
        builder.post(Boxes, scope_of_tasks([one, other]), 1, zero_ignored)
    elif one.start == other.start:
        raise Inconsistent
    elif one.end == one.start and other.end == other.start:
        post_either(builder, one.start, other.start, *gaps)
    elif (key := ("task order", min(one, other), max(one, other))) not in builder.memo:
        builder.memo[key] = builder.new_variable(BOOLEAN)
        builder.post(TaskOrder, [*scope_of_tasks([one, other]), builder.memo[key]])


def _post_machine(builder: Builder, tasks: Sequence[Task], zero_ignored: bool) -> None:
    key = ("machine", zero_ignored, *sorted(tasks))
    if key in builder.memo:
        return
    builder.memo[key] = True
    lasting = [task for task in tasks if builder.low(task.length) > 0]
    if _affords_pairs(builder, len(tasks) * (len(tasks) - 1) // 2):
        for one, other in combinations(tasks, 2):
            builder.poll()
            _post_pair(builder, one, other, zero_ignored)
    elif len(tasks) <= MOST_QUADRATIC:
        builder.post(Boxes, scope_of_tasks(tasks), 1, zero_ignored)
    else:
        unit = builder.constant(1)
        _post_timetable(builder, tasks, [unit] * len(tasks), unit)
        if len(lasting) < len(tasks):
            builder.post(Boxes, scope_of_tasks(tasks), 1, zero_ignored, False)
        return
    if len(lasting) > 2 and 2 * sum(builder.high(task.length) for task in lasting) < LIMIT // 2:
        builder.post(EdgeFinding, scope_of_tasks(lasting))


def _post_timetable(builder: Builder, tasks: Sequence[Task], heights: Sequence[int], capacity: int) -> None:
    tallest = sum(map(builder.high, heights))
    check_magnitude(tallest)
    builder.poll()
    longest = max(_horizon(builder, tasks), *(builder.high(task.length) for task in tasks))
    energetic = 2 * longest * max(tallest, builder.high(capacity)) < LIMIT
    builder.post(
        Timetable, [*scope_of_tasks(tasks), *heights, capacity], energetic, len(tasks) <= MOST_QUADRATIC
    )


def lower_no_overlap(builder: Builder, constraint: NoOverlap) -> None:
    if has_optional_tasks(builder, constraint):
        lower_optional_tasks(builder, constraint)
        return
    zero_ignored, zero = constraint.zero_ignored, Domain.range(0, 0)
    boxes = [tasks_of(builder, *box) for box in zip(constraint.origins, constraint.lengths, strict=True)]
    if zero_ignored:
        boxes = [box for box in boxes if all(builder.domains[side.length] != zero for side in box)]
    if len(boxes) < 2:
        return
    dimensions = len(boxes[0])
    if dimensions == 0:
        raise Inconsistent
    if dimensions == 1:
        tasks = [side for (side,) in boxes]
        builder.resources.append(Resource(tasks))
        _post_machine(builder, tasks, zero_ignored)
        return
    for group in combinations(boxes, 2) if len(boxes) <= MOST_BOXES_IN_PAIRS else [tuple(boxes)]:
        builder.post(
            Boxes,
            scope_of_tasks([side for box in group for side in box]),
            dimensions,
            zero_ignored,
            len(group) <= MOST_QUADRATIC,
        )
    solid = [box for box in boxes if all(builder.low(side.length) >= 0 for side in box)]
    if dimensions == 2 and len(solid) > 2:
        columns, rows = zip(*solid, strict=True)
        for along, across in (columns, rows), (rows, columns):
            heights, capacity = [side.length for side in across], _horizon(builder, across)
            if max(capacity, sum(map(builder.high, heights))) < LIMIT:
                _post_timetable(builder, along, heights, builder.constant(capacity))


def _post_exclusions(builder: Builder, tasks: Sequence[Task], heights: Sequence[int], capacity: int) -> None:
    """Order the tasks that are too high to overlap. The highest of them share a machine."""
    lasting = [
        (builder.low(height), task)
        for task, height in zip(tasks, heights, strict=True)
        if builder.low(task.length) > 0
    ]
    builder.poll()
    lasting.sort(reverse=True)
    builder.poll()
    clique = 1
    while clique < len(lasting) and lasting[clique - 1][0] + lasting[clique][0] > capacity:
        clique += 1
    if 1 < clique <= MOST_QUADRATIC:
        _post_machine(builder, [task for _, task in lasting[:clique]], True)
    for height, task in lasting[clique:]:
        rivals = [rival for other, rival in lasting[:clique] if height + other > capacity]
        if not rivals or not _affords_pairs(builder, len(rivals)):
            break
        for rival in rivals:
            _post_pair(builder, task, rival, True)


def _post_load_tests(
    builder: Builder, tasks: Sequence[Task], heights: Sequence[int], condition: Condition
) -> None:
    """The load changes only where a task starts or ends, so it is tested there."""
    spans = [(builder.term(task.start), _end(builder, task)) for task in tasks]
    coeffs = tuple(map(builder.term, heights))
    for time in (time for span in spans for time in span):
        builder.poll()
        running = [Op("and", (Op("le", (start, time)), Op("lt", (time, end)))) for start, end in spans]
        lower_constraint(builder, Sum(tuple(running), coeffs, condition))


def lower_cumulative(builder: Builder, constraint: Cumulative) -> None:
    every_task = tasks_of(builder, constraint.origins, constraint.lengths, constraint.ends)
    every_height = variables(builder, constraint.present_heights)
    used = [
        (task, height, position)
        for position, (task, height) in enumerate(zip(every_task, every_height, strict=True))
        if builder.high(task.length) > 0 and builder.domains[height] != Domain.range(0, 0)
    ]
    condition = settled(builder, constraint.condition)
    # Before the first task, the load is 0.
    require_condition(builder, builder.constant(0), condition)
    if not used:
        return
    builder.poll()
    tasks, heights, positions = zip(*used, strict=True)
    loads = Domain.range(0, sum(map(builder.high, heights)))
    if min(map(builder.low, heights)) < 0:
        _post_load_tests(builder, tasks, heights, condition)
        return
    if condition.op in ("ge", "gt") or (allowed := admitted(condition, loads)) == loads:
        return
    if allowed is not None:
        capacity = builder.constant(allowed.max)
        if len(allowed.intervals) > 1:
            _post_load_tests(builder, tasks, heights, condition)
    elif condition.op == "ne" or isinstance(condition.operand, Domain):
        _post_load_tests(builder, tasks, heights, condition)
        return
    else:
        capacity = variable(builder, Op("sub", (condition.operand, int(condition.op == "lt"))))
    present = [truth_flag(builder, constraint.present[i]) for i in positions] if constraint.present else None
    builder.resources.append(Resource(tasks, heights, capacity, present))
    _post_timetable(builder, tasks, heights, capacity)
    _post_exclusions(builder, tasks, heights, builder.high(capacity))
