"""The largest problem that is accepted. docs/formats.md states the same figures."""

MAX_INTEGER = 2**63 - 1
"""In absolute value, which leaves the smallest 64-bit integer free to mean `*` in a table."""

MAX_DEPTH = 200
"""Operators inside operators, and XML elements inside elements."""

MAX_BYTES = 256 * 2**20
"""Of a file, once decompressed."""

MAX_VARIABLES = 1_000_000
"""The cells of an array count even if they have no domain."""

MAX_TABLE_CELLS = 50_000_000
"""Over all tuples of a file, and the operands of its expressions. What a group shares counts once."""

MAX_TERMS = 30_000_000
"""Over all lists, once shorthands such as `x[]`, `0x100`, groups and slides are expanded."""

MAX_CONSTRAINTS = 2_000_000
"""Once groups and slides are expanded."""

MAX_TAGS = 6_000_000
"""Opening and closing tags of an XML file."""
