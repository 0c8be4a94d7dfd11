"""`OPT`, `LP` and optimal vertices, as symbolic values."""
