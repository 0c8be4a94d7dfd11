"""Calls the library's public functions on plain Python values, as `library.peeled_to(vertices, edges, k)`."""

from approxspec.backends.registry import lookup
from approxspec.compiler.runtime.python_values import from_python, to_python
from approxspec.compiler.runtime.values import Table


def _value(plain):
    """A list of named tuples is a table."""
    if isinstance(plain, list) and plain and hasattr(plain[0], "_fields"):
        return Table(plain[0]._fields, [from_python(dict(enumerate(cells))).column for cells in zip(*plain)])
    return from_python(plain)


class _Library:
    def __getattr__(self, name):
        function = lookup(name)
        if function is None:
            raise AttributeError(name)
        return lambda *arguments: to_python(function(*map(_value, arguments)))


library = _Library()
