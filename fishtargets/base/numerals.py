"""Numbers as people write them: with either decimal mark, and with grouped thousands."""

import re

from fishtargets.base.errors import bad_input, quote

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}([{group}' ])(?:\d{{2,3}}\1)*\d{{3}}|\d+|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:e[+-]?\d+)?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, group in ((".", ","), (",", "."))
}


def read_number(text: str, decimal: str | None = ".") -> float | None:
    """
    The number that `text` spells, or None.

    Only the likes of 1,234 and 1.234 depend on `decimal`; with None they are refused.

    >>> [read_number(text) for text in ("0,25", "12,600", "1.234,5", "12 600", "low")]
    [0.25, 12600.0, 1234.5, 12600.0, None]
    """
    if decimal == "." and _PLAIN.fullmatch(text):
        return float(text)
    marks = possible_marks(text)
    if not marks:
        return None
    mark = marks[0]
    if either := _EITHER.fullmatch(text):
        if decimal is None:
            raise bad_input(
                "ambiguous_number",
                f"{quote(text)} could be {text.replace(',', '.')} or "
                f"{text.replace(either[1], '')}, and the file does not show which. Say which with "
                "--decimal point or --decimal comma",
                value=text,
            )
        mark = decimal
    return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(mark, "."))


def possible_marks(text: str) -> list[str]:
    """
    The decimal marks under which `text` is a number.

    >>> possible_marks("0,25"), possible_marks("1,234")
    ([','], ['.', ','])
    """
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
