"""Takes terms and the steps of a proof, and gives them in the language's own notation."""

from collections.abc import Callable, Iterable

from .logic import function_facts, kernel
from .logic.kernel import Step
from .logic.logic_terms import ONE, POWER, QUOTIENT, Op, Rational, Term, add_all, disjuncts, linear, summands

_LONGEST = 400


def _variable(term: Term) -> str:
    base = "i" if term.sort.name == "Int" else term.sort.name[0].lower()
    return base + "'" * int(str(term.head))


def _grouped(term: Term) -> str:
    simple = (
        term.op in (Op.VARIABLE, Op.TEXT, Op.TRUTH)
        or term.op >= Op.FOR_ALL
        or (term.op is Op.APPLY and term.head is not QUOTIENT)
    )
    return text(term) if simple or (term.op is Op.POLYNOMIAL and not term.args) else f"({text(term)})"


def _application(term: Term) -> str:
    symbol, args = term.symbol, [text(arg) for arg in term.args]
    assert symbol is not None
    name = symbol.label or symbol.name
    if symbol in (QUOTIENT, POWER):
        return (" / " if symbol is QUOTIENT else "^").join(map(_grouped, term.args))
    if symbol.members:
        fixed, members = args[: -symbol.members], args[-symbol.members :]
        owner = f"{fixed[-1]}{name}" if name[0] == "." else name + (f"[{', '.join(fixed)}]" if fixed else "")
        return f"{members[0] if len(members) == 1 else '(' + ', '.join(members) + ')'} in {owner}"
    if name[0] == ".":
        return args[0] + name + (f"[{', '.join(args[1:])}]" if args[1:] else "")
    brackets = "[]" if symbol.label else "()"
    return f"{name}{brackets[0]}{', '.join(args)}{brackets[1]}" if args else name


def _scaled(monomial: Term, c: Rational) -> str:
    if monomial is ONE:
        return str(c)
    shown = _grouped(monomial) if monomial.op is Op.IF else text(monomial)
    return shown if c == 1 else f"{c} * {shown}"


def _polynomial(term: Term) -> str:
    pairs = sorted(summands(term), key=lambda pair: pair[1] < 0)
    joined = "".join(f" {'-' if c < 0 else '+'} {_scaled(monomial, max(c, -c))}" for monomial, c in pairs)
    return joined.removeprefix(" + ").strip() or "0"


def _comparison(atom: Term, holds: bool) -> str:
    if atom.op is Op.EQUAL:
        return (" == " if holds else " != ").join(map(text, atom.args))
    pairs = summands(atom.args[0])
    left, right = linear((m, c) for m, c in pairs if c > 0), linear((m, -c) for m, c in pairs if c < 0)
    op = ("!=", "==")[holds] if atom.op is Op.IS_ZERO else (">", "<=")[holds]
    return f"{_polynomial(left)} {op} {_polynomial(right)}"


def _negation(term: Term) -> str:
    inner = term.args[0]
    if inner.op in (Op.EQUAL, Op.IS_ZERO, Op.AT_MOST_ZERO):
        return _comparison(inner, False)
    if inner.op is Op.FOR_ALL:
        return f"any({text(~inner.args[1])} for {text(inner.args[0])})"
    if inner.op is Op.AND:
        return " or ".join(map(text, disjuncts(term)))
    return text(inner).replace(" in ", " not in ", 1) if inner.symbol and inner.symbol.members else f"not {text(inner)}"


def _binder(term: Term) -> str:
    x, *parts = map(text, term.args)
    if term.op is Op.FOR_ALL:
        return f"all({parts[0]} for {x})"
    if term.op is Op.PROPERTY:
        return f"{term.head}({x} for {x} if {parts[0]})"
    if term.op is Op.SUM and term.args[2] is ONE:
        return f"count({x} for {x} if {parts[0]})"
    return f"{'argmin' if term.op is Op.BEST else term.op.name.lower()}({parts[1]} for {x} if {parts[0]})"


_WRITERS: dict[Op, Callable[[Term], str]] = {
    Op.TRUTH: lambda term: "true" if term.head else "false",
    Op.TEXT: lambda term: f'"{term.head}"',
    Op.VARIABLE: _variable,
    Op.APPLY: _application,
    Op.NOT: _negation,
    Op.AND: lambda term: " and ".join(f"({text(x)})" if (~x).op is Op.AND else text(x) for x in term.args),
    Op.IF: lambda term: "if {} then {} else {}".format(*map(text, term.args)),
    Op.EQUAL: lambda term: _comparison(term, True),
    Op.AT_MOST_ZERO: lambda term: _comparison(term, True),
    Op.IS_ZERO: lambda term: _comparison(term, True),
    Op.POLYNOMIAL: _polynomial,
    Op.MONOMIAL: lambda term: " * ".join(map(_grouped, term.args)),
}


def text(term: Term) -> str:
    """Very long parts are cut, since shared subterms can make the whole exponential."""
    written = _WRITERS.get(term.op, _binder)(term)
    return written if len(written) <= _LONGEST else written[: _LONGEST - 1] + "…"


def _sum_bound(step: Step) -> str:
    scales, sums, exceptions, _ = (each if isinstance(each, tuple) else (each,) for each in step.arguments)
    whole = add_all(scale * each for scale, each in zip(scales, sums))
    but = f", except at {', '.join(map(text, exceptions))}" if exceptions else ""
    return f"`{text(whole)}` has no negative term{but}"


def _is_column(term: Term) -> bool:
    return term.symbol is not None and term.symbol.typing is not None


def reasons(steps: Iterable[Step]) -> list[str]:
    """What the steps add to the facts. Instances and witnesses go without saying."""
    found = []
    for step in steps:
        terms = [each for each in step.arguments if isinstance(each, Term)]
        if step.rule is kernel.sum_bound:
            found.append(_sum_bound(step))
        elif step.rule is kernel.exchange:
            found.append(f"the order of summation in `{text(terms[1])}` is exchanged")
        elif step.rule is kernel.definition and terms[0].op is not Op.SUM and not _is_column(terms[0]):
            found.append(f"the meaning of `{text(terms[0])}`")
        elif step.rule in (function_facts.relating, function_facts.among_three, function_facts.taylor):
            found.append(f"what is known of {' and '.join(f'`{text(each)}`' for each in terms)}")
    return list(dict.fromkeys(found))
