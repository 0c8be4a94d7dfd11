"""Symbolic execution: numbers, path conditions and Z3."""
