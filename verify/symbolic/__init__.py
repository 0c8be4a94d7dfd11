"""Numbers that stand for all reals at once, and the paths that code takes on them."""
