#!/usr/bin/env bash
# After `make cross`: install the Windows build under Wine, use it, and run these tests or else a usual few.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=$root/build/pythons/win-64
# Outside the checkout, since a prefix links to the whole file system, which setuptools would then search.
scratch=$(mktemp -d)
trap 'wineserver --kill || true; rm -rf "$scratch"' EXIT
export WINEPREFIX=$scratch/wine WINEDEBUG=-all MPLBACKEND=agg

# Wine's Python cannot start if its output is a file.
windows() { wine "$@" </dev/null 2>&1 | cat; }

# NumPy 1 is the harder case there, since its default integer has 32 bits.
"$root/.venv/bin/python" -m pip download --quiet --dest "$scratch/wheels" --platform win_amd64 \
    --python-version 3.11 --only-binary :all: "$root"/build/cross/win-64/*.whl colorama pytest "numpy<2" "scipy<1.14"
cd "$scratch"
windows winecfg -v win10
windows "$python/python.exe" -m venv venv
windows venv/Scripts/python.exe -m pip install --quiet --no-index --no-compile --find-links wheels mabsolve pytest
windows venv/Scripts/python.exe "$root/platforms/main_job.py"

cp -r "$root"/{tests,examples,pyproject.toml} .
[ $# != 0 ] || set -- tests/search/parallel tests/experiments/jobs tests/cli/test_solve.py \
    tests/conformance tests/test_planted.py
windows venv/Scripts/python.exe -m pytest -q "$@"
