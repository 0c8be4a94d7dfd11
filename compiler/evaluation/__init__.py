"""The exact evaluator, one value at a time."""
