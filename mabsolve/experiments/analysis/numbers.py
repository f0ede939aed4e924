"""How numbers are written in the tables and sentences about a campaign."""

from math import isnan


def count(value: float) -> str:
    """A mean over seeds is shown with a decimal only when it has one."""
    return f"{value:z.1f}".removesuffix(".0")


def seconds(value: float) -> str:
    if isnan(value):
        return ""
    return f"{value:z.{0 if abs(value) >= 1000 else 1 if abs(value) >= 100 else 2}f}"


def whole(value: float) -> str:
    return "" if isnan(value) else f"{value:,.0f}"


def prefixed(value: float) -> str:
    """Three digits and a metric prefix, such as 1.25G."""
    rounded = float(f"{value:.3g}")
    for prefix, size in ("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3):
        if abs(rounded) >= size:
            return f"{rounded / size:g}{prefix}"
    return whole(value)


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else noun[:-1] + 'ies' if noun.endswith('y') else noun + 's'}"
