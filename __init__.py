"""Optimisation problems, their approximation algorithms, and proofs of their guarantees."""
