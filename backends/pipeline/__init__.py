"""Running algorithms, step by step. The verifier runs this same code on symbolic numbers."""

from .expectation import Infeasible, Mean, mean
from .interpreter import execute
from .oracle import Oracle
from .run_state import Run

__all__ = ["Infeasible", "Mean", "Oracle", "Run", "execute", "mean"]
