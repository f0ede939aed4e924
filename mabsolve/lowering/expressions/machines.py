"""Optional tasks that may not overlap, whether a global constraint says so or one condition for each pair."""

from collections.abc import Sequence

from mabsolve.lowering.builder import Builder, Resource, check_magnitude
from mabsolve.propagation.propagators.optional_tasks import OptionalTasks


def post_machine(builder: Builder, machine: Resource) -> None:
    """Post a resource that has `present`. Conditions on its pairs of tasks may later lengthen its set-ups."""
    scope, offsets = [], []
    for position, (task, flag) in enumerate(zip(machine.tasks, machine.present or (), strict=True)):
        scope += [task.start, task.end, flag]
        offsets.append(builder.low(task.length) if task.end == task.start else 0)
        if offsets[-1] > 0:
            builder.memo.setdefault(("machines", task.start), {})[len(builder.resources)] = position
    builder.resources.append(machine)
    builder.post(OptionalTasks, scope, offsets, machine.setups)


def lengthen_setups(
    builder: Builder, starts: tuple[int, int], gaps: tuple[int, int], flags: Sequence[int]
) -> bool:
    """Where the flags hold, one start comes at least its positive gap before the other.

    If some machine keeps these tasks apart just there, add that to its set-ups, and return True. Both
    constraints then agree on which task comes first.
    """
    ones, others = (builder.memo.get(("machines", start), {}) for start in starts)
    for number in ones.keys() & others.keys() if starts[0] != starts[1] else ():
        tasks, _, _, present, setups = builder.resources[number]
        i, j, count = ones[number], others[number], len(tasks)
        assert present is not None and isinstance(setups, list)
        if {flag for flag in (present[i], present[j]) if not builder.low(flag)} == set(flags):
            check_magnitude(4 * gaps[0], 4 * gaps[1])
            builder.revision += 1
            setups += [] if setups else [0] * count**2
            for first, second, gap in (i, j, gaps[0]), (j, i, gaps[1]):
                cell = first * count + second
                setups[cell] = max(setups[cell], gap - builder.low(tasks[first].length))
            return True
    return False


def post_optional_pair(
    builder: Builder, starts: tuple[int, int], gaps: tuple[int, int], flags: Sequence[int]
) -> None:
    """As for `lengthen_setups`, but with a propagator of its own. There are one or two flags."""
    check_magnitude(4 * gaps[0], 4 * gaps[1])
    builder.post(OptionalTasks, [starts[0], starts[0], flags[0], starts[1], starts[1], flags[-1]], gaps, ())
