import json
import zlib
from dataclasses import replace

import numpy as np

from mabsolve.experiments.storage.details import pack, unpack
from mabsolve.records.result import Improvement, Result, Run, Status

RUN = Run(*range(len(Run._fields)))._replace(phase="search", objective=(3, 10**30), log_pruned=-np.inf)
RESULT = Result(
    status=Status.SATISFIABLE,
    solution={"x": 1, "colour": "red"},
    objective=(3, 10**30),
    runs=(RUN, RUN._replace(arm=np.int64(1), reward=np.float32(0.25), objective_before=None)),
    arms=("a", "b"),
    improvements=(Improvement(0.1, (3, 10**30)),),
    solutions=1,
    complete=False,
    seconds=0.1 + 0.2,
    bound=-7,
)


def test_a_result_survives_exactly():
    assert unpack(pack(RESULT)) == RESULT
    assert unpack(pack(replace(RESULT, runs=()))).runs == ()


def test_runs_stored_with_other_fields_still_load():
    document = json.loads(zlib.decompress(pack(RESULT)))
    del document["runs"]["work"]
    document["runs"] = {"from_the_future": [1, 2], **document["runs"]}
    runs = unpack(zlib.compress(json.dumps(document).encode())).runs
    assert runs == tuple(run._replace(work=None) for run in RESULT.runs)
