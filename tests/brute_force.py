"""A solver that knows nothing but `holds`: the reference for small problems."""


def solutions(problem):
    """Yield every solution as a tuple of values, in lexicographic order."""
    count = len(problem.variables)
    due = [[] for _ in range(count + 1)]
    for constraint in problem.constraints:
        due[max((variable.index + 1 for variable in constraint.scope()), default=0)].append(constraint)
    values = [0] * count

    def extend(assigned):
        if not all(constraint.holds(values) for constraint in due[assigned]):
            return
        if assigned == count:
            if _has_cost(problem, values):
                yield tuple(values)
            return
        for value in problem.variables[assigned].domain:
            values[assigned] = value
            yield from extend(assigned + 1)

    return extend(0)


def optimum(problem):
    """Return the best cost, or None if there is no solution."""
    best = min if problem.objective.minimize else max
    return best(map(problem.objective.value, solutions(problem)), default=None)


def _has_cost(problem, values):
    try:
        if problem.objective is not None:
            problem.objective.value(values)
    except ZeroDivisionError:
        return False
    return True
