"""From a problem with its data to a sparse model: first a circuit, then rows."""

from .linearisation import lower
from .model import Model

__all__ = ["Model", "lower"]
