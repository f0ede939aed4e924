"""Compile the kernel for another system with Zig, after `make wheel`: cross_compile.py PLATFORM...

Platforms have conda's names. Each one's Python goes to build/pythons, and a wheel to build/cross. Such a
wheel is for trials: cibuildwheel makes the ones for users, with each system's own compiler.
"""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from runpy import run_path
from typing import NamedTuple

SETUP = run_path("setup.py")


class Target(NamedTuple):
    triple: str
    tag: str
    suffix: str
    options: list[str]
    """`{}` stands for the folder of its Python."""


_MACOS = ["-I{}/include/python3.11", "-undefined", "dynamic_lookup"]
TARGETS = {
    "win-64": Target(
        "x86_64-windows-gnu", "win_amd64", ".pyd", ["-I{}/include", "-DMS_WIN64", "{}/libs/python3.lib"]
    ),
    "osx-arm64": Target("aarch64-macos.11.0", "macosx_11_0_arm64", ".abi3.so", _MACOS),
}


def run(*words: object) -> None:
    subprocess.run(list(map(str, words)), check=True)


def cross_compile(platform: str) -> None:
    target, python, folder = TARGETS[platform], Path("build/pythons", platform), Path("build/cross", platform)
    if not python.exists():
        place = "--prefix", python.absolute(), "--platform", platform
        run("micromamba", "create", "--quiet", "--yes", *place, "--channel", "conda-forge", "python=3.11")
    shutil.rmtree(folder, ignore_errors=True)
    run(sys.executable, "-m", "wheel", "unpack", *Path("dist").glob("*manylinux*.whl"), "--dest", folder)
    (unpacked,) = folder.iterdir()

    def compile_module(source: Path) -> None:
        (unpacked / source.with_suffix(".abi3.so")).unlink()
        module = unpacked / source.with_suffix(target.suffix)
        zig = sys.executable, "-m", "ziglang", "cc", "-target", target.triple, "-shared", "-s", "-fwrapv"
        flags = *SETUP["FLAGS"], "-D{}={}".format(*SETUP["LIMITED_API"])
        options = [option.format(python) for option in target.options]
        run(*zig, *flags, SETUP["c_file_of"](source), *options, "-o", module)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_module, SETUP["kernel_sources"]()))
    for import_library in unpacked.rglob("*.lib"):
        import_library.unlink()
    run(sys.executable, "-m", "wheel", "pack", unpacked, "--dest-dir", folder)
    run(
        sys.executable, "-m", "wheel", "tags", "--remove", "--platform-tag", target.tag, *folder.glob("*.whl")
    )


if __name__ == "__main__":
    for name in sys.argv[1:]:
        cross_compile(name)
