"""From a file to its text: compression and encoding are told from the content, never from the name."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from typing import IO

from mabsolve.model import InputError, UnsupportedError, limits

CHUNK = 2**18
"""Work is done in pieces of this size, so that signal handlers get to run in between."""

_MAX_LZMA_MEMORY = 2**28
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_BY_ZERO_BYTES = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
_DECLARED_CODE_PAGE = (
    rb"""\s*<\?xml[^>]*encoding\s*=\s*["']((?:iso-8859|windows|cp9|gb|big5|shift|euc|koi8)[\w-]*)"""
)
_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}


def source_name(path: str | os.PathLike[str]) -> str:
    """Return how messages call a path."""
    name = os.fspath(path)
    return "<stdin>" if name == "-" else name if name.isprintable() else repr(name)


def quoted(text: str) -> str:
    """Return a piece of input as it may stand in a one-line message."""
    text = " ".join(text.lstrip()[:200].split())
    return repr(text if len(text) <= 60 else text[:60] + "...")


def load_text(path: str | os.PathLike[str]) -> list[str]:
    """Return the text of a file, or of standard input for "-", as a list of pieces."""
    name = source_name(path)
    if os.fspath(path) == "-":
        chunks = _collect(_chunks(sys.stdin.buffer), name)
    else:
        with open(path, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size, name)
            chunks = _collect(_chunks(file), name)
    if not chunks:
        return []
    return _decode(_decompress(chunks, name), name)


def _chunks(file: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    return iter(lambda: file.read(CHUNK), b"")


def _check_size(size: int, name: str) -> None:
    if size > limits.MAX_BYTES:
        raise UnsupportedError(f"{name}: the text is larger than the limit of {limits.MAX_BYTES >> 20} MiB")


def _collect(chunks: Iterator[bytes], name: str) -> list[bytes]:
    collected, size = [], 0
    for chunk in chunks:
        size += len(chunk)
        _check_size(size, name)
        collected.append(chunk)
    return collected


def _decompress(chunks: list[bytes], name: str) -> list[bytes]:
    head = chunks[0]
    if head[:4] in _ARCHIVES:
        raise UnsupportedError(f"{name}: {_ARCHIVES[head[:4]]} archives are not supported: unpack it first")
    if head.startswith(b"\x1f\x8b"):
        import gzip

        stream = _chunks(gzip.GzipFile(fileobj=io.BytesIO(b"".join(chunks))))
    elif head.startswith(b"BZh"):
        import bz2

        stream = _chunks(bz2.BZ2File(io.BytesIO(b"".join(chunks))))
    elif head.startswith((b"\xfd7zXZ\x00", b"\x5d\x00")):
        stream = _lzma_chunks(chunks)
    else:
        return chunks
    try:
        return _collect(stream, name)
    except EOFError:
        raise InputError(f"{name}: the compressed file is truncated") from None
    except (OSError, zlib.error) as error:
        if getattr(error, "errno", None) is not None or isinstance(error, TimeoutError):
            raise
        raise InputError(f"{name}: cannot decompress the file: {error}") from None


def _lzma_chunks(chunks: list[bytes]) -> Iterator[bytes]:
    """Unlike lzma.open, bound the memory that a header can ask for."""
    import lzma

    decompressor = lzma.LZMADecompressor(memlimit=_MAX_LZMA_MEMORY)
    try:
        for data in chunks:
            while data or not (decompressor.eof or decompressor.needs_input):
                if decompressor.eof:
                    data = data.lstrip(b"\0")  # Streams may follow each other, with padding in between.
                    if not data:
                        break
                    decompressor = lzma.LZMADecompressor(memlimit=_MAX_LZMA_MEMORY)
                if plain := decompressor.decompress(data, CHUNK):
                    yield plain
                data = decompressor.unused_data
    except lzma.LZMAError as error:
        raise OSError(str(error)) from None
    if not decompressor.eof:
        raise EOFError


def _encodings(head: bytes) -> list[str]:
    """Return the encodings to try, in order.

    Latin-1 is a safe last resort: all syntax is ASCII, so at worst a name is spelled oddly.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return [encoding]
    if wide := _BY_ZERO_BYTES.get("".join("x" if byte else "0" for byte in head[:4])):
        return [wide]
    declared = re.match(_DECLARED_CODE_PAGE, head[:200], re.I)
    return [*([declared[1].decode()] if declared else []), "utf-8", "latin-1"]


def _decode(chunks: list[bytes], name: str) -> list[str]:
    if not chunks:
        return []
    chunks[:4] = [b"".join(chunks[:4])]  # A decompressor may hand over the first bytes on their own.
    encodings = _encodings(chunks[0])
    chunks[0] = chunks[0].removeprefix(codecs.BOM_UTF8)
    for encoding in encodings:
        try:
            pieces = list(codecs.iterdecode(chunks, encoding))
        except (UnicodeError, LookupError):
            continue
        if pieces:
            pieces[0] = pieces[0].lstrip("\ufeff")
            pieces[-1] = pieces[-1].rstrip("\x1a\0")  # End-of-file padding of old editors and transfers.
        return pieces
    raise InputError(f"{name}: the file begins as {encodings[0].upper()} text, but is truncated or damaged")
