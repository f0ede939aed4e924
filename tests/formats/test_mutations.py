"""Damaged files are read or refused in one line. They never raise anything else."""

import gzip
import lzma
import random
import re

import pytest

from mabsolve.model import limits
from tests.conformance.suite import CASES
from tests.formats.fuzz import SMALL_LIMITS, exercise

OTHERS = [
    b"c a formula\np cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n",
    b"p edge 3 2\ne 1 2\ne 2 3\n",
    b'o 1\nv <instantiation cost="1"> <list> x[] y </list>\nv <values> 0x2 * 1 </values> </instantiation>\n',
]
ODD = [
    *b"( ) , [ ] [] .. * % %... %9 - 0 -1 x 0x0 99999999999999999999 set( {} \xff".split(),
    b"",
    b" ",
    b"\n",
]


def mutated(rng, data):
    """Change a few tokens, mostly those outside tags, so that the damage gets past the XML parser."""
    tokens = re.findall(rb'</?\w+|\w+="|%?\w+|\.\.|\s+|.', data, re.S)
    words = [index for index, token in enumerate(tokens) if not re.search(rb'[<>"=]', token)]
    for _ in range(rng.randint(1, 3)):
        index = rng.choice(words) if rng.random() < 0.9 else rng.randrange(len(tokens))
        other = rng.choice(ODD) if rng.random() < 0.5 else tokens[rng.choice(words)]
        tokens[index] = rng.choice([other, other + tokens[index], tokens[index] + other])
    return b"".join(tokens)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_are_read_or_refused(seed, tmp_path, monkeypatch):
    for name, value in SMALL_LIMITS.items():
        monkeypatch.setattr(limits, name, value)
    rng = random.Random(seed)
    for data in [case.path.read_bytes() for case in CASES] * 2 + OTHERS * 40:
        exercise(mutated(rng, data), tmp_path / "input")


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress])
def test_damaged_archives_are_read_or_refused(compress, tmp_path):
    packed = compress(OTHERS[0])
    for index in range(len(packed)):
        exercise(packed[:index], tmp_path / "input")
        exercise(packed[:index] + b"\x7f" + packed[index + 1 :], tmp_path / "input")
