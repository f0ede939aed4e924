"""Problems as plain data: variables, expressions and constraints, each constraint with its meaning."""

from mabsolve.model.checker import Checker
from mabsolve.model.comparison import AllDifferent, AllDifferentLists, AllEqual, Lex, Ordered, Precedence
from mabsolve.model.connection import (
    Channel,
    ChannelValue,
    Circuit,
    Element,
    ElementMatrix,
    Extremum,
    ExtremumArg,
)
from mabsolve.model.constraint import Condition, Constraint
from mabsolve.model.counting import Cardinality, Count, NValues, Sum
from mabsolve.model.domain import Domain
from mabsolve.model.errors import InputError, UnsupportedError
from mabsolve.model.implication import Implication
from mabsolve.model.objective import Objective
from mabsolve.model.packing import BinPacking, Cumulative, Knapsack, NoOverlap
from mabsolve.model.problem import Problem
from mabsolve.model.relations import STAR, Clause, Extension, InDomain, Instantiation, Intension, Mdd, Regular
from mabsolve.model.terms import Op, Param, Term, Terms, Var

__all__ = [
    "STAR",
    "AllDifferent",
    "AllDifferentLists",
    "AllEqual",
    "BinPacking",
    "Cardinality",
    "Channel",
    "ChannelValue",
    "Checker",
    "Circuit",
    "Clause",
    "Condition",
    "Constraint",
    "Count",
    "Cumulative",
    "Domain",
    "Element",
    "ElementMatrix",
    "Extension",
    "Extremum",
    "ExtremumArg",
    "Implication",
    "InDomain",
    "InputError",
    "Instantiation",
    "Intension",
    "Knapsack",
    "Lex",
    "Mdd",
    "NValues",
    "NoOverlap",
    "Objective",
    "Op",
    "Ordered",
    "Param",
    "Precedence",
    "Problem",
    "Regular",
    "Sum",
    "Term",
    "Terms",
    "UnsupportedError",
    "Var",
]
