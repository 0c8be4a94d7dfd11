"""The meaning of expressions on an instance of any size, as terms of the logic."""
