"""Exact numbers, values, operators and built-ins."""
