"""Takes a spec's file or text, and gives a `Program`: it and all that it uses, parsed, linked and type-checked."""

import os
from collections import Counter
from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ..formats.common.decoding import read_text
from ..grammar import syntax as s
from ..grammar.errors import LimitError, Source, Span, SpecError, suggest
from ..grammar.limits import enforce
from ..grammar.parser import parse
from ..grammar.soft_keywords import declared_algorithms, used_files
from ..grammar.tokens import source_of
from .public_functions import LIBRARY as LIBRARY
from .public_functions import file_of
from .typecheck.declarations import Checker
from .typecheck.linker import Linker
from .typecheck.static_scope import Findings
from .typecheck.symbol_table import D, Declared, place_of

if TYPE_CHECKING:
    from .runtime.values import Value


class Program:
    """The declarations that a file can see, by name, and its own statements.

    A name that two used files declare is no key: each declaration stands under `NAME (file:line)` instead.
    """

    def __init__(self, file: s.File, declared: Declared) -> None:
        self.file = file
        self.declared = declared
        self.own = declared.own
        self.statements = tuple(item for item in file.items if isinstance(item, s.Statement))
        self.problems = _by_name(declared.all(s.Problem))
        self.instances = _by_name(declared.all(s.Instance))
        self.families = _by_name(declared.all(s.Family))

    def algorithms(self, problem: s.Problem) -> dict[str, s.Algorithm]:
        return _by_name([each for each in self.declared.all(s.Algorithm) if each.problem.target is problem])

    def instances_of(self, problem: s.Problem) -> dict[str, s.Instance]:
        return _by_name([each for each in self.instances.values() if each.problem.target is problem])


def _by_name(declarations: Sequence[D]) -> dict[str, D]:
    counts = Counter(each.name for each in declarations)
    return {each.name if counts[each.name] == 1 else f"{each.name} ({place_of(each)})": each for each in declarations}


def load_file(path: str | os.PathLike[str], functions: Container[str] = ()) -> Program:
    """`functions` holds the names of the registered Python functions."""
    return _Loader(functions).load(_parse_file(Path(path)))


def load_text(
    text: str, name: str = "<text>", functions: Container[str] = (), directory: str | os.PathLike[str] | None = None
) -> Program:
    """Paths in the text are relative to `directory`, else to the working directory."""
    return _Loader(functions).load(_parse_text(text, name, directory))


def analyse(
    text: str, name: str, functions: Container[str] = (), directory: Path | None = None
) -> tuple[Program, Findings]:
    """For editors: load as much as possible, and list the faults. Only a syntax error is raised.

    A call of an unknown function is no error here, as a plugin may bring it.
    """
    findings = Findings()
    program = _Loader(functions, forgiving=True).load(_parse_text(text, name, directory), findings)
    return program, findings


def load_library(name: str, functions: Container[str] = ()) -> Program:
    return load_file(_library_path(name), functions)


def public_function(name: str, functions: Container[str]) -> s.Function | None:
    """The library's `function` of this name, if it is one of those that need no `use`."""
    return _Loader(functions).public_function(name)


def is_rival(algorithm: s.Algorithm) -> bool:
    """Whether it is one of the weaker algorithms with which the library shows that its checks can fail."""
    return algorithm.name.startswith("rival_") and in_library(algorithm.span.source)


def library_names() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.spec"))


def used_path(use: s.Use) -> Path:
    """The file that a `use` names."""
    if not use.is_file:
        return _library_path(use.name, use)
    user = use.span.source.path
    return Path(use.name) if user is None else user.parent / use.name


def _library_path(name: str, use: s.Use | None = None) -> Path:
    names = library_names()
    if name not in names:
        fix = suggest(name, names) or "`approxspec list` shows the library; the name of a file goes in quotes"
        raise SpecError(f"the library has no problem `{name}`", use.span if use else None, fix)
    return LIBRARY / f"{name}.spec"


def in_library(source: Source) -> bool:
    return source.path is not None and _identity(source.path).is_relative_to(LIBRARY)


def _identity(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _parse_file(path: Path) -> s.File:
    return _parse(read_text(path), str(path), path)


def _parse_text(text: str, name: str, directory: str | os.PathLike[str] | None) -> s.File:
    return _parse(text, name, None if directory is None else Path(directory) / (Path(name).name or "<text>"))


def _parse(text: str, name: str, path: Path | None) -> s.File:
    return parse(text, name, path, _imported_algorithms(source_of(text, name, path)))


def _imported_algorithms(source: Source) -> set[str]:
    """The algorithms of the files that a text uses, directly or not. Loading reports a file that cannot be read."""
    names: set[str] = set()
    seen: set[Path] = set()
    waiting = [source]
    while waiting:
        user = waiting.pop()
        for name in used_files(user):
            path = Path(name) if user.path is None else user.path.parent / name
            if os.path.isfile(path) and _identity(path) not in seen:
                seen.add(_identity(path))
                with suppress(SpecError):
                    waiting.append(source_of(read_text(path), name, path))
                    names |= declared_algorithms(waiting[-1])
    return names


class _CompiledOnCall:
    """Stands for a file's function, so that loading a file imports neither the code generator nor numpy."""

    def __init__(self, node: s.Function) -> None:
        self._node = node

    def __reduce__(self) -> tuple[type["_CompiledOnCall"], tuple[s.Function]]:
        return _CompiledOnCall, (self._node,)

    @cached_property
    def _compiled(self) -> Callable[..., "Value"]:
        from .codegen.units import FileFunction

        return FileFunction(self._node)

    def __call__(self, python_functions: object, *arguments: "Value") -> "Value":
        return self._compiled(python_functions, *arguments)


class _Loader:
    """Loads each file once, so that two routes to a declaration reach the same one."""

    def __init__(self, functions: Container[str], forgiving: bool = False) -> None:
        self._checker = Checker(functions)
        self._forgiving = forgiving
        self._library = library_names()
        self._loaded: dict[Path, Program] = {}
        self._open: list[Path | None] = []

    def load(self, file: s.File, report: Findings | None = None) -> Program:
        """Faults go into `report` if there is one; else the first is raised."""
        findings = report or Findings()
        declared = Declared()
        linker = Linker(file, declared, self._library, in_library, self.public_function)
        self._open.append(file.source.path and _identity(file.source.path))
        try:
            for item in file.items:
                self._take(item, declared, linker, findings)
                if self._forgiving:
                    findings.errors = [error for error in findings.errors if error not in findings.unknown_functions]
                if findings.errors and report is None:
                    raise findings.errors[0]
        finally:
            self._open.pop()
        return Program(file, declared)

    def _take(
        self, item: s.Use | s.Declaration | s.Statement, declared: Declared, linker: Linker, findings: Findings
    ) -> None:
        try:
            if isinstance(item, s.Use):
                declared.include(self._used(item).declared)
                return
            linker.link(item)
            self._checker.check(item, findings, linker)
            if isinstance(item, s.Function):
                item.linked = _CompiledOnCall(item)
            if isinstance(item, s.Declaration):
                declared.add(item)
        except SpecError as error:
            findings.errors.append(error)
            if isinstance(item, s.Use):
                findings.failed_uses[error] = item
        except RecursionError:
            findings.errors.append(LimitError("this is nested too deeply", item.span, "name its parts with `let`"))

    def _used(self, use: s.Use) -> Program:
        path = used_path(use)
        if not os.path.isfile(path):
            raise SpecError(f"there is no file {use.span.text[3:].strip()}", use.span, self._fix_for(use, path))
        return self._once(path, use.span)

    def public_function(self, name: str, call: Span | None = None) -> s.Function | None:
        path = file_of(name)
        return self._once(path, call).declared.named(s.Function, name)[0] if path else None

    def _once(self, path: Path, span: Span | None) -> Program:
        identity = _identity(path)
        if identity in self._open:
            circle = [each.name for each in (*self._open[self._open.index(identity) :], identity) if each]
            fix = "move what the files share into one that uses none of them"
            raise SpecError(f"`use` goes round in a circle: {' -> '.join(circle)}", span, fix)
        if identity not in self._loaded:
            enforce("nesting", len(self._open), span)
            self._loaded[identity] = self.load(_parse_file(path))
        return self._loaded[identity]

    def _fix_for(self, use: s.Use, path: Path) -> str:
        if use.name in self._library:
            return f"for the library's problem, write `use {use.name}` without quotes"
        neighbours = [each.name for each in path.parent.glob("*.spec")] if os.path.isdir(path.parent) else []
        return suggest(path.name, neighbours) or "the path is relative to the file that holds this `use`"
