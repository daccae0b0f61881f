"""A test on a column, such as "year>=2020". It is parsed, never run as code."""

import math
import operator
import re
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, must_be
from fishtargets.base.settings import number

_OPERATORS = {
    ">=": operator.ge,
    "<=": operator.le,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}
_PARTS = re.compile(r"([^<>=]*[^<>=!\s])\s*(>=|<=|!=|==?|>|<)\s*([^<>=\s][^<>=]*)")
LONGEST = 2000


class Condition(NamedTuple):
    """`value` is text for = and !=, and a number otherwise."""

    column: str
    sign: str
    value: Any

    def holds(self, values: Any) -> Any:
        return _OPERATORS[self.sign](values, self.value)

    def names(self, label: str) -> bool:
        """
        Whether the value of an = or != is this label. | parts several, and * is any text.

        >>> [parse_condition("stock=cod*|Sole").names(name) for name in ("Cod 4", "sole", "dab")]
        [True, True, False]
        """
        own = plain_label(label)
        return any(
            own == plain_label(value)
            or (
                "*" in value and fnmatchcase(tidy(label), re.sub(r"[\[?]", r"[\g<0>]", tidy(value)))
            )
            for value in (self.value, *self.value.split("|"))
        )

    def __str__(self) -> str:
        value = self.value if isinstance(self.value, str) else f"{self.value:g}"
        return f"{self.column} {self.sign} {value}"


def parse_condition(text: object, name: str = "a filter") -> Condition:
    """
    >>> parse_condition("year>=2020"), str(parse_condition("zone == no take"))
    (Condition(column='year', sign='>=', value=2020.0), 'zone = no take')
    """
    plain = str(text).replace("≥", ">=").replace("≤", "<=").strip()
    if len(plain) > LONGEST:
        raise must_be(name, f"at most {LONGEST:,} characters long", text)
    if not (found := _PARTS.fullmatch(plain)):
        hint = "In a shell, put it in quotation marks"
        raise must_be(name, "a column, a sign and a value, such as 'depletion>=0.2'", text, hint)
    column, sign, value = found[1].strip("'\""), found[2].replace("==", "="), found[3].strip("'\"")
    if sign in ("=", "!="):
        return Condition(column, sign, value)
    try:
        if "%" not in value:  # "40%" is refused, as the column may hold 40 or 0.4.
            return Condition(column, sign, number(name, value, -math.inf))
    except InputError:
        pass
    raise must_be(f"the threshold of {name}", "one plain number, as in the column", text, name=name)


def plain_label(label: str) -> str | float:
    """So that 2020 and 2020.0, or Cod and cod, compare as equal."""
    try:
        return value if math.isfinite(value := float(label)) else tidy(label)
    except ValueError:
        return tidy(label)
