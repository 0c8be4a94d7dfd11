"""What a user's function reads that symbolic numbers cannot notice by themselves."""

import dis
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType

_CHANCE = ("random", "_random", "secrets", "uuid", "time", "numpy.random")


def type_test(function: object) -> str | None:
    """`type(x)` and `id(x)` tell a symbolic number from a rational, and give it no chance to refuse."""
    return next((name for name, _ in _read(function, set()) if name in ("type", "id")), None)


def source_of_chance(function: object) -> str | None:
    for name, value in _read(function, set()):
        owner = getattr(value, "__self__", None)
        homes = [getattr(value, "__module__", None), type(value).__module__, type(owner).__module__]
        homes += [value.__name__] if isinstance(value, ModuleType) else [name] if value is _IMPORTED else []
        if name.endswith("urandom") or any(f"{home}.".startswith(f"{each}.") for home in homes for each in _CHANCE):
            return name
    return None


_IMPORTED = object()


def _read(function: object, seen: set[object]) -> Iterator[tuple[str, object]]:
    """The outer names, with their values, that the function reads, and those of its own module that it names."""
    while hasattr(function, "__wrapped__"):
        function = function.__wrapped__
    if not isinstance(function, FunctionType) or function in seen:
        return
    seen.add(function)
    cells = zip(function.__code__.co_freevars, function.__closure__ or ())
    found = [(name, cell.cell_contents) for name, cell in cells] + [
        ("a default", x) for x in function.__defaults__ or ()
    ]
    codes = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        module: tuple[str, object] = ("", None)
        for each in dis.get_instructions(code):
            if each.opname in ("LOAD_GLOBAL", "IMPORT_NAME"):
                value = function.__globals__.get(each.argval) if each.opname == "LOAD_GLOBAL" else _IMPORTED
                found.append(module := (each.argval, value))
            elif each.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(module[1], ModuleType):
                found.append(module := (f"{module[0]}.{each.argval}", getattr(module[1], each.argval, None)))
            else:
                module = ("", None)
    for name, value in found:
        yield name, value
        if getattr(value, "__module__", None) == function.__module__:
            for member in vars(value).values() if isinstance(value, type) else (value,):
                yield from _read(member, seen)
