"""Which function lowers which constraint."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from mabsolve import model
from mabsolve.lowering.builder import Builder, TooLarge
from mabsolve.model import Constraint, Op
from mabsolve.model.recognition import as_constraints

LOWERINGS: dict[type[Constraint], str] = {
    model.Intension: "intension.lower_intension",
    model.InDomain: "intension.lower_in_domain",
    model.Instantiation: "intension.lower_instantiation",
    model.Clause: "intension.lower_clause",
    model.Implication: "implication.lower_implication",
    model.Extension: "extension.lower_extension",
    model.Sum: "sums.lower_sum",
    model.AllDifferent: "all_different.lower_all_different",
    model.Regular: "automata.lower_regular",
    model.Mdd: "automata.lower_mdd",
    model.AllDifferentLists: "comparison.lower_all_different_lists",
    model.AllEqual: "comparison.lower_all_equal",
    model.Ordered: "comparison.lower_ordered",
    model.Lex: "comparison.lower_lex",
    model.Precedence: "comparison.lower_precedence",
    model.Count: "counting.lower_count",
    model.NValues: "counting.lower_n_values",
    model.Cardinality: "counting.lower_cardinality",
    model.Extremum: "connection.lower_extremum",
    model.ExtremumArg: "connection.lower_extremum_arg",
    model.Element: "connection.lower_element",
    model.ElementMatrix: "connection.lower_element_matrix",
    model.Channel: "permutations.lower_channel",
    model.ChannelValue: "permutations.lower_channel_value",
    model.Circuit: "permutations.lower_circuit",
    model.NoOverlap: "scheduling.lower_no_overlap",
    model.Cumulative: "scheduling.lower_cumulative",
    model.BinPacking: "packing.lower_bin_packing",
    model.Knapsack: "packing.lower_knapsack",
}
"""Each is a function in `constraints`. Its module is loaded only when a problem needs it."""


@cache
def lowering_of(kind: type) -> Callable[[Builder, Any], None]:
    if kind not in LOWERINGS:
        raise TooLarge(f"there is no propagator for {kind.__name__}")
    module, name = LOWERINGS[kind].split(".")
    function: Callable[[Builder, Any], None] = getattr(
        import_module(f"{__package__}.constraints.{module}"), name
    )
    return function


def lower_constraint(builder: Builder, constraint: Constraint) -> None:
    """Post a constraint. Decompositions call this too."""
    kind: type = type(constraint)
    if kind is Op:
        for meant in as_constraints([constraint]):
            lower_constraint(builder, meant)
        return
    lowering_of(kind)(builder, constraint)
