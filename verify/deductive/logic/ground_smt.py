"""Closed formulas as quantifier-free SMT-LIB, and a Z3 session that reads it.

A quantified formula becomes a Boolean constant. Any other binder becomes an uninterpreted function of its closed
subterms. A product of unknowns becomes a constant, whose definition is asserted only on request. Each of these forgets
something, and so keeps every model: `unsat` carries over to the original.
"""

import re
from collections.abc import Iterable, Sequence
from enum import Enum
from fractions import Fraction
from typing import TypeVar

import z3

from .logic_terms import BOOL, INT, NUMBERS, ONE, REAL, TEXT, Op, Rational, Sort, Symbol, Term, linear, summands

_WORDS = {Op.NOT: "not", Op.AND: "and", Op.EQUAL: "="}
_LONGEST_INLINE = 60
Key = TypeVar("Key")


class Answer(Enum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


def _numeral(value: Rational, sort: Sort) -> str:
    if value < 0:
        return f"(- {_numeral(-value, sort)})"
    if sort is INT:
        return str(value)
    return f"{value}.0" if value.denominator == 1 else f"(/ {value.numerator}.0 {value.denominator}.0)"


def _shape(term: Term, root: bool = False) -> tuple[str, list[Term]]:
    """The term with a hole for each largest closed subterm, and those subterms. Equal shapes are equal functions."""
    if not term.free and not root:
        return f"?{'Real' if term.sort in NUMBERS else term.sort.name}", [term]
    args, head = term.args, term.head
    if term.op in (Op.POLYNOMIAL, Op.AT_MOST_ZERO, Op.IS_ZERO):
        polynomial = term if term.op is Op.POLYNOMIAL else args[0]
        pairs = summands(polynomial)
        parts = sorted(((*_shape(m), c) for m, c in pairs if m.free), key=lambda part: part[0])
        closed = linear((m, c) for m, c in pairs if not m.free)
        inner = " ".join(f"{c}*{text}" for text, _, c in parts)
        return f"({term.op} {inner} ?Real)", [*(hole for _, holes, _ in parts for hole in holes), closed]
    shapes = [_shape(arg) for arg in args]
    if term.op in (Op.AND, Op.EQUAL, Op.MONOMIAL):
        shapes.sort(key=lambda shape: shape[0])
    name = head.name if isinstance(head, Symbol) else f"{head!r}:{term.sort.name if not args else ''}"
    return f"({term.op} {name!r} {' '.join(text for text, _ in shapes)})", [h for _, holes in shapes for h in holes]


def _shorten(table: dict[Key, str], size: int) -> None:
    while len(table) > size:
        table.popitem()


class Encoder:
    """`lines` gathers the declarations that the terms so far need. No name in it holds a user's text as written."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.products: dict[Term, str] = {}  # The equation that defines each product.
        self._texts: dict[Term, str] = {}
        self._names: dict[object, str] = {}
        self._sizes: list[tuple[int, int, int]] = []

    def push(self) -> None:
        self._sizes.append((len(self.products), len(self._texts), len(self._names)))

    def pop(self) -> None:
        """Forgets what was declared since `push`."""
        self.lines = []
        products, texts, names = self._sizes.pop()
        _shorten(self.products, products)
        _shorten(self._texts, texts)
        _shorten(self._names, names)

    def _name(self, key: object, label: str) -> tuple[str, bool]:
        if key in self._names:
            return self._names[key], False
        self._names[key] = f"{re.sub('[^A-Za-z]', '', label)[:20] or 'x'}_{len(self._names)}"
        return self._names[key], True

    def _sort(self, sort: Sort) -> str:
        if not sort.finite:
            return "Int" if sort == TEXT else sort.name
        name, new = self._name(sort, sort.name)
        self.lines += [f"(declare-sort {name} 0)"] if new else []
        return name

    def _as(self, term: Term, sort: Sort) -> str:
        if sort is not REAL or term.sort is not INT:
            return self.text(term)
        return f"(to_real {self.text(term)})" if term.args or term.op is Op.APPLY else _numeral(_value(term), REAL)

    def _call(self, key: object, label: str, args: Sequence[Term], sort: Sort) -> str:
        sorts = [REAL if arg.sort is INT else arg.sort for arg in args]
        name, new = self._name((key, *sorts, sort), label)
        if new:
            domain = " ".join(map(self._sort, sorts))
            result = self._sort(sort)
            self.lines.append(f"(declare-fun {name} ({domain}) {result})")
        return f"({name} {' '.join(map(self._as, args, sorts))})" if args else name

    def text(self, term: Term) -> str:
        if (found := self._texts.get(term)) is None:
            found = self._spell(term)
            if len(found) > _LONGEST_INLINE:
                name, sort = self._name(term, "t")[0], self._sort(term.sort)
                self.lines.append(f"(define-fun {name} () {sort} {found})")
                found = name
            self._texts[term] = found
        return found

    def _spell(self, term: Term) -> str:
        op, args = term.op, term.args
        assert not term.free, "only closed terms reach the solver"
        if isinstance(term.head, Symbol):
            return self._call(term.head, term.head.label or term.head.name, args, term.sort)
        if op in _WORDS:
            return f"({_WORDS[op]} {' '.join(map(self.text, args))})"
        if op is Op.IF:
            return f"(ite {self.text(args[0])} {self._as(args[1], term.sort)} {self._as(args[2], term.sort)})"
        if op is Op.TRUTH:
            return "true" if term.head else "false"
        if op is Op.TEXT:
            return self._name(term, "")[0].removeprefix("x_")
        if op is Op.FOR_ALL:
            return self._call(term, "all", (), BOOL)
        if op > Op.FOR_ALL:
            shape, holes = _shape(term, root=True)
            return self._call(shape, op.name.lower(), holes, term.sort)
        return self._arithmetic(term)

    def _arithmetic(self, term: Term) -> str:
        if term.op is Op.MONOMIAL:
            name = self._call(term, "times", (), term.sort)
            self.products[term] = f"(= {name} (* {' '.join(self._as(arg, term.sort) for arg in term.args)}))"
            return name
        if term.op is not Op.POLYNOMIAL:
            side = term.args[0]
            return f"({'=' if term.op is Op.IS_ZERO else '<='} {self.text(side)} {_numeral(0, side.sort)})"
        parts = [self._scaled(monomial, c, term.sort) for monomial, c in summands(term)] or [_numeral(0, term.sort)]
        return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"

    def _scaled(self, monomial: Term, c: Rational, sort: Sort) -> str:
        if monomial is ONE:
            return _numeral(c, sort)
        return self._as(monomial, sort) if c == 1 else f"(* {_numeral(c, sort)} {self._as(monomial, sort)})"

    def flush(self) -> str:
        text, self.lines = "".join(f"{line}\n" for line in self.lines), []
        return text


def _value(constant: Term) -> Rational:
    return sum(c for _, c in summands(constant))


Reply = str | list["Reply"]
ModelValue = bool | Rational | str  # A text names an element, or an irrational number.


def _parsed(text: str) -> list[Reply]:
    stack: list[list[Reply]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item: Reply = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0]


def _model_value(reply: Reply) -> ModelValue:
    if isinstance(reply, str):
        if reply[0].isdigit():
            return Fraction(reply)
        return {"true": True, "false": False}.get(reply, reply)
    numbers = [value for part in reply[1:] if not isinstance(value := _model_value(part), str)]
    if reply[0] == "-" and len(numbers) == len(reply) - 1 == 1:
        return -numbers[0]
    return Fraction(numbers[0], numbers[1]) if reply[0] == "/" and len(numbers) == 2 else str(reply)


class Z3Session:
    """Z3 is stopped by its own count of work, and never by the clock, so its answers are the same on every machine."""

    def __init__(self, cores: bool = False) -> None:
        self._context = z3.Context()
        self.send(f"(set-option :produce-unsat-cores {str(cores).lower()})")

    def send(self, commands: str) -> str:
        return str(z3.Z3_eval_smtlib2_string(self._context.ref(), commands))

    def check(self, work: int, command: str = "(check-sat)") -> Answer:
        try:
            reply = self.send(f"(set-option :reproducible-resource-limit {work})\n{command}").strip()
        except z3.Z3Exception:  # Its tactics report the end of their work as an error.
            reply = "unknown"
        self.send("(set-option :reproducible-resource-limit 0)")
        return Answer(reply) if reply in ("sat", "unsat") else Answer.UNKNOWN

    def work_done(self) -> int:
        return int(re.findall(r"\d+", self.send("(get-info :rlimit)"))[0])

    def core(self) -> list[str]:
        return self.send("(get-unsat-core)").strip("()\n ").split()

    def values(self, texts: Iterable[str]) -> list[ModelValue]:
        wanted = " ".join(texts)
        pairs = _parsed(self.send(f"(get-value ({wanted}))"))[0] if wanted else []
        return [_model_value(pair[1]) for pair in pairs]
