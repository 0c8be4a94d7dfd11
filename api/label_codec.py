"""A caller's own labels, such as dates or objects, which go through the language as text."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ..compiler.runtime.python_values import to_python
from ..compiler.runtime.values import Value

_OWN = (int, str, float, Fraction, Decimal, np.number, np.bool_, type(None))


class Labels:
    def __init__(self) -> None:
        self._texts: dict[Hashable, str] = {}
        self._originals: dict[str, Hashable] = {}

    def label(self, value: Any) -> Any:
        """For a value that is known to be a label."""
        if type(value) in (int, str) or isinstance(value, np.integer | np.str_):
            return value
        if type(value) is tuple:
            return tuple(map(self.label, value))
        if value not in self._texts:
            text = self._texts[value] = f"{value}‹{len(self._texts) + 1}›"
            self._originals[text] = value
        return self._texts[value]

    def encoded(self, value: Any) -> Any:
        if isinstance(value, _OWN):
            return value
        if isinstance(value, Mapping):
            return {self.label(key): self.encoded(cell) for key, cell in value.items()}
        if isinstance(value, np.ndarray):
            return self.encoded(value.tolist()) if value.dtype == object else value.tolist()
        if isinstance(value, Iterable) and not (isinstance(value, frozenset) and value in self._texts):
            items = [self.encoded(item) for item in value]
            if isinstance(value, tuple):
                return tuple(items)
            return set(items) if isinstance(value, set | frozenset) else items
        return self.label(value)

    def decoded(self, values: Mapping[str, Value]) -> dict[str, Any]:
        plain = {name: to_python(value) for name, value in values.items()}
        return {name: self._restored(value) for name, value in plain.items()} if self._originals else plain

    def _restored(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {self._restored(key): self._restored(cell) for key, cell in value.items()}
        if isinstance(value, tuple | list):
            return getattr(value, "_make", type(value))(map(self._restored, value))
        return self._originals.get(value, value) if isinstance(value, str) else value
