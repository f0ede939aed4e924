"""Our solutions as text."""

from collections.abc import Sequence

from mabsolve.model import Problem, Var
from mabsolve.model.problem import Array


def instantiation(problem: Problem, values: Sequence[int]) -> str:
    """Return an assignment as one line of XCSP3, with its cost if there is an objective.

    `values` has an integer for each of `problem.variables`, in their order.
    """
    values = list(map(int, values))
    names: list[str] = []
    listed: list[Var] = []
    for name, declared in problem.declared.items():
        cells = [
            cell
            for cell in (declared.cells if isinstance(declared, Array) else [declared])
            if cell is not None
        ]
        if isinstance(declared, Array) and cells and len(cells) == len(declared.cells):
            names.append(name + "[]" * len(declared.shape))
        else:
            names += [cell.name for cell in cells]
        listed += cells
    if len(listed) != len(problem.variables):  # Variables were appended without being declared.
        listed, names = problem.variables, [variable.name for variable in problem.variables]
    words = list(map(str, values))
    for index in problem.symbolic:
        words[index] = problem.symbols[values[index]]
    cost = "" if problem.objective is None else f' cost="{cost_text(problem.objective.value(values))}"'
    return (
        f'<instantiation type="solution"{cost}> <list> {_escaped(names)} </list>'
        f" <values> {_escaped([words[variable.index] for variable in listed])} </values> </instantiation>"
    )


def _escaped(words: list[str]) -> str:
    return " ".join(words).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def cost_text(cost: int | tuple[int, ...]) -> str:
    return " ".join(map(str, cost)) if isinstance(cost, tuple) else str(cost)
