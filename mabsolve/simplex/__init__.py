"""A linear programme in floating point, solved again and again by the dual simplex method (compiled).

Work counts operations: a small factor in a charge is their number for each entry that a loop visits.
"""
