"""Data files to named parts."""
