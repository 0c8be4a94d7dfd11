"""Takes a model, and gives its text in the problem's own words."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...compiler.lowering import Model
from ...compiler.lowering.lazy_rows import LazyRows, Triangles
from ...compiler.runtime.numbers import Rational, decimal_text
from ...compiler.runtime.operators import rational


def _sum(columns: Sequence[int], coefficients: Sequence[Rational], names: Sequence[str], constant: Rational = 0) -> str:
    terms = [(factor, names[column]) for column, factor in zip(columns, coefficients)]
    parts: list[str] = []
    for factor, name in [*terms, (constant, "")] if constant else terms:
        size = "" if abs(factor) == 1 and name else decimal_text(max(factor, -factor))
        parts += filter(None, ["-" if factor < 0 else "+", size, name])
    return " ".join(parts).removeprefix("+ ") or "0"


def _lazy(family: LazyRows, model: Model, names: Sequence[str]) -> str:
    if isinstance(family, Triangles):
        return f"triangle rows on {family.size} elements, from {names[family.first]} on"
    forbidden = "cycle" if family.test.kind.endswith("cycle") else "path"
    title = model.grounded.row_name(family.origin) if family.origin >= 0 else family.test.kind
    when = "" if family.when is None else f", where {names[family.when.column]} is {int(not family.when.negated)}"
    return f"{title}: {'cut' if family.wanted else forbidden} rows on {len(family.switches)} edges{when}"


def remarks(model: Model) -> Iterator[str]:
    """Hochbaum, "Instant recognition of half integrality and 2-approximations"."""
    rows = model.rows
    bounded = (model.integer & model.has_lower & model.has_upper).all()
    if not bounded or not len(rows) or model.lazy or rows.counts.max() > 3:
        return
    rising, owner = rows.coef.compare(np.greater), rows.owner
    risen = np.bincount(owner[rising], minlength=len(rows))
    monotone, form = (rows.counts < 2) | ((rows.counts == 2) & (risen == 1)), "at most two variables per row"
    if (three := rows.counts == 3).any():
        # A third variable must be a slack: in this row alone, and counting the whole units by which it falls short.
        factors = rows.coef.rationals()
        broken = rows.any_entry(np.array([factor % 1 != 0 for factor in factors]))
        slack = (np.bincount(rows.node)[rows.node] == 1) & np.array([abs(factor) == 1 for factor in factors])
        if (three & (broken | ~rows.any_entry(slack))).any():
            return
        monotone |= three & rows.any_entry(slack & (risen[owner] - rising == 1))
        form = "at most two variables and a slack per row"
    if monotone.all():
        yield f"{form}, monotone: one minimum cut solves it exactly (see TwoVariableIP)"
    else:
        yield f"{form}: one minimum cut gives a half-integral bound (see TwoVariableIP)"


def readable(model: Model, relax: bool) -> str:
    names = [f"[{name}]" if " " in name else name for name in map(model.column_name, range(model.size))]
    used = np.flatnonzero(model.objective.compare(np.not_equal))
    lines = [f"# {model.data.problem.name}: {model.size:,} columns, {len(model.rows):,} rows"]
    lines += [f"# {remark}" for remark in remarks(model)]
    lines += ["minimize" if model.sign > 0 else "maximize"]
    lines += [
        "  " + _sum(used.tolist(), model.objective.take(used).rationals(), names, rational(model.constant)),
        "subject to",
    ]
    for row, (constant, columns, factors) in enumerate(model.rows.each_row()):
        sign = -1 if all(factor < 0 for factor in factors) and factors else 1
        op = "==" if model.equal[row] else ("<" if sign > 0 else ">") + "=" * (relax or not model.strict[row])
        left = _sum(columns, [sign * rational(factor) for factor in factors], names)
        lines.append(f"  {left} {op} {decimal_text(-sign * rational(constant))}   # {model.row_name(row)}")
    lines += ["added on demand"] * bool(model.lazy) + [f"  {_lazy(family, model, names)}" for family in model.lazy]
    lines.append("columns")
    for column, (low, high) in enumerate(zip(model.lower.rationals(), model.upper.rationals())):
        sides = {
            op: decimal_text(x)
            for op, x, has in ((">=", low, model.has_lower), ("<=", high, model.has_upper))
            if has[column]
        }
        limits = "in " + "..".join(sides.values()) if len(sides) == 2 else "".join(map(" ".join, sides.items()))
        lines.append(f"  {names[column]}: {'int' if model.integer[column] and not relax else 'real'} {limits}".rstrip())
    return "\n".join(lines)
