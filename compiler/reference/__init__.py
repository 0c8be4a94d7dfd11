"""The checker's own reading of a problem: one value at a time, in rationals, with no columnar code."""
