"""Requirements and filters as people write them. They are parsed, never run as code."""

import math
import operator
import re
from typing import Any, NamedTuple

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
_LONGEST = 500


class Condition(NamedTuple):
    """`value` is text for = and !=, and a number otherwise."""

    column: str
    sign: str
    value: Any

    def holds(self, values: Any) -> Any:
        return _OPERATORS[self.sign](values, self.value)

    def __str__(self) -> str:
        return (
            f"{self.column} {self.sign} "
            f"{self.value if isinstance(self.value, str) else f'{self.value:g}'}"
        )


class Requirement(NamedTuple):
    """It applies only to rows that meet `scope`, and the others pass."""

    condition: Condition
    scope: Condition | None

    @property
    def direction(self) -> int:
        return 1 if self.condition.sign.startswith(">") else -1

    @property
    def strict(self) -> bool:
        return "=" not in self.condition.sign

    def __str__(self) -> str:
        return str(self.condition) + (f" where {self.scope}" if self.scope else "")


def parse_condition(text: object, name: str = "a filter") -> Condition:
    """
    >>> parse_condition("year>=2020"), str(parse_condition("zone == no take"))
    (Condition(column='year', sign='>=', value=2020.0), 'zone = no take')
    """
    plain = str(text)[:_LONGEST].replace("≥", ">=").replace("≤", "<=").strip()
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
    raise must_be(f"the threshold of {name}", "one plain number, as in the column", text)


def parse_requirement(text: object) -> Requirement:
    """
    >>> print(parse_requirement("biomass>0.75 WHERE zone=closed"))
    biomass > 0.75 where zone = closed
    """
    main, *scope = re.split(r"(?i)\swhere\s", str(text)[:_LONGEST], maxsplit=1)
    condition = parse_condition(main, "a requirement")
    if isinstance(condition.value, str):
        raise must_be("the sign of a requirement", "one of >=, >, <= and <", text)
    return Requirement(condition, parse_condition(scope[0]) if scope else None)
