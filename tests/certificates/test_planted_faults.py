"""Faults are planted in the fast lowering, one at a time. Each must mislead the solver, and none the checker."""

import inspect
import math
import re
import sys
import textwrap
import time
from importlib import import_module

import pytest
from solving_support import problem

from approxspec.backends.search.branch_and_bound import Tree
from approxspec.backends.search.incumbent import SearchState
from approxspec.backends.search.solve import solve
from approxspec.certificates import certificate_text, check_certificate
from approxspec.certificates.answer import Answer, Evidence
from approxspec.certificates.formulations import STRONG, strengthened
from approxspec.compiler.lowering import lower
from approxspec.grammar.errors import SpecError

SHELVES = """given boxes: table(shelf: 1..2) default [(1,), (1,), (1,)]
    find added: subset of boxes find load: real in 0..9 require load == count(added)
    require all([false, false, true][(2 * s - 2 + count(b for b in added if b.shelf == s)) mod 3 + 1] for s in 1..2)
    minimize load"""
BLOCKADE = """given roads: table(u: int, v: int) default [(1, 2), (2, 3)]
    find open: subset of roads find fence: bool find delay: int in 0..9
    require (if fence then hops(open, 1, 3) else delay) >= 7
    minimize 2 * (count(roads) - count(open)) + 3 * fence + delay"""
HEAD = "find x: 1..3 find y: 1..3 let head(S) = argmin(0 for v in S default 1) maximize head({x, y}) - y"
PAIR = "find x: int in 0..9 find y: int in 0..9 "
PATH = "given E: table(u: int, v: int) default [(1, 2), (2, 3), (3, 4)] find t: subset of E "

# The function, its text before and after, a problem that meets the fault, and that problem's optimum, worked by hand.
FAULTS = [
    (
        "ir.gates:Remainder.ranges",
        "step * (-(-abs(self.divisor) * step.inverse()).floor() - 1)",
        "abs(self.divisor) - step",
        SHELVES,
        2,
    ),
    ("columnar.coercion:concat", "discrete or any(map(_may_be_infinite, parts))", "discrete", BLOCKADE, 5),
    ("columnar.order_use:takes_in_order", "or reads_in_order(", "and reads_in_order(", HEAD, 2),
    ("ir.gates:Floor.ranges", "inner.high.floor()", "inner.high.floor() - 1", PAIR + "maximize floor((x + y) / 4)", 4),
    ("ir.gates:Gated.ranges", "inner.low.minimum(0)", "inner.low", PAIR + "find b: bool minimize b * (x + 2) + y", 0),
    (
        "ir.gates:Maximum.ranges",
        "& (self.literals == TRUE)",
        "",
        "find s: subset of 1..5 minimize max(v for v in s default 0)",
        0,
    ),
    (
        "ir.gates:Compare.value",
        "HOLDS[self.op]",
        'HOLDS[self.op.replace("<=", "<")]',
        "find c: 1..3 find d: 1..3 require c + d <= 4 or c * d == 7 maximize c + d",
        4,
    ),
    (
        "ir.node_bounds:Ranges.times",
        "corners[1:]",
        "corners[1:3]",
        PAIR + "maximize max(x * y, 1)",
        81,
    ),
    (
        "ir.circuit:Circuit.remainder",
        "Remainder(value, divisor)",
        "Remainder(value, divisor - 1)",
        PAIR + "maximize [0, 0, 0, 7][x mod 4 + 1]",
        7,
    ),
    (
        "ir.linear_exprs:Lin.merged",
        "coef.sum_by(np.cumsum(fresh) - 1, int(fresh.sum()))",
        "coef.take(fresh)",
        PAIR + "require x + y + x >= 20 minimize x + y",
        11,
    ),
    (
        "ir.graph_properties:GraphProperty.shortfall",
        'ordered(">",',
        'ordered(">=",',
        PATH + "require hops(t, 1, 3) <= 2 minimize count(t)",
        2,
    ),
    (
        "columnar.comparisons:_less",
        'strict = op == "<"',
        "strict = True",
        "find c: 1..3 find d: 1..3 require c <= d maximize c - d",
        0,
    ),
    ("columnar.comparisons:_in_range", "span[-1]", "span[-2]", PAIR + "require x in 2..6 maximize x", 6),
    (
        "columnar.comparisons:_less_than_other",
        'FALSE if op == "<" else TRUE',
        "FALSE",
        PAIR + "require (x, y) <= (3, 4) maximize 10 * x + y",
        34,
    ),
    (
        "columnar.aggregates:fold",
        "circuit.either(literals ^ 1, holds)",
        "holds",
        "find s: subset of 1..5 require true == all(v < 4 for v in s) maximize count(s)",
        3,
    ),
    (
        "columnar.aggregates:_beaten_by",
        'name.endswith("max")',
        'name.endswith("min")',
        PAIR + "require x > y maximize [5, 1][argmax([x, y][i] for i in 1..2)]",
        5,
    ),
    ("columnar.column_ops:builtin", "-circuit.floor(-value)", "circuit.floor(value)", PAIR + "maximize ceil(x / 2)", 5),
    ("columnar.column_ops:_power", "ops.whole(distinct[0]) - 1", "1", PAIR + "require x <= 2 maximize x^3", 8),
    (
        "columnar.constant_columns:contains",
        "return truths(apply(ops.contains, [items, collections], len(items)))",
        "return truths(apply(ops.contains, [items, collections], len(items))) ^ 1",
        "find s: subset of 1..3 require all(v in s for v in 1..3 if v in {1}) minimize count(s)",
        1,
    ),
    (
        "columnar.graph_constraints:at_least",
        "math.floor(limit) + 1",
        "math.floor(limit)",
        PATH + "require longest_path(t) <= 3 maximize count(t)",
        3,
    ),
    (
        "columnar.graph_constraints:other_ends",
        "len(found))",
        "len(found := found[:1]))",
        PATH + "maximize degree(t, 2)",
        2,
    ),
    (
        "columnar.direct_encoding:_new_levels",
        "0) + 1",
        "1)",
        PAIR + "maximize [0, 0, 0, 0, 0, 0, 0, 0, 1, 2][x + 1]",
        2,
    ),
    (
        "lowering.row_builder:RowBuilder.bound",
        "ranges.high.take(rows) +",
        "ranges.high.take(rows) - 1 +",
        PAIR + "find b: bool require b implies x + y <= 3 maximize x + y",
        18,
    ),
    (
        "lowering.row_builder:RowBuilder.bound",
        "shifted(step.take(rows))",
        "shifted(step.take(rows) * 2)",
        PAIR + "require x + y < 7 maximize x + y",
        6,
    ),
    (
        "lowering.reification:_before",
        "operator.gt if strict else operator.ge",
        "operator.gt",
        "find c: 1..3 find d: 1..3 require c <= d maximize c - d",
        0,
    ),
    ("lowering.reification:_gated", "high.maximum(0)", "high.maximum(0) - 1", PAIR + "find b: bool maximize b * x", 9),
    ("lowering.variables:Variables.ranges", '"<=": limit.floor()', '"<=": limit.floor() - 1', PAIR + "maximize x", 9),
    (
        "lowering.bound_propagation:implied_ranges",
        "limit // 1 if upper",
        "limit // 1 - 1 if upper",
        "find x: int >= 0 find b: bool require x <= 6 maximize b * x",
        6,
    ),
    (
        "lowering.one_hot:cap_maximum",
        "present.take(above_least)",
        "present.take(above_least).shifted(-1)",
        "find s: subset of 1..5 require count(s) <= 4 maximize max(v for v in s default 0)",
        5,
    ),
    (
        "lowering.assembly:assemble",
        "ranges.integral & ~integer",
        "~integer",
        "find r: real in 0..1 require 2 * r >= 1 require r <= 1 minimize r",
        "1/2",
    ),
]


def plant(monkeypatch, where, before, after):
    """Changes the function's code in place, so that every module that imported it has the fault."""
    module, _, path = where.partition(":")
    function = import_module(f"approxspec.compiler.{module}")
    for name in path.split("."):
        function = getattr(function, name)
    source = textwrap.dedent(inspect.getsource(function))
    pattern = r"\s*".join(map(re.escape, before.split()))
    assert re.search(pattern, source), "the code has changed: plant this fault anew"
    scope = dict(vars(sys.modules[function.__module__]))
    exec("from __future__ import annotations\n" + re.sub(pattern, lambda _: after, source), scope)
    monkeypatch.setattr(function, "__code__", scope[function.__name__].__code__)


@pytest.mark.parametrize(("where", "before", "after", "text", "optimum"), FAULTS, ids=[each[0] for each in FAULTS])
def test_the_checker_rejects_what_a_faulty_lowering_proves(monkeypatch, where, before, after, text, optimum):
    data = problem(text)
    right = solve(data, [], 20, prove=True)
    assert (right.optimal_by, str(right.value)) == ("certificate", str(optimum))
    plant(monkeypatch, where, before, after)
    try:
        guarded = solve(data, [], 1, prove=True)
        assert guarded.status in ("feasible", "unknown") and guarded.bound is None
    except SpecError as error:
        assert "a fault in approxspec" in error.cause

    verdict = check_certificate(certificate_text(data, false_bound(data, right.value)), data)
    assert not verdict.valid and re.search("not shown|only the bound|whole", verdict.reason), verdict.reason


def false_bound(data, optimum):
    """What branch and bound proves of the faulty model, with no solution in its way to give the fault away."""
    search = SearchState(strengthened(lower(data, compact=True)), lambda _: math.inf)
    tree, sign = Tree(search), data.problem.sign
    for _ in range(40):
        if search.dual_bound <= sign * optimum:
            tree.grow(time.monotonic() + 20, 10)
    assert search.dual_bound > sign * optimum, "the fault misleads no one"
    evidence = Evidence(STRONG, search.proof)
    if search.dual_bound == math.inf:
        return Answer("infeasible", evidence=evidence)
    return Answer(bound=sign * search.dual_bound, evidence=evidence)
