"""Output files, which are written whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..grammar.errors import Location, SpecError


def check_target(name: str | None, inputs: Iterable[str | None], suffixes: tuple[str, ...] = ()) -> None:
    """Refuse before the work what would fail, or destroy an input, after it."""
    if name is None:
        return
    path, where = Path(name), Location(name)
    if suffixes and path.suffix.lower() not in suffixes:
        raise SpecError("the name does not say what to write", where, f"end it in {' or '.join(suffixes)}")
    if path.is_dir() or not path.parent.is_dir():
        raise SpecError("this is a folder" if path.is_dir() else "its folder does not exist", where)
    if path.exists() and any(each and Path(each).exists() and path.samefile(each) for each in inputs):
        raise SpecError("writing this file would destroy an input", where, "choose another name")


@contextmanager
def replacing(name: str) -> Iterator[Path]:
    """A path to write, which takes the file's place if it exists when the block ends well."""
    path = Path(os.path.realpath(name))
    is_device = Path(name).exists() and not Path(name).is_file()
    draft = Path(name) if is_device else path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
    try:
        yield draft
        if not is_device and draft.exists():
            if path.exists():
                draft.chmod(path.stat().st_mode)
            draft.replace(path)
    except OSError as error:
        raise SpecError(f"cannot write this file: {error.strerror}", Location(name)) from None
    finally:
        if not is_device and draft.exists():
            draft.unlink()


def write(name: str, text: str, encoding: str = "utf-8") -> None:
    with replacing(name) as draft:
        draft.write_bytes(text.encode(encoding, "backslashreplace"))
