"""Takes a number or text token, and gives its exact value."""

import json
from decimal import Decimal
from fractions import Fraction

from .errors import Span, SpecError
from .limits import enforce
from .tokens import Token


def number_value(token: Token) -> int | Fraction:
    if len(token.text) < 19 and token.text.isdigit():
        return int(token.text)
    mantissa, _, exponent = token.text.lower().partition("e")
    enforce("digits", len(mantissa.replace(".", "")) + abs(float(exponent or 0)), token.span)
    value = Fraction(Decimal(token.text))  # Unlike int(), Decimal reads any number of digits.
    return value.numerator if value.denominator == 1 else value


def text_value(token: Token) -> str:
    try:
        value: str = json.loads(token.text, strict=False)
        value.encode()
    except json.JSONDecodeError as error:
        start = token.span.start + error.pos
        where = Span(token.span.source, start, start + 1)
        raise SpecError("this is not one of JSON's escapes", where, "write a backslash as `\\\\`, or use `/`") from None
    except UnicodeEncodeError:
        raise SpecError("this text holds half of a surrogate pair", token.span) from None
    return value
