"""Compiles steps and functions to Python source, specialised to the types of the values that they meet.

units.py is the way in. The emit_* modules write the source, and the others are what that source calls as it runs.
"""
