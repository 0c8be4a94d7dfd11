"""The stated limits on sizes. `enforce` takes an amount, and raises an error that names the limit if it is past it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from .errors import LimitError, Location, Span, SpecError, suggest

# Name: (default, what it counts).
DEFAULTS: dict[str, tuple[int, str]] = {
    "nesting": (200, "levels of nesting"),
    "digits": (100_000, "digits in one number"),
    "items": (10_000_000, "items in one range or collection"),
    "structures": (100_000_000, "structures in one family"),
    "model": (20_000_000, "variables, terms or matrix entries in one block of a model"),
    "bytes": (1 << 29, "bytes in one file, unpacked"),
    "outcomes": (200_000, "outcomes of the coins in one exact expectation"),
    "rounds": (100_000_000, "rounds of one `while` loop"),
    "depth": (4_000_000, "nested calls"),
    "entries": (100_000_000, "entries in one variable"),
    "work": (2_000_000_000, "estimated steps of one algorithm"),
}

_current = {name: default for name, (default, _) in DEFAULTS.items()}


def limit(name: str) -> int:
    return _current[name]


def enforce(name: str, amount: float, where: Span | Location | None = None) -> None:
    """Refuse an amount past the named limit, before the work is done."""
    if amount > _current[name]:
        size = f"{int(amount):,}" if amount < 10**18 else "more than 10^18"
        cause = f"{size} {DEFAULTS[name][1]} is past the limit of {_current[name]:,}"
        raise LimitError(cause, where, f"raise it with --limit {name}=N")


@contextmanager
def overridden(limits: Mapping[str, int]) -> Iterator[None]:
    for name in limits:
        if name not in DEFAULTS:
            fix = suggest(name, DEFAULTS) or f"the limits are {', '.join(DEFAULTS)}"
            raise SpecError(f"there is no limit `{name}`", fix=fix)
    before = dict(_current)
    _current.update(limits)
    try:
        yield
    finally:
        _current.update(before)
