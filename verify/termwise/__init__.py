"""Proofs for instances of every size, from one term of the objective at a time."""
