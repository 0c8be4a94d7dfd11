"""Python functions that specs may call: the library's own, and those that a user registers."""

import importlib
import importlib.util
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from ..compiler.public_functions import PUBLIC
from ..grammar.errors import Location, SpecError

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
Coins = Callable[[Sequence[Any]], int]  # Picks a position, given the probabilities.


class Refusal(SpecError):
    """An algorithm does not apply to this instance."""


class DeadEnd(SpecError):
    """The steps cannot go on, as when a relaxation is infeasible. `guess` and `best of` try the next way."""


@dataclass(frozen=True)
class Registered:
    """An `inexact` function computes in floats, as an SDP does. A `raw` one takes the language's own values."""

    function: Callable[..., Any]
    inexact: bool = False
    raw: bool = False


_users: dict[str, Registered] = {}
_library: dict[str, Registered] = {}
_coins: ContextVar[Coins | None] = ContextVar("coins", default=None)


def function(python: F) -> F:
    """Let specs call this function by its name.

    A set arrives as a tuple, a table as a list of named tuples, an indexed given as a dict, and a number as an
    `int` or a `Fraction`; `/` on these is exact. The verifier runs the same code on symbolic numbers.
    """
    _users[python.__name__] = Registered(python)
    return python


def procedure(inexact: bool = False, raw: bool = False) -> Callable[[F], F]:
    """Register one of the library's functions, in a module of `procedures`."""

    def register(python: F) -> F:
        _library[python.__name__] = Registered(python, inexact, raw)
        return python

    return register


@cache
def _library_modules() -> dict[str, str]:
    """Read from the source, since importing every procedure would slow each start."""
    declared = re.compile(r"^@procedure\(.*\)\ndef (\w+)", re.MULTILINE)
    paths = sorted((Path(__file__).parent / "procedures").glob("*.py"))
    return {name: path.stem for path in paths for name in declared.findall(path.read_text(encoding="utf-8"))}


def registered_names() -> set[str]:
    return {*_users, *_library_modules()}


def registered(name: str) -> Registered | None:
    if name not in _users and name not in _library and name in _library_modules():
        importlib.import_module(f"{__package__}.procedures.{_library_modules()[name]}")
    return _users.get(name) or _library.get(name)


@cache
def _in_the_language(name: str) -> Callable[..., Any] | None:
    """For an expression outside any file, as on the command line. In a file, the loader links the call."""
    from ..compiler.loader import public_function

    found = public_function(name, _library_modules())
    return partial(found.linked, lookup) if found and found.linked else None


def lookup(name: str) -> Callable[..., Any] | None:
    """The function of this name, on the language's values."""
    found = registered(name)
    if found is None:
        return _in_the_language(name) if name in PUBLIC else None
    from ..compiler.runtime.numbers import Undecided
    from ..compiler.runtime.python_values import Handed, Whole, from_python, to_python

    whole = Whole if name in _users else int

    def call(*arguments: Any) -> Any:
        handed: Handed = {}
        try:
            plain = arguments if found.raw else [to_python(each, handed, whole) for each in arguments]
            result = found.function(*plain)
            if result is None:
                raise SpecError(f"`{name}` returned nothing")
            return from_python(result, handed)
        except (SpecError, Undecided, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{Path(frame.filename).name}:{frame.lineno}"
            raise SpecError(f"`{name}` raised {type(error).__name__} at {place}: {error}") from error

    return call


def load_plugin(path: Path) -> None:
    """Run a Python file, whose `@approxspec.function`s then are registered."""
    spec = importlib.util.spec_from_file_location(f"approxspec_plugin_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise SpecError("there is no such Python file", Location(str(path)))
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.resolve().parent))
    try:
        spec.loader.exec_module(module)
    except SyntaxError as error:
        where = Location(str(path), error.lineno or 0, error.offset or 0, (error.text or "").rstrip())
        raise SpecError(f"the plugin is not valid Python: {error.msg}", where) from None
    except (Exception, SystemExit) as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == spec.origin]
        where = Location(str(path), frames[-1].lineno or 0, 0, frames[-1].line or "") if frames else Location(str(path))
        raise SpecError(f"the plugin raised {type(error).__name__}: {error}", where) from None


@contextmanager
def tossing(coins: Coins) -> Iterator[None]:
    token = _coins.set(coins)
    try:
        yield
    finally:
        _coins.reset(token)


def check_probabilities(probabilities: Sequence[Any], of: str = "") -> None:
    from ..compiler.runtime.numbers import normalise
    from ..compiler.runtime.values import brief

    if negative := [each for each in probabilities if each < 0]:
        raise SpecError(f"the probability {brief(negative[0])}{of} is negative")
    if (total := normalise(sum(probabilities))) != 1:
        raise SpecError(f"the probabilities{of} sum to {brief(total)}, not 1")


def choose(options: Iterable[T], probabilities: Iterable[Any] | None = None) -> T:
    """One of the options, at random: the only source of chance that the verifier can follow.

    The probabilities are exact and sum to 1. Without them, all options are equally likely.
    """
    from ..compiler.runtime.numbers import divide
    from ..compiler.runtime.python_values import from_python

    items, coins = list(options), _coins.get()
    if coins is None:
        raise SpecError("`choose` works only while an algorithm runs")
    chances = [divide(1, len(items)) for _ in items] if probabilities is None else list(map(from_python, probabilities))
    if len(chances) != len(items):
        raise SpecError(f"`choose` got {len(items)} options and {len(chances)} probabilities")
    check_probabilities(chances)
    return items[coins(chances)]
