"""Readers of tables: CSV, JSON and workbooks."""
