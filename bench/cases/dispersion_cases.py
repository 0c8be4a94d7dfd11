"""Dispersion."""

from case import Case

YARD = {"width": 100, "height": 60, "k": 40, "obstacles": [(10, 10, 25, 30), (40, 0, 45, 35), (60, 30, 90, 42)]}
CASES = [Case("Dispersion", "40 points, 3 obstacles", ("greedy", "baur_fekete"), lambda: YARD)]
