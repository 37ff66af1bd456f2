"""The ways in which typesetters, spreadsheets and accountants write the sign of a number."""

import re

# These are the minus sign, the hyphens and the dashes, also in their small and wide forms.
MINUS_SIGNS = "\u2212\u2010\u2011\u2012\u2013\u2014\u2015\u02d7\u2796\ufe58\ufe63\uff0d"
_WIDE_PLUS_AND_POINT = "\uff0b\uff0e"
# Spreadsheets that write from right to left put one of these before a sign.
_DIRECTION_MARKS = "\u200e\u200f\u061c"
_TO_ASCII = str.maketrans(
    MINUS_SIGNS + _WIDE_PLUS_AND_POINT, "-" * len(MINUS_SIGNS) + "+.", _DIRECTION_MARKS
)
_LONE_MINUS = re.compile(r"-(?![\d.])")
# This matches - 12.5, 12.5- and (12.5), but not (1,2), which is rather a node of a grid.
_NEGATIVE = re.compile(r"-\s+(\d[\d.,\s]*)|(\d[\d.,\s]*)-|\((\d+|\d[\d,]*\.\d+)\)")


def may_have_unusual_sign(text: str) -> bool:
    """Tell quickly whether `with_plain_sign` could change a cell, or any of many joined cells."""
    return not text.isascii() or "(" in text or bool(_LONE_MINUS.search(text))


def with_plain_sign(number: str) -> str:
    """Write a number's sign as Python does: (12.5), and 12.5 after any dash, give -12.5."""
    if not may_have_unusual_sign(number):
        return number
    number = number.translate(_TO_ASCII)
    negative = _NEGATIVE.fullmatch(number)
    if negative:
        return "-" + "".join(negative.groups(default=""))
    return number
