"""The variables of tasks, which all scheduling constraints share."""

from collections.abc import Sequence

from mabsolve.lowering.builder import Builder, Task, check_magnitude
from mabsolve.lowering.constraints.sums import post_linear
from mabsolve.lowering.expressions.translation import variables
from mabsolve.model import Domain, Terms

MOST_QUADRATIC = 400
"""On more tasks than this, a constraint runs only the filters that are about linear."""


def tasks_of(builder: Builder, origins: Terms, lengths: Terms, ends: Terms = ()) -> list[Task]:
    tasks = []
    given = variables(builder, ends)
    for i, (start, length) in enumerate(
        zip(variables(builder, origins), variables(builder, lengths), strict=True)
    ):
        builder.step()
        low, high = builder.low(start) + builder.low(length), builder.high(start) + builder.high(length)
        check_magnitude(2 * low, 2 * high, 2 * builder.low(length), 2 * builder.high(length))
        key = ("end", start, length)
        if given:
            builder.restrict(given[i], Domain.range(low, high))
            post_linear(builder, [1, 1, -1], [start, length, given[i]], "eq", 0)
            if given[i] != start:
                builder.memo.setdefault(key, given[i])
        if builder.domains[length].size > 1 and key not in builder.memo:
            builder.memo[key] = builder.new_variable(Domain.range(low, high), branchable=False)
            post_linear(builder, [1, 1, -1], [start, length, builder.memo[key]], "eq", 0)
        tasks.append(Task(start, length, builder.memo[key] if builder.domains[length].size > 1 else start))
    return tasks


def scope_of_tasks(tasks: Sequence[Task]) -> list[int]:
    """Return all the starts, then the lengths, then the ends."""
    return [x for column in zip(*tasks, strict=True) for x in column]
