"""Running algorithms, step by step. The verifier runs this same code on symbolic numbers."""

from .expectation import Infeasible, Mean, mean
from .run import Run
from .steps import execute
from .world import World

__all__ = ["Infeasible", "Mean", "Run", "World", "execute", "mean"]
