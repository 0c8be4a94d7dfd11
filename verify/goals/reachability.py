"""Takes a user's function, and gives the objects that it can reach, by a search through closures and bytecode.

This finds what a symbolic number cannot notice by itself: global state, random sources, and tests of type.
"""

import dis
import importlib
import importlib.util
import sys
import sysconfig
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import CellType, CodeType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import NamedTuple

from ...backends.registry import choose

_RANDOM_MODULES = ("random.", "_random.", "secrets.", "uuid.", "time.", "datetime.", "numpy.random.")
_PACKAGE = __name__.partition(".")[0]
_LIBRARIES = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib", "platlib")]
Named = tuple[str, object]


class Global(NamedTuple):
    """A name in one of the user's modules, whether or not it has a value yet."""

    names: dict[str, object]
    name: str


class Reach:
    """`found` has the values that outlive a call, each with the name that leads to it.

    The user's own code is followed, through any module. Of a library, `mentioned` has only the names that are read.
    """

    def __init__(self, function: object) -> None:
        self._home = str(getattr(function, "__module__", None)).partition(".")[0]
        self.found: list[Named] = [(getattr(function, "__name__", "itself"), function)]
        self.mentioned: list[Named] = []
        seen = {id(function)}
        for name, value in self.found:
            for part in self._parts(name, value):
                if id(part[1]) not in seen and not isinstance(part[1], int | float | str | None):
                    seen.add(id(part[1]))
                    self.found.append(part)

    def type_test(self) -> str | None:
        """`type(x)` and `id(x)` tell a symbolic number from a rational, and give it no chance to refuse."""
        names = (name for name, _ in self.mentioned if name in ("type", "id"))
        return next(names, None) or next((name for name, x in self.found if x is type or x is id), None)

    def random_source(self) -> str | None:
        for name, value in (*self.mentioned, *self.found):
            homes = [type(value).__module__, type(getattr(value, "__self__", None)).__module__]
            homes += [value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")]
            homes += [name] if value is None else []
            if name.endswith("urandom") or any(f"{home}.".startswith(_RANDOM_MODULES) for home in homes):
                return name
        return None

    def calls_choose(self) -> bool:
        return any(value is choose or name == f"{_PACKAGE}.choose" for name, value in (*self.mentioned, *self.found))

    def files(self) -> set[Path]:
        """Of the user's modules."""
        modules = (value.names for _, value in self.found if isinstance(value, Global))
        functions = (value.__globals__ for _, value in self.found if isinstance(value, FunctionType))
        own = (names for names in (*modules, *functions) if self.is_users(names.get("__name__")))
        return {Path(names["__file__"]) for names in own if names.get("__file__")}

    def is_users(self, module: object) -> bool:
        top = str(module).partition(".")[0]
        return top != _PACKAGE and (top == self._home or not _is_library(top))

    def _parts(self, name: str, value: object) -> Iterator[Named]:
        parts: list[object] = []
        if isinstance(value, Global):
            parts = [value.names.get(value.name)]
        elif isinstance(value, CellType):
            with suppress(ValueError):  # It is empty.
                parts = [value.cell_contents]
        elif isinstance(value, FunctionType):
            yield from self._of_function(value)
        elif isinstance(value, type):
            parts = [*vars(value).values(), *value.__bases__] if self.is_users(value.__module__) else []
        elif not isinstance(value, ModuleType) and type(value).__module__ != "logging":
            parts = _contents(value)
        yield from ((name, part) for part in parts)

    def _of_function(self, function: FunctionType) -> Iterator[Named]:
        if not self.is_users(function.__globals__.get("__name__")):
            if hasattr(function, "__wrapped__"):
                yield function.__name__, function.__wrapped__
            return
        code, defaults = function.__code__, function.__defaults__ or ()
        yield from zip(code.co_freevars, function.__closure__ or ())
        yield from zip(reversed(code.co_varnames[: code.co_argcount]), reversed(defaults))
        yield from (function.__kwdefaults__ or {}).items()
        yield function.__name__, vars(function)
        cells = (x for cell in function.__closure__ or () for _, x in self._parts("", cell))
        yield from self._of_code(function, [x for x in (*defaults, *cells) if isinstance(x, ModuleType)])

    def _of_code(self, function: FunctionType, modules: list[ModuleType]) -> Iterator[Named]:
        """The globals that the bytecode reads, and each attribute that it names of each module that it can see."""
        codes = [function.__code__]
        for each in codes:
            codes += [constant for constant in each.co_consts if isinstance(constant, CodeType)]
        attributes = dict.fromkeys(name for each in codes for name in each.co_names)
        for step in (step for each in codes for step in dis.get_instructions(each)):
            name = step.argval
            if step.opname.endswith("_GLOBAL") or step.opname == "LOAD_NAME":
                yield name, Global(function.__globals__, name)
                value = function.__globals__.get(name)
                modules += [value] if isinstance(value, ModuleType) else []
                self.mentioned += [(name, None)] if name in ("type", "id") else []
            elif step.opname == "IMPORT_NAME":
                self.mentioned += [(name, None), *((f"{name}.{attribute}", None) for attribute in attributes)]
                modules += self._imported(name, function.__globals__.get("__package__"))
        for module in modules:
            for attribute in attributes:
                label, value = f"{module.__name__}.{attribute}", vars(module).get(attribute)
                if self.is_users(module.__name__):
                    yield label, Global(vars(module), attribute)
                else:
                    self.mentioned.append((label, value))
                modules += [value] if isinstance(value, ModuleType) and value not in modules else []

    def _imported(self, name: str, package: str | None) -> Iterator[ModuleType]:
        """The user's modules that an import inside a function may mean."""
        for each in (name, name.partition(".")[0], *([f"{package}.{name}".rstrip(".")] if package else [])):
            if each and self.is_users(each):
                with suppress(Exception):  # The call will report it.
                    yield importlib.import_module(each)


def _contents(value: object) -> list[object]:
    if isinstance(value, MethodType):
        return [value.__self__, value.__func__]
    parts = [type(value), getattr(value, "__dict__", None), *(slot_value(value, slot) for slot in slots_of(value))]
    if isinstance(value, dict):
        parts += [*value, *value.values(), getattr(value, "default_factory", None)]
    elif isinstance(value, list | tuple | set | frozenset | deque):
        parts += value
    elif isinstance(value, partial):
        parts += [value.func, value.args, value.keywords]
    elif isinstance(value, staticmethod | classmethod | property):
        parts.append(value.fget if isinstance(value, property) else value.__func__)
    elif callable(value):
        parts.append(getattr(value, "__self__", None))  # Such as a list's `pop`.
    return parts


def slots_of(value: object) -> list[MemberDescriptorType]:
    kinds = [kind for kind in type(value).__mro__ if "__slots__" in vars(kind)]
    return [slot for kind in kinds for slot in vars(kind).values() if isinstance(slot, MemberDescriptorType)]


def slot_value(value: object, slot: MemberDescriptorType) -> object:
    try:
        return slot.__get__(value)
    except AttributeError:
        return None


@cache
def _is_library(name: str) -> bool:
    if name in sys.stdlib_module_names:
        return True
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return False
    file = Path(spec.origin or "").resolve() if spec else Path()
    return "site-packages" in file.parts or any(map(file.is_relative_to, _LIBRARIES))
