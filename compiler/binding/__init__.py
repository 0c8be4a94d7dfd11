"""Named parts to a validated instance."""
