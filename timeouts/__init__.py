"""Deadlines and child processes. A deadline is a value of `time.monotonic()`."""
