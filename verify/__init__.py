"""Proves or refutes claims. `driver.py` tries the methods in order."""
