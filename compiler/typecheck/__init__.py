"""Names and types, checked before anything runs."""
