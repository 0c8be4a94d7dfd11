"""Certificates: writing them, and checking them without any solver."""
