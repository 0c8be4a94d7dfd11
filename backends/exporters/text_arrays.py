"""Takes columns of numbers or texts, and gives their text, vectorised.

A column of texts is an array of bytes, padded with zeros anywhere.
"""

from collections.abc import Sequence

import numpy as np

from ...compiler.runtime.numbers import decimal_text
from ...compiler.runtime.vectors import Array, Vec

_TABLE = np.array([str(n).encode() for n in range(10_000)], "S4")
_PADDED = np.array([f"{n:04}".encode() for n in range(10_000)], "S4")
_MOST_PLACES = 12


def texts(items: Sequence[str]) -> Array:
    return np.array([item.encode("ascii") for item in items], "S")


def beside(*parts: Array | bytes) -> Array:
    """Each row's parts, one after another."""
    columns = [np.asarray(part) for part in parts if not (isinstance(part, bytes) and not part)]
    size = max(len(column) for column in columns if column.ndim)
    result = np.empty(size, [(f"f{at}", column.dtype) for at, column in enumerate(columns)])
    for at, column in enumerate(columns):
        result[f"f{at}"] = column
    return result.view(f"S{result.itemsize}")


def joined(column: Array) -> bytes:
    return column.tobytes().translate(None, b"\0")


def digits(values: Array) -> Array:
    """Of integers that are not negative."""
    if not len(values) or (most := int(values.max())) < len(_TABLE):
        return _TABLE.astype(f"S{len(str(most)) if len(values) else 1}")[values]
    high, low = np.divmod(values, len(_TABLE))
    return beside(np.where(high > 0, digits(high), b""), np.where(high > 0, _PADDED[low], _TABLE[low]))


def magnitudes(values: Vec) -> Array:
    """Exact where a decimal is; else the nearest float."""
    places = next((p for p in range(_MOST_PLACES + 1) if 10**p % values.denominator == 0), None)
    if not values.packed or places is None or values.max_numerator() * 10**places >= 1 << 62:
        exact = [(value, decimal_text(value, 30)) for value in abs(values).rationals()]
        return texts([text if len(text) < 60 and "/" not in text else repr(float(value)) for value, text in exact])
    if not places:
        return digits(np.abs(values.numerators))
    whole, part = np.divmod(np.abs(values.numerators) * (10**places // values.denominator), 10**places)
    distinct, codes = np.unique(part, return_inverse=True)
    return beside(digits(whole), texts([f".{each:0{places}}".rstrip("0.") for each in distinct.tolist()])[codes])


def numbers(values: Vec) -> Array:
    return beside(np.where(values.compare(np.less), b"-", b""), magnitudes(values))
