"""Takes an instance's sources of data (a file, an `instance` block, single values), and gives the bound instance."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..backends.registry import lookup
from ..compiler.binding.axes import one_at_a_time
from ..compiler.binding.binder import DataBinder
from ..compiler.binding.instance import Instance
from ..compiler.evaluation.environment import FUNCTIONS, Scope
from ..compiler.evaluation.evaluator import evaluate
from ..compiler.runtime.python_values import from_python
from ..compiler.runtime.values import Value
from ..formats.common.decoding import is_unicode
from ..formats.common.schema import ReadOptions
from ..grammar import syntax as ast
from ..grammar.errors import SpecError, suggest


@dataclass(frozen=True)
class Inputs:
    """`values` override the instance, which overrides the file. Each is a `Path`, an expression or a Python value.

    They also fill the instance's parameters. `parameters` are such values for those of `algorithm`.
    """

    problem: ast.Problem
    instance: ast.Instance | None = None
    path: Path | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)
    algorithm: ast.Algorithm | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)

    def check_names(self) -> None:
        known = [
            given.name
            for given in (*self.problem.all(ast.Given), *(self.algorithm.parameters if self.algorithm else ()))
        ]
        known += self.instance.parameters if self.instance else ()
        for name in self.values:
            if name not in known:
                fix = suggest(name, known) or f"the names are {', '.join(known)}"
                raise SpecError(f"`{self.problem.name}` has no given or parameter `{name}`", fix=fix)
        for name in self.instance.parameters if self.instance else ():
            if self.instance and name not in self.values:
                raise SpecError(f"the parameter `{name}` has no value", self.instance.span, f"pass --set {name}=VALUE")

    @staticmethod
    def _value(value: Any, scope: Scope) -> Value:
        if isinstance(value, Path):
            from ..formats.readers import read_plain

            value = read_plain(value, ReadOptions())
        return evaluate(value, scope) if isinstance(value, ast.Expr) else from_python(value)

    def arguments(self, scope: Scope) -> dict[str, Value]:
        """For the algorithm."""
        return {name: self._value(value, scope) for name, value in self.parameters.items()}

    def _read_given(self, binder: DataBinder, name: str, path: Path) -> None:
        """Beside a data file the flags are for that file, and for this one where it cannot be read without them."""
        if self.path is None:
            return binder.read_given(name, path, self.reading)
        unaided, aided = ReadOptions(decimal=self.reading.decimal), replace(self.reading, format=None)
        if aided.encoding and not is_unicode(path):
            unaided = replace(unaided, encoding=aided.encoding)
        aided = replace(aided, encoding=unaided.encoding)
        try:
            binder.read_given(name, path, unaided)
        except SpecError:
            if aided == unaided:
                raise
            binder.read_given(name, path, aided)

    def bind_plainly(self) -> Instance:
        """For the checker: with no columnar evaluation."""
        with one_at_a_time():
            return self.bind()[0]

    def bind(self) -> tuple[Instance, Scope]:
        """With the instance's own parameters and `let`s."""
        binder, instance = DataBinder(self.problem, lookup), self.instance
        before = set(binder.scope)
        members = instance.members if instance else ()
        parameters = instance.parameters if instance else ()
        binder.scope.update({name: self._value(self.values[name], {FUNCTIONS: lookup}) for name in parameters})
        overridden = [name for name in self.values if name in binder.givens and name not in parameters]
        elsewhere = {*overridden, *(member.name for member in members)}
        if self.path is not None:
            binder.read(self.path, self.reading, elsewhere)
        elif instance is not None:
            binder.read_named_file(instance, self.reading, elsewhere)
        for name in overridden:
            if isinstance(value := self.values[name], Path):
                self._read_given(binder, name, value)
            else:
                binder.supply(
                    name, self._value(value, binder.scope), value.span if isinstance(value, ast.Expr) else None
                )
        for member in members:
            if isinstance(member, ast.Let) or member.name not in overridden:
                binder.fill(member)
        own = {*parameters, *(set(binder.scope) - before)}
        return binder.finish(), {name: binder.scope[name] for name in own}
