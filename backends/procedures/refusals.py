"""Lets a function of the library refuse an instance, as an algorithm does with `assume`, and read the limits."""

from ...compiler.runtime.values import List, Value, brief
from ...grammar.limits import limit
from ..registry import DeadEnd, Refusal, procedure

_MOST_NAMED = 12


def _named(value: Value) -> str:
    if not isinstance(value, List):
        return brief(value)
    names = [brief(each) for each in value]
    return ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "")


@procedure(raw=True)
def refuse(cause: str, witnesses: List, fix: str = "") -> bool:
    """Each `{}` in the cause stands for one witness. The call never returns."""
    head, *rest = cause.split("{}")
    filled = (_named(witness) + text for witness, text in zip(witnesses, rest, strict=True))
    raise Refusal(head + "".join(filled), fix=fix or None)


@procedure()
def limit_of(name: str) -> int:
    return limit(name)


@procedure()
def dead_end(cause: str) -> bool:
    """The instance seems to have no solution. `solve` then looks for a proof of that."""
    raise DeadEnd(cause)
