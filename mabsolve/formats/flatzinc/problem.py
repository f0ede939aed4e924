"""A problem that remembers what its FlatZinc file says beyond the constraints."""

from collections.abc import Iterator, Sequence
from itertools import product

from mabsolve.formats.flatzinc.flat import Output, Search
from mabsolve.model import Constraint, Problem, Term, Var
from mabsolve.model.evaluation import evaluate
from mabsolve.model.problem import NamedValues


def cell_names(output: Output) -> Iterator[str]:
    """Name the items as the model does, with its own indexes: `x[1][2]`."""
    axes = ([f"[{i}]" for i in axis] for axis in output.axes or ()) if output.items else [[]]
    return map("".join, product([output.name], *axes))


class FlatProblem(Problem):
    """The items of `outputs` are terms, and those of `searches` are variables."""

    def __init__(self) -> None:
        super().__init__()
        self.outputs: list[Output] = []
        self.searches: list[Search] = []
        self.warm_start: dict[Var, int] = {}
        self.aliases: dict[str, Term] = {}
        """The outputs that are no variable of that name: constants, repeats and a folded objective."""
        self.definitions: list[tuple[Var, Term | Constraint]] = []
        """The variables that follow from others, each after those that it reads."""
        self.multiplies_unbounded = False
        """Whether a variable with invented bounds is in a product, a quotient or a power."""

    def prints(self, variable: Var) -> bool:
        return any(term is variable for output in self.outputs for term in output.items)

    def named(self, values: Sequence[int]) -> NamedValues:
        named = super().named(values)
        named.update({name: evaluate(term, values) for name, term in self.aliases.items()})
        return named
