"""A language for optimisation problems and approximation algorithms, with proofs and exact certificates."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api.notebook import load_ipython_extension as load_ipython_extension
    from .api.results import Check, Counterexample, Guarantee, Solution, Verification, WorstCase
    from .api.spec import Spec, load, loads
    from .backends.registry import choose, function
    from .grammar.errors import SpecError

__all__ = [
    "Check",
    "Counterexample",
    "Guarantee",
    "Solution",
    "Spec",
    "SpecError",
    "Verification",
    "WorstCase",
    "choose",
    "function",
    "load",
    "loads",
]

# Each name is imported on first use, so that the command line starts fast.
_HOMES = {
    **dict.fromkeys(__all__, ".api.results"),
    **dict.fromkeys(["Spec", "load", "loads"], ".api.spec"),
    **dict.fromkeys(["choose", "function"], ".backends.registry"),
    "SpecError": ".grammar.errors",
    "load_ipython_extension": ".api.notebook",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
