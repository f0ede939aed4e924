import pytest

from mabsolve.experiments.jobs.transcript import Transcript
from mabsolve.records.result import Status


def read(output, *, step=1000, killed=False):
    transcript = Transcript()
    for start in range(0, len(output), step):
        transcript.feed(output[start : start + step], 0.0)
    transcript.finish(0.0, killed=killed)
    return transcript


@pytest.mark.parametrize("step", [1, 7, 1000])
def test_lines_are_found_however_they_arrive(step):
    output = (
        b"c \xff\nsolving o 1\n\x1b[92mo 12\x1b[0m  0.5s\r\no -3\no 2.5\n\x1b[1ms OPTIMUM FOUND\x1b[0m\n"
        b"v <instantiation>\nc between\nv first </instantiation>\n"
        b"v <instantiation>\nv last\nv </instantiation>"
    )
    transcript = read(output, step=step)
    assert transcript.status is Status.OPTIMUM
    assert [found.objective for found in transcript.improvements] == [12, -3]
    assert transcript.solution() == "v <instantiation>\nv last\nv </instantiation>\n"


def test_what_a_kill_cut_short_is_dropped():
    assert [found.objective for found in read(b"o 1234\no 12", killed=True).improvements] == [1234]
    assert read(b"v <instantiation> <list> x", killed=True).solution() is None
    whole = b"v <instantiation> a </instantiation>\n"
    assert read(whole + b"v <instantiation> b", killed=True).solution() == whole.decode()
