"""The linear relaxation during search (compiled).

Floating point only proposes multipliers. Every deduction and cut is an exact integer combination of rows.
"""
