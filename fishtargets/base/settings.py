"""Named settings whose constraints are declared once, for flags, arguments and TOML alike."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Self

from fishtargets.base.errors import (
    InputError,
    Problem,
    did_you_mean,
    must_be,
    one_of,
    problem,
    quote,
    refuse,
)
from fishtargets.base.wording import join_words

BELOW_ONE = math.nextafter(1, 0)


def number(
    name: str, value: object, low: float = 0, high: float = math.inf, *, share: bool = False
) -> float:
    """
    A `share` above 1 needs its percent sign, as a bare 10 is far likelier a slip than 1000%.

    >>> number("discount_rate", "5%", 0, 1)
    0.05
    """
    found, text = math.nan, value.strip() if isinstance(value, str) else ""
    percent = "%" in text
    try:
        if text:
            # Below 1, a comma can only be a decimal mark.
            digits = text.removesuffix("%").replace(",", "." if high < 1 else ",")
            found = float(digits) / (100 if percent else 1)
        elif isinstance(value, float | Real) and not isinstance(value, bool):
            found = float(value)
    except (ValueError, OverflowError):
        pass
    most = min(high, 1) if share and not percent else high
    if low <= found <= most and abs(found) < 1e30:
        return found
    allowed = (
        f"a number from {low:,.10g} to {most:,.10g}"
        if most < math.inf
        else f"a number, {low:,.10g} or more"
    )
    if most == BELOW_ONE:
        allowed = "a fraction from 0 to below 1"
    elif most < high:
        allowed += (
            ", or a percentage" if high == math.inf else f", or a percentage up to {high:,.0%}"
        )
    hint = "Write it with a decimal point, and no commas" if "," in text else ""
    if not percent and found > most and low <= found / 100 <= high and (share or high <= 2):
        hint = f"For a percentage, write {found:g}%"
    raise must_be(name, allowed if low > -math.inf else "a number", value, hint)


def whole_number(name: str, value: object, low: float = 0, high: float = math.inf) -> int:
    """Text and floats are refused, so a caller may keep the value that it was given."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        span = f" from {low:,} to {high:,}" if high < math.inf else f", {low:,} or more"
        raise must_be(name, f"a whole number{span}", value)
    return int(value)


def seed_number(value: object) -> int:
    return whole_number("seed", value, 0, 2**63 - 1)


def depletion_limit(value: object) -> float:
    return number("limit", value, 0, BELOW_ONE)


def setting(
    default: Any = MISSING,
    low: float = 0,
    high: float = math.inf,
    *,
    whole: bool = False,
    share: bool = False,
    choices: tuple[str, ...] = (),
    read: Callable[[Any], Any] | None = None,
) -> Any:
    """A field of `Checked`: a bounded number, one of `choices`, a switch, or what `read` takes."""
    rules = {
        "low": low,
        "high": high,
        "whole": whole,
        "share": share,
        "choices": choices,
        "read": read,
    }
    return field(default=default, metadata=rules)


def unknown_keys(
    given: Iterable[str], known: Iterable[str], kind: str = "setting"
) -> list[Problem]:
    names = list(known)
    listed = f"The choices are {join_words(names) or 'none'}"
    return [
        problem(
            "unknown_name",
            f"there is no {kind} {quote(key)}. {did_you_mean(key, names) or listed}",
            value=key,
            choices=names,
        )
        for key in given
        if key not in names
    ]


@dataclass(frozen=True, kw_only=True)
class Checked:
    """A dataclass that checks each `setting` when it is made."""

    def __post_init__(self) -> None:
        problems: list[Problem] = []
        for each in fields(self):
            value = getattr(self, each.name)
            if each.metadata and not (value is None and each.default is None):
                try:
                    object.__setattr__(self, each.name, _checked(each, value))
                except InputError as error:
                    problems += error.problems
        refuse(problems)
        refuse(self._conflicts())

    def _conflicts(self) -> Iterable[Problem]:
        """Faults that lie between settings."""
        return ()

    @classmethod
    def of(cls, **given: Any) -> Self:
        """From values as a user gives them, which need not yet have the fields' types."""
        return cls(**given)

    @classmethod
    def from_mapping(cls, given: object, place: str) -> Self:
        try:
            if not isinstance(given, Mapping):
                raise must_be("this", "a table of settings", given)
            refuse(unknown_keys(given, (each.name for each in fields(cls))))
            refuse(
                problem("needed", f"{each.name} is needed", name=each.name)
                for each in fields(cls)
                if each.default is each.default_factory is MISSING and each.name not in given
            )
            return cls(**given)
        except InputError as error:
            raise error.at(place) from None


def _checked(each: Field[Any], value: object) -> Any:
    rules = each.metadata
    if isinstance(each.default, bool):
        if not isinstance(value, bool):
            raise must_be(each.name, "true or false", value)
        return value
    if rules["choices"]:
        return one_of(each.name, value, rules["choices"])
    if rules["read"]:
        return rules["read"](value)
    found = number(each.name, value, rules["low"], rules["high"], share=rules["share"])
    if rules["whole"] and not found.is_integer():
        raise must_be(each.name, "a whole number", value)
    return (value if type(value) is int else int(found)) if rules["whole"] else found
