"""The instances of a family."""
