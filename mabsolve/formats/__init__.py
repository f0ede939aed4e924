"""XCSP3 and DIMACS files in, and solutions in the form of the XCSP3 competition out."""

from mabsolve.formats.reading import read
from mabsolve.formats.solutions import check_output, instantiation

__all__ = ["check_output", "instantiation", "read"]
