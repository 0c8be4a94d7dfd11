"""Solvers, pipeline steps, the library's procedures and exporters."""
