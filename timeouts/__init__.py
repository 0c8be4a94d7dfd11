"""Stops work at a deadline."""
