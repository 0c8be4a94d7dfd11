"""Bounded proofs, path by path, and counterexamples."""
