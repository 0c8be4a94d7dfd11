"""The Python interface, and the results that it and the command line show."""
