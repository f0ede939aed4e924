"""Compile the kernel: every module of the package that imports `cython`."""

import gc
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "boundscheck": False,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,
    "optimize.unpack_method_calls": False,
}
RUNTIME = "mabsolve._support.cython_runtime"
# One build under the limited API of Python 3.11 serves every later Python that has a GIL.
LIMITED_API = "Py_LIMITED_API", "0x030B0000"
IS_LIMITED = not sysconfig.get_config_var("Py_GIL_DISABLED")
# GCC spends a fifth of its time on the warnings that Python's own flags ask for.
FLAGS = ["-O2", "-g0", "-w", "-fno-plt", "-ffp-contract=off"]
# Under the limited API, Cython takes any subclass for one written in Python, and looks for an override at
# each call: 7% of a search. Only the classes that Cython made have this flag, which Python no longer sets.
MAY_BE_PYTHON = "__Pyx_PyType_HasFeature(Py_TYPE(((PyObject *)__pyx_v_self)), Py_TPFLAGS_HAVE_GC)"
IS_PYTHON = "!" + MAY_BE_PYTHON.replace("HAVE_GC", "HAVE_VERSION_TAG")
JOBS = os.cpu_count() or 1
SCRIPT = Path(__file__).absolute()


def kernel_sources() -> list[Path]:
    """The largest come first, so that the jobs end together."""
    paths = [
        path
        for path in sorted(Path("mabsolve").rglob("*.py"))
        if re.search(r"^import cython$", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    return sorted(paths, key=lambda path: -path.stat().st_size)


def module_of(source: Path) -> str:
    return ".".join(source.with_suffix("").parts)


def c_file_of(source: Path) -> Path:
    return "build" / source.with_suffix(".c")


def translate(sources: list[Path]) -> None:
    """Have Cython write the C files that are out of date."""
    from Cython.Build import cythonize
    from Cython.Compiler import PyrexTypes

    # Cython infers `long` for a variable that starts from a literal, and on Windows that has only 32 bits.
    names = PyrexTypes.rank_to_type_name
    PyrexTypes.rank_to_type_name = tuple("int64_t" if name == "long" else name for name in names)
    # Collecting as often as Python likes would nearly double the time.
    gc.set_threshold(2_000_000)
    for c_file in map(c_file_of, sources):
        c_file.parent.mkdir(parents=True, exist_ok=True)
        if c_file.exists() and c_file.stat().st_mtime < SCRIPT.stat().st_mtime:
            c_file.unlink()
    cythonize(
        [
            Extension(module_of(each), [] if module_of(each) == RUNTIME else [each.as_posix()])
            for each in sources
        ],
        build_dir="build",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=RUNTIME,
        quiet=True,
    )
    for c_file in map(c_file_of, sources):
        if MAY_BE_PYTHON in (code := c_file.read_text(encoding="utf-8")):
            c_file.write_text(code.replace(MAY_BE_PYTHON, IS_PYTHON), encoding="utf-8")


class BuildKernel(build_ext):
    def run(self) -> None:
        sources = [ext.sources[0] for ext in self.extensions]
        jobs = [
            subprocess.Popen([sys.executable, SCRIPT, "translate", *sources[first::JOBS]])
            for first in range(min(JOBS, len(sources)))
        ]
        if any([job.wait() for job in jobs]):  # noqa: C419  (every job is waited for)
            sys.exit("Cython could not translate the kernel")
        super().run()
        if self.inplace:
            # Python would prefer a module that lost its source, or that has the suffix of another build.
            built = {Path(self.get_ext_filename(ext.name)) for ext in self.extensions}
            for path in {*Path("mabsolve").rglob("*.so"), *Path("mabsolve").rglob("*.pyd")} - built:
                path.unlink()

    def build_extension(self, ext: Extension) -> None:
        flags = [] if self.compiler.compiler_type == "msvc" else FLAGS
        ext.extra_compile_args = [*flags, *os.environ.get("MABSOLVE_CFLAGS", "").split()]
        ext.sources = [c_file_of(Path(ext.sources[0])).as_posix()]
        super().build_extension(ext)


if __name__ == "__main__" and sys.argv[1:2] == ["translate"]:
    translate(list(map(Path, sys.argv[2:])))
elif __name__ == "__main__":
    macros = [LIMITED_API] * IS_LIMITED
    setup(
        ext_modules=[
            Extension(module_of(each), [each.as_posix()], define_macros=macros, py_limited_api=IS_LIMITED)
            for each in ([] if os.environ.get("MABSOLVE_SKIP_KERNEL") else kernel_sources())
        ],
        cmdclass={"build_ext": BuildKernel},
        options={"build_ext": {"parallel": JOBS}, "bdist_wheel": {"py_limited_api": IS_LIMITED and "cp311"}},
    )
