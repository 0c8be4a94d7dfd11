"""Evaluation on whole columns. On data it gives values; on decisions, a circuit."""
