"""Results as text for a terminal."""

from .records import FINE, WRONG, Finding, Result
from .summary import condition, details, headline

_INDENT = 12


def printable(text: str) -> str:
    """With each character that a terminal would obey written as an escape."""
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def as_text(result: Result, colour: bool = False, explain: bool = False) -> str:
    """With `explain`, each proved condition follows, with the facts that it used."""

    def styled(text: str, code: str) -> str:
        return f"\x1b[{code}m{printable(text)}\x1b[0m" if colour else printable(text)

    tone = {FINE: "1;32", WRONG: "1;31"}.get(result.exit_code, "1;33")
    lines = [
        styled(result.statement, "1"),
        f"  {styled(headline(result), tone)}  {styled(f'[{result.seconds:.2f} s]', '2')}",
    ]
    proved = (
        [condition(step) for step in result.proof if step.proved] if explain and isinstance(result, Finding) else []
    )
    for name, text in [*details(result), *proved, *([("error", result.error)] if result.error else [])]:
        lines.append(f"  {styled(name.ljust(_INDENT - 2), '2')}" + printable(text).replace("\n", "\n" + " " * _INDENT))
    return "\n".join(lines)
