"""What a statement asks, and whether its Python functions are pure."""
