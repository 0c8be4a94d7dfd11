"""Readers of the benchmark formats that hold no graph."""
