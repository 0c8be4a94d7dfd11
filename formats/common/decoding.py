"""A file's bytes and text, however it was packed and encoded."""

import codecs
import importlib
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ...grammar.errors import Location, SpecError
from ...grammar.limits import enforce

_CHUNK = 1 << 20
# UTF-32's marks come first, as one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# A letter in UTF-8, or a word of another script. As Windows-1252, either would become another label.
_NOT_WESTERN = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}|([\x80-\xff])(?!\1{4})[\x80-\xff]{4}")
_PACKINGS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\0"}  # By the module that reads each.
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a file, with `\\n` for every kind of line end."""
    return decode(read_bytes(path), str(path), encoding)


def read_bytes(path: Path) -> bytes:
    """The content of a file, unpacked if it is in gzip, bzip2 or xz."""
    where = Location(str(path))
    try:
        if path.is_dir():
            raise SpecError("this is a folder, not a file", where)
        enforce("bytes", path.stat().st_size, where)
        with path.open("rb") as file:
            head = file.peek(10)
            packing = next((name for name, mark in _PACKINGS.items() if re.match(mark, head)), None)
            return _unpacked(file, packing, where) if packing else b"".join(_chunks(file, where))
    except FileNotFoundError:
        raise SpecError("there is no such file", where) from None
    except (OSError, ValueError) as error:
        raise SpecError(f"cannot read the file: {getattr(error, 'strerror', None) or error}", where) from None


def _unpacked(file: IO[bytes], packing: str, where: Location) -> bytes:
    module = importlib.import_module(packing)
    try:
        if file.seekable():
            # A dry run, so that a refusal never holds the unpacked data in memory.
            for _ in _chunks(module.open(file), where):
                pass
            file.seek(0)
        return b"".join(_chunks(module.open(file), where))
    except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError)):
        raise SpecError(f"the {packing} file is truncated or damaged", where) from None


def _chunks(file: IO[bytes], where: Location) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        enforce("bytes", size, where)
        yield chunk


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text in the given encoding; else in the one marked; else in UTF-8; else in Windows-1252."""
    stated = encoding or _marked_encoding(data)
    try:
        text = data.decode(stated) if stated else _decode_unmarked(data, name)
    except LookupError:
        raise SpecError(f"there is no encoding `{encoding}`", Location(name), "try utf-8 or cp1252") from None
    except UnicodeError as error:
        where = Location(name, data.count(b"\n", 0, getattr(error, "start", 0)) + 1)
        cause = f"the file is not {stated or 'UTF-8 or Windows-1252'} text"
        raise SpecError(cause, where, "name its encoding with --encoding") from None
    if "\0" in text:
        raise _binary(name, text.count("\n", 0, text.index("\0")) + 1)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def is_unicode(path: Path) -> bool:
    """Whether the file shows its own encoding."""
    data = read_bytes(path)
    return _marked_encoding(data) is not None or data.decode(errors="ignore").encode() == data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin letter and digit.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(data: bytes, name: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        head = data[:4096]
        if len(head.translate(None, _CONTROLS)) < len(head):
            raise _binary(name, 1) from None
        if foreign := _NOT_WESTERN.search(data):
            raise UnicodeDecodeError("cp1252", data, foreign.start(), foreign.end(), "unlikely letters") from None
        return data.decode("cp1252")


def _binary(name: str, line: int) -> SpecError:
    return SpecError("this is a binary file, not text", Location(name, line), "unpack it, or save it as text")
