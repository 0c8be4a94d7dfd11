"""A language for optimisation problems and approximation algorithms, with proofs and exact certificates."""

from .backends.functions import choose, function

__all__ = ["choose", "function"]
