"""Compile the kernel: every module of the package that imports `cython`."""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "boundscheck": False,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,
}
JOBS = os.cpu_count() or 1


def kernel_extensions() -> list[Extension]:
    if os.environ.get("MABSOLVE_SKIP_KERNEL"):
        return []
    flags = (
        []
        if os.name == "nt"
        else ["-O2", "-g0", "-ffp-contract=off", *os.environ.get("MABSOLVE_CFLAGS", "").split()]
    )
    return [
        Extension(".".join(path.with_suffix("").parts), [path.as_posix()], extra_compile_args=flags)
        for path in sorted(Path("mabsolve").rglob("*.py"))
        if re.search(r"^import cython$", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            kernel_extensions(), build_dir="build", nthreads=JOBS, compiler_directives=DIRECTIVES
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
