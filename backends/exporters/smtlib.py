"""Takes an explicit model or a circuit, and gives an exact SMT-LIB script, with the `minimize` and `maximize` commands
that Z3 and OptiMathSAT accept.
"""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from ...compiler.ir.gates import AnyOf, Before, Compare, Floor, Gate, Gated, Maximum, Product
from ...compiler.ir.linear_exprs import Terms
from ...compiler.lowering.ground_problem import Grounded
from ...compiler.lowering.variables import Variables
from ...compiler.runtime.numbers import Number, number_text
from ...compiler.runtime.operators import rational
from ...compiler.runtime.vectors import Array
from .explicit_model import ExplicitModel
from .naming import column_names

_AS_REAL = {"Bool": "(ite {} 1.0 0.0)", "Int": "(to_real {})", "Real": "{}"}
_END = "(check-sat)\n(get-objectives)\n"


def _number(number: Number) -> str:
    value = rational(number)
    text = f"{number_text(abs(value.numerator))}.0"
    text = text if value.denominator == 1 else f"(/ {text} {number_text(value.denominator)}.0)"
    return f"(- {text})" if value < 0 else text


def _call(op: str, items: Sequence[str], empty: str) -> str:
    return f"({op} {' '.join(items)})" if len(items) > 1 else next(iter(items), empty)


def _sum(terms: Terms, reals: Sequence[str]) -> str:
    const, nodes, coefs = terms
    items = [reals[node] if coef == 1 else f"(* {_number(coef)} {reals[node]})" for node, coef in zip(nodes, coefs)]
    return _call("+", [*items, *([_number(const)] if const else [])], "0.0")


def _decoded(names: Array) -> list[str]:
    return [name.replace(b"\0", b"").decode() for name in names.tolist()]


def _script(lines: Iterable[str], sign: int, objective: str) -> str:
    return "\n".join([*lines, f"({'minimize' if sign > 0 else 'maximize'} {objective})", _END])


def linear_script(explicit: ExplicitModel) -> str:
    names, lines = _decoded(explicit.names), []
    reals = [f"(to_real {name})" if whole else name for name, whole in zip(names, explicit.integer)]
    for at, (low, high) in enumerate(zip(explicit.lower.rationals(), explicit.upper.rationals())):
        lines.append(f"(declare-const {names[at]} {'Int' if explicit.integer[at] else 'Real'})")
        lines += [f"(assert (<= {_number(low)} {reals[at]}))"] if explicit.has_lower[at] else []
        lines += [f"(assert (<= {reals[at]} {_number(high)}))"] if explicit.has_upper[at] else []
    for terms, equal, strict in zip(explicit.rows.each_row(), explicit.equal, explicit.strict):
        lines.append(f"(assert ({'<' * (not equal) + '=' * (not strict)} {_sum(terms, reals)} 0.0))")
    used = np.flatnonzero(explicit.objective.compare(np.not_equal))
    return _script(
        lines,
        explicit.model.sign,
        _sum((explicit.model.constant, used.tolist(), explicit.objective.take(used).tolist()), reals),
    )


class _Circuit:
    """The circuit as it stands, with no linearisation: truths are Booleans, and products are products."""

    def __init__(self, grounded: Grounded) -> None:
        self.names = ["true", *_decoded(column_names(grounded, grounded.circuit.size - 1))]
        self.reals = ["1.0", *self.names[1:]]
        self.lines: list[str] = []

    def literal(self, code: int) -> str:
        return f"(not {self.names[code >> 1]})" if code & 1 else self.names[code >> 1]

    def declare(self, block: Variables) -> None:
        sort, nodes = "Bool" if block.boolean else block.domain.kind.title(), block.nodes.tolist()
        for node in nodes:
            self.lines.append(f"(declare-const {self.names[node]} {sort})")
            self.reals[node] = _AS_REAL[sort].format(self.names[node])
        for op, limits in block.domain.bounds:
            self.lines += [
                f"(assert ({op} {self.reals[node]} {_number(x)}))" for node, x in zip(nodes, limits.tolist())
            ]
        for entry, (a, b) in enumerate(itertools.pairwise(block.offsets.tolist())):
            if block.domain.kind == "element":
                self.lines.append(f"(assert (= {_call('+', [self.reals[node] for node in nodes[a:b]], '0.0')} 1.0))")
            elif block.domain.kind == "permutation" and a < b:
                places = [f"aux.{nodes[a]}.{element}" for element in range(block.sizes[entry])]
                self.lines += [f"(declare-const {place} Int)" for place in places]
                for node, (one, other) in zip(nodes[a:b], itertools.combinations(places, 2)):
                    self.lines.append(f"(assert (ite {self.names[node]} (< {one} {other}) (> {one} {other})))")

    def define(self, gate: Gate) -> None:
        for at in range(gate.size):
            name = self.names[gate.first + at]
            self.lines.append(f"(define-fun {name} () {'Bool' if gate.boolean else 'Real'} {self._value(gate, at)})")
            self.reals[gate.first + at] = f"(ite {name} 1.0 0.0)" if gate.boolean else name

    def _value(self, gate: Gate, at: int) -> str:
        if isinstance(gate, AnyOf):
            return _call(
                "or", [self.literal(code) for code in gate.literals[gate.offsets[at] : gate.offsets[at + 1]]], "false"
            )
        sums = [_sum(terms, self.reals) for terms in gate.terms(at)]
        if isinstance(gate, Compare | Before):
            return f"({gate.op.replace('==', '=')} {sums[0]} 0.0)"
        if isinstance(gate, Floor):
            return f"(to_real (to_int {sums[0]}))"
        if isinstance(gate, Product):
            return f"(ite (= {sums[0]} 1.0) {sums[1]} 0.0)" if isinstance(gate, Gated) else f"(* {sums[0]} {sums[1]})"
        result = "0.0"
        for holds, value in zip(sums[::2], sums[1::2]):
            result = f"(ite (= {holds} 1.0) {value} {result})"
        for holds, value in zip(sums[::2], sums[1::2]) if isinstance(gate, Maximum) else ():
            result = (
                f"(let ((aux.so.far {result})) (ite (and (= {holds} 1.0) (> {value} aux.so.far)) {value} aux.so.far))"
            )
        return result


def circuit_script(grounded: Grounded) -> str:
    """For a circuit without graph tests."""
    circuit = _Circuit(grounded)
    for block in grounded.circuit.blocks:
        if isinstance(block, Variables):
            circuit.declare(block)
        elif isinstance(block, Gate):
            circuit.define(block)
    circuit.lines += [f"(assert {circuit.literal(code)})" for code in grounded.literals.tolist() if code]
    return _script(circuit.lines, grounded.data.problem.sign, _sum(next(grounded.objective.each_row()), circuit.reals))
