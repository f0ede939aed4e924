"""The smallest pieces of XCSP3 text: integers, ranges, domains and repeated values."""

import re
from collections.abc import Iterator

import numpy as np

from mabsolve.formats.source import CHUNK, quoted
from mabsolve.model import Domain, InputError, UnsupportedError, limits

IDENTIFIER = re.compile(r"[^\W\d]\w*")
_INTEGER = re.compile(r"[+-]?[0-9]+")
_SHORT_INTEGERS = re.compile(r"\s*+(?:-?+[0-9]{1,18}+(?:\s++|$))++", re.ASCII)
_SPACE = re.compile(r"\s")
_LONG_TEXT = 20
_REPETITION = re.compile(r"(\*|[+-]?[0-9]+)x([0-9]+)")


def tidy(text: str) -> str:
    """Remove the spaces inside items such as `add( x [0], 1 )` or `1 .. 3`, and keep those between items."""
    text = " ".join(text.split())
    if " " not in text:
        return text
    for mark in ("..", ",", "(", "[", "{"):
        text = text.replace(mark + " ", mark)
    for mark in ("..", ",", "(", "[", ")", "]", "}"):
        text = text.replace(" " + mark, mark)
    return text


def word_batches(text: str) -> Iterator[list[str]]:
    """Split a text a piece at a time, which bounds the memory and the wait of a signal handler."""
    start = 0
    while start < len(text):
        space = _SPACE.search(text, start + CHUNK)
        end = space.end() if space else len(text)
        yield text[start:end].split()
        start = end


def parse_integer(word: str) -> int:
    if len(word) < 19 and word.isdigit() and word.isascii():
        return int(word)
    if not _INTEGER.fullmatch(word):
        if word.lstrip("+-") == "infinity":
            raise UnsupportedError("infinite bounds are not supported")
        raise InputError(f"expected an integer, but found {quoted(word)}")
    digits = word.lstrip("+-0") or "0"
    if len(digits) > 19 or int(digits) > limits.MAX_INTEGER:
        raise UnsupportedError(f"the integer {quoted(word)} does not fit in 64 bits")
    return -int(digits) if word[0] == "-" else int(digits)


def parse_interval(word: str) -> tuple[int, int]:
    """Read `lo..hi`, or one integer."""
    first, dots, last = word.partition("..")
    lo = parse_integer(first)
    hi = parse_integer(last) if dots else lo
    if lo > hi:
        raise InputError(f"the range {quoted(word)} is empty")
    return lo, hi


def parse_domain(text: str) -> Domain:
    """Read integers and ranges."""
    if len(text) > _LONG_TEXT and _SHORT_INTEGERS.fullmatch(text):
        return Domain.of(np.fromstring(text, dtype=np.int64, sep=" "))
    return Domain(map(parse_interval, tidy(text).split()))


def repetition(word: str) -> tuple[str, int]:
    """Split `2x3`, which is the value 2 three times. Any other word stands once."""
    match = _REPETITION.fullmatch(word) if "x" in word else None
    return (match[1], parse_integer(match[2])) if match else (word, 1)


def repeated_words(text: str) -> list[str]:
    """Return the words of a list of values, with repetitions written out."""
    runs = list(map(repetition, text.split()))
    check_term_count(sum(times for _, times in runs))
    words: list[str] = []
    for word, times in runs:
        words += [word] * times
    return words


def check_term_count(count: int) -> None:
    if count > limits.MAX_TERMS:
        raise UnsupportedError(
            f"once expanded, the lists hold more than the limit of {limits.MAX_TERMS:,} terms"
        )


def check_constraint_count(count: int) -> None:
    if count > limits.MAX_CONSTRAINTS:
        raise UnsupportedError(f"more than the limit of {limits.MAX_CONSTRAINTS:,} constraints")
