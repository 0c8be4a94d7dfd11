"""Takes a declaration or a statement, and points each of its references at the declaration that it names."""

from collections.abc import Callable, Container, Sequence
from typing import Any

from ...grammar import syntax as s
from ...grammar.errors import Source, Span, SpecError, suggest
from ...grammar.syntax_hints import hint_at
from .signatures import BUILTINS, STEPS
from .symbol_table import D, Declared, place_of, word_for


def article(word: str) -> str:
    return f"{'an' if word[0] in 'aeiou' else 'a'} {word}"


class Linker:
    def __init__(
        self,
        file: s.File,
        declared: Declared,
        library: Container[str],
        in_library: Callable[[Source], bool],
        public_function: Callable[[str, Span], s.Function | None],
    ) -> None:
        self._file = file
        self._declared = declared
        self._library = library
        self._in_library = in_library
        self._public_function = public_function

    def function(self, call: s.Call, is_python: bool) -> s.Function | None:
        """The function of a file that a call names. The library's hide no built-in, nor a user's Python."""
        name, ref = call.function, s.Ref[s.Function](call.span, call.function)
        found = self._declared.named(s.Function, name)
        if name in BUILTINS or (is_python and not self._in_library(self._file.source)):
            found = [each for each in found if each in self._file.items or not self._in_library(each.span.source)]
        elif not found and not is_python:
            if self._declared_later(ref, s.Function):
                raise self._missing(ref, s.Function, ())
            found = list(filter(None, [self._public_function(name, call.span)]))
        if found:
            self._choose(ref, found)
        return ref.target if found else None

    def link(self, item: s.Declaration | s.Statement) -> None:
        for node in item.walk():
            if isinstance(node, s.UseLemma):
                self._by_name(node.call, s.Lemma)
        if isinstance(item, s.Instance | s.Family | s.Algorithm):
            self._by_name(item.problem, s.Problem)
        if isinstance(item, s.Algorithm):
            self._steps(item.steps, item.problem.target)
        elif isinstance(item, s.Reduction):
            self._by_name(item.source, s.Problem)
            self._by_name(item.target, s.Problem)
        elif isinstance(item, s.Solve):
            self._with_algorithm(item.instance, s.Instance, item.algorithm)
        elif isinstance(item, s.Worst):
            self._with_algorithm(item.family, s.Family, item.algorithm)
        elif isinstance(item, s.Verify):
            self._verify(item)

    def _steps(self, steps: Sequence[s.Node], problem: s.Problem) -> None:
        for step in s.steps_within(steps):
            if isinstance(step, s.BestOf):
                for part in step.parts:
                    self._algorithm(part, problem)
            elif isinstance(step, s.Invoke):
                self._invoke(step, problem)

    def _invoke(self, step: s.Invoke, problem: s.Problem) -> None:
        call = step.call
        if call.name not in STEPS:
            self._algorithm(call, problem, also=list(STEPS))
            return
        named = self._declared.named(s.Algorithm, call.name, problem)
        if hiding := [algorithm for algorithm in named if not self._in_library(algorithm.span.source)]:
            self._choose(call, hiding)
        elif STEPS[call.name].takes_problem:
            value = next((argument.value for argument in call.arguments if argument.name is None), None)
            if isinstance(value, s.Name):
                step.other = s.Ref(value.span, value.id)
                self._by_name(step.other, s.Problem)

    def _verify(self, statement: s.Verify) -> None:
        subject, family = statement.subject, statement.family
        if family is None:
            assert subject is not None
            self._lemma(subject)
        elif subject is None:
            self._by_name(family, s.Family)
            known = self._declared.all(s.Algorithm)
            statement.linked = tuple(each for each in known if each.problem.target is family.target.problem.target)
        else:
            self._by_name(family, s.Family, lambda found: bool(self._subjects(statement, found.problem.target)))
            self._subject(statement, subject, family)

    def _lemma(self, subject: s.Ref[Any]) -> None:
        if not self._declared.named(s.Lemma, subject.name):
            for found in self._declared:
                if found.name == subject.name and isinstance(found, s.Algorithm | s.Reduction):
                    cause = f"{article(word_for(found))} is verified on a family, and none is named"
                    raise SpecError(cause, subject.span, f"write `verify {subject.name} on FAMILY`")
        self._by_name(subject, s.Lemma)

    def _subjects(self, statement: s.Verify, problem: s.Problem) -> list[s.Algorithm | s.Reduction]:
        """What the subject could mean on a family of this problem."""
        assert statement.subject is not None
        name = statement.subject.name
        algorithms = [] if statement.algorithm else self._declared.named(s.Algorithm, name, problem)
        return [*algorithms, *(r for r in self._declared.named(s.Reduction, name) if r.source.target is problem)]

    def _subject(self, statement: s.Verify, subject: s.Ref[Any], family: s.Ref[s.Family]) -> None:
        problem = family.target.problem.target
        if found := self._subjects(statement, problem):
            self._choose(subject, [each for each in found if each.span.source is self._file.source] or found)
        elif reductions := self._declared.named(s.Reduction, subject.name):
            cause = f"`{subject.name}` starts from {self._mismatch(reductions[0].source.target, problem)}"
            raise SpecError(cause, subject.span, "verify a reduction on a family of its source")
        elif statement.algorithm is not None:
            raise self._missing(subject, s.Reduction, [each.name for each in self._declared.all(s.Reduction)])
        else:
            self._algorithm(subject, problem, also=[each.name for each in self._declared.all(s.Reduction)])
        if statement.algorithm is not None:
            self._algorithm(statement.algorithm, subject.target.target.target)

    def _with_algorithm(
        self, data: s.Ref[Any], kind: type[s.Instance] | type[s.Family], algorithm: s.Ref[s.Algorithm] | None
    ) -> None:
        if algorithm is None:
            self._by_name(data, kind)
            return

        def has_algorithm(found: Any) -> bool:
            return bool(self._declared.named(s.Algorithm, algorithm.name, found.problem.target))

        self._by_name(data, kind, has_algorithm)
        self._algorithm(algorithm, data.target.problem.target)

    def _algorithm(self, ref: s.Ref[Any], problem: s.Problem, also: Sequence[str] = ()) -> None:
        if found := self._declared.named(s.Algorithm, ref.name, problem):
            self._choose(ref, found)
            return
        algorithms = self._declared.all(s.Algorithm)
        names = [each.name for each in algorithms if each.problem.target is problem]
        other = next((each for each in algorithms if each.name == ref.name), None)
        if other is not None and self._declared_later(ref, s.Algorithm) is None:
            cause = f"`{ref.name}` is an algorithm for {self._mismatch(other.problem.target, problem)}"
            listed = ", ".join(f"`{name}`" for name in names)
            raise SpecError(cause, ref.span, f"{problem.name} has {listed}" if names else None)
        raise self._missing(ref, s.Algorithm, [*names, *also])

    @staticmethod
    def _mismatch(actual: s.Problem, wanted: s.Problem) -> str:
        if actual.name != wanted.name:
            return f"{actual.name}, not {wanted.name}"
        return f"the {actual.name} of {place_of(actual)}, not the one of {place_of(wanted)}"

    def _by_name(self, ref: s.Ref[Any], kind: type[D], suits: Callable[[D], bool] = bool) -> None:
        found = self._declared.named(kind, ref.name)
        if not found:
            raise self._missing(ref, kind, [each.name for each in self._declared.all(kind)])
        self._choose(ref, [each for each in found if suits(each)] or found)

    @staticmethod
    def _choose(ref: s.Ref[Any], found: Sequence[s.Declaration]) -> None:
        if len(found) > 1:
            meanings = " or ".join(f"the {word_for(each)} of {place_of(each)}" for each in found)
            fix = "rename one, use only one of the files, or declare your own"
            raise SpecError(f"`{ref.name}` is ambiguous: it could mean {meanings}", ref.span, fix)
        ref.linked = found[0]

    def _declared_later(self, ref: s.Ref[Any], kind: type[D]) -> D | None:
        later = (item for item in self._file.items if item.span.end > ref.span.start)
        return next((item for item in later if isinstance(item, kind) and item.name == ref.name), None)

    def _missing(self, ref: s.Ref[Any], kind: type[D], known: Sequence[str]) -> SpecError:
        word = kind.__name__.lower()
        if (later := self._declared_later(ref, kind)) is not None:
            if later.span.start <= ref.span.start and kind is s.Lemma:
                return SpecError(f"`{ref.name}` cannot use itself", ref.span, "write `induction on SET`")
            if later.span.start <= ref.span.start:
                return SpecError(f"`{ref.name}` cannot run itself", ref.span, "repeat steps with `while`")
            cause = f"`{ref.name}` is used before it is declared, on line {later.span.location.line}"
            return SpecError(cause, ref.span, f"move that {word} up")
        if kind is s.Problem and ref.name in self._library:
            return SpecError(f"there is no problem `{ref.name}` here", ref.span, f"add `use {ref.name}` before this")
        for other in self._declared:
            if other.name == ref.name:
                data = isinstance(other, s.Problem) and kind in (s.Instance, s.Family)
                fix = f"declare one, as in `{word} small: {ref.name} {{ … }}`" if data else None
                return SpecError(f"`{ref.name}` is {article(word_for(other))}, not {article(word)}", ref.span, fix)
        return SpecError(f"there is no {word} `{ref.name}`", ref.span, hint_at(ref.span) or suggest(ref.name, known))
