"""Proofs for every size, from loop invariants. docs/proofs.md describes the method."""
