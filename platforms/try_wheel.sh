#!/usr/bin/env bash
# Install the wheel of dist/ on each of these versions of Python, with no compiler on the PATH, and use it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
for version in "$@"; do
    prefix=$root/build/pythons/$version
    rm -rf "$prefix"
    micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "python=$version" pip
    (
        cd /
        PATH=$prefix/bin
        if command -v cc gcc clang; then exit 1; fi
        python -m pip install --quiet --only-binary :all: "$root"/dist/*manylinux*.whl
        python "$root/platforms/main_job.py"
    )
done
