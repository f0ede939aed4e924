"""Writing a problem to a file, without harm to one that is already there."""

import os
import sys
from pathlib import Path

from mabsolve._support.garbage import no_garbage_collection
from mabsolve.formats.source import source_name
from mabsolve.model import InputError, Problem, UnsupportedError


def write(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Write a problem as XCSP3, compressed if the path ends in .gz, .xz, .lzma or .bz2.

    "-" is standard output. A file is replaced whole or not at all.
    """
    from mabsolve.formats.xcsp3_writer.instance import xcsp3_lines

    if not isinstance(problem, Problem):
        raise TypeError(f"write: expected a Problem and then a path, got a {type(problem).__name__} first")
    target, name = Path(path), source_name(path)
    if target.suffix.lower() in (".zip", ".zst", ".7z"):
        raise UnsupportedError(f"{name}: {target.suffix} is not supported: use .gz, .xz, .lzma or .bz2")
    if target.is_dir():
        raise InputError(f"{name}: this is a folder")
    if not target.resolve().parent.is_dir():
        raise InputError(f"{name}: its folder does not exist")
    with no_garbage_collection():
        text = "\n".join([*xcsp3_lines(problem), ""])
    # Notes and comments are all that may hold other characters.
    data = text.encode("ascii", "xmlcharrefreplace")
    if os.fspath(path) == "-":
        sys.stdout.write(data.decode())
    else:
        replace_file(target, _compressed(data, target.suffix.lower()))


def _compressed(data: bytes, suffix: str) -> bytes:
    if suffix == ".gz":
        import gzip

        return gzip.compress(data, mtime=0)
    if suffix == ".bz2":
        import bz2

        return bz2.compress(data)
    if suffix in (".xz", ".lzma"):
        import lzma

        return lzma.compress(data, lzma.FORMAT_XZ if suffix == ".xz" else lzma.FORMAT_ALONE)
    return data


def replace_file(target: Path, data: bytes) -> None:
    """Replace it whole or not at all."""
    if target.exists() and not target.is_file():  # A pipe or a device.
        target.write_bytes(data)
        return
    real = target.resolve()
    draft = real.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        draft.write_bytes(data)
        if real.exists():
            draft.chmod(real.stat().st_mode)
        draft.replace(real)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(target)) from None
    finally:
        draft.unlink(missing_ok=True)
