"""One adapter for each outside integer solver."""
