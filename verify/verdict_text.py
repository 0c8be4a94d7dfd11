"""Takes a goal and what was covered of it, and gives the verdict's scope and what it trusts, in words."""

from ..grammar import syntax as ast
from ..grammar.quoting import one_line
from .families.generation import has_numbers, is_unbounded, sizes_vary
from .goals.goal import Goal
from .verdicts import Coverage


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def left_out(coverage: Coverage) -> str:
    kinds = {
        "by an `assume` or an empty choice": coverage.assumed_away,
        "with no feasible solution": coverage.infeasible,
        "for giving 0/0": coverage.undefined,
    }
    return ", ".join(f"{count:,} {why}" for why, count in kinds.items() if count)


def scope_of(goal: Goal, coverage: Coverage, whole: bool, terms: int = 0, conditions: int | None = None) -> str:
    """`whole` says that all of the family is covered. A proof from invariants gives its number of `conditions`."""
    owner = goal.owner
    lines = [one_line(line) for line in owner.members if not isinstance(line, ast.Let)]
    parts = [f"{'every instance' if whole else 'part'} of `{owner.name}`" + (f" ({'; '.join(lines)})" if lines else "")]
    if conditions is not None:
        parts += ["every size"] if sizes_vary(owner) else []
        parts += [f"{counted(conditions, 'condition')}; left out: any with no solution, or that an `assume` rules out"]
        return f"{parts[0]}: {'; '.join(parts[1:])}"
    if is_unbounded(owner):
        parts.append("every size" if whole else "no bound on size, so only small instances were tried")
    if coverage.structures:
        each = ", each with all values of its numbers" if has_numbers(owner) else ""
        paths = "" if terms else f", in {counted(coverage.paths, 'path')}"
        parts.append(counted(coverage.structures, "structure") + each + paths)
    if terms:
        parts.append(f"{counted(terms, 'kind')} of term, in {counted(coverage.paths, 'path')}")
    if coverage.undecided:
        parts.append(f"{counted(coverage.undecided, 'structure')} not settled")
    if coverage.samples and not whole:
        parts.append(f"{counted(coverage.samples, 'concrete instance')} tried")
    parts.append(f"left out: {left_out(coverage) or 'none'}")
    return f"{parts[0]}: {'; '.join(parts[1:])}"


def trusted_by(goal: Goal, by_method: tuple[str, ...]) -> tuple[str, ...]:
    numeric = any(isinstance(n, ast.Find) and getattr(n.type, "kind", "") in ("int", "real") for n in goal.nodes)
    solves = goal.relaxes or numeric or "max_flow" in goal.called
    parts = {
        "the evaluator and the verifier": True,
        "Z3, where it says that no numbers exist": bool(by_method) or has_numbers(goal.owner) or solves,
        "the lowering to an LP": goal.relaxes or "LP" in goal.text,
        **dict.fromkeys(by_method, True),
        "that each graph built-in keeps its contract in a plain run": goal.has_ties,
        "that each Python function depends on its arguments' values alone": bool(goal.functions),
    }
    return tuple(part for part, used in parts.items() if used)
