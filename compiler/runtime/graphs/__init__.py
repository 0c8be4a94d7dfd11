"""The graph built-ins."""
