"""Dispersion."""

from case import Case

YARD = {"width": 100, "height": 60, "k": 40, "obstacles": [(10, 10, 25, 30), (40, 0, 45, 35), (60, 30, 90, 42)]}
CORRIDOR = {"width": 10**9, "height": 2, "k": 12}
CASES = [
    Case("Dispersion", "40 points, 3 obstacles", ("greedy", "bisection", "baur_fekete"), lambda: YARD),
    Case("Dispersion", "12 points in a box of 10⁹ × 2", ("baur_fekete",), lambda: CORRIDOR),
]
