"""The kinds of number that options take."""

import argparse
from collections.abc import Callable


def at_least(least: int, kind: Callable[[str], float], most: float = 2**62) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if least <= (value := kind(text)) <= most:
                return value
        except ValueError:
            pass
        what = "an integer" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"must be {what} from {least} to 2^62, not {text!r}")

    return parse


def amount_of_work(text: str) -> int:
    """A whole number, which may be written as 2e9."""
    try:
        return int(at_least(0, int)(text))
    except argparse.ArgumentTypeError:
        if (work := at_least(0, float)(text)) != int(work):
            raise
        return int(work)
