"""Helpers that read instances from text."""

from mabsolve.formats.reading import parse

XYZ = '<array id="x" size="[3]"> 0..2 </array> <var id="y"> 0..3 </var>'


def instance(constraints, variables=XYZ, objectives=""):
    """Return an instance whose variables are on line 2, and whose constraints begin on line 3."""
    return (
        f'<instance format="XCSP3" type="{"COP" if objectives else "CSP"}">\n'
        f"<variables> {variables} </variables>\n"
        f"<constraints> {constraints} </constraints>\n"
        + (f"<objectives> {objectives} </objectives>\n" if objectives else "")
        + "</instance>\n"
    )


def from_text(text, **options):
    return parse([text], "file", **options)


def problem_of(*parts, **named):
    return from_text(instance(*parts, **named))
