"""Named settings whose constraints are declared once, for flags, arguments and TOML alike."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields
from numbers import Real
from typing import Any, Self

from fishtargets.base.errors import InputError, did_you_mean, must_be, one_of, quote, refuse
from fishtargets.base.wording import join_words


def number(
    name: str, value: object, low: float = 0, high: float = math.inf, *, share: bool = False
) -> float:
    """
    A `share` above 1 needs its percent sign, as a bare 10 is far likelier a slip than 1000%.

    >>> number("discount_rate", "5%", 0, 1)
    0.05
    """
    found, percent = math.nan, isinstance(value, str) and "%" in value
    try:
        if isinstance(value, str):
            found = float(value.strip().removesuffix("%")) / (100 if percent else 1)
        elif isinstance(value, Real) and not isinstance(value, bool):
            found = float(value)
    except (ValueError, OverflowError):
        pass
    most = min(high, 1) if share and not percent else high
    if not (low <= found <= most and abs(found) < 1e30):
        span = f" from {low:,.10g} to {most:,.10g}" if most < math.inf else f", {low:,.10g} or more"
        if most < high:
            span += ", or a percentage" + f" up to {high:,.0%}" * (high < math.inf)
        hint = "Write it with a decimal point, and no commas" * ("," in str(value))
        if not percent and found > most and low <= found / 100 <= high and (share or high <= 2):
            hint = f"For a percentage, write {found:g}%"
        raise must_be(
            name, f"a number{span * (low > -math.inf)}", value, hint * isinstance(value, str | Real)
        )
    return found


def setting(
    default: Any = MISSING,
    low: float = 0,
    high: float = math.inf,
    *,
    whole: bool = False,
    share: bool = False,
    choices: tuple[str, ...] = (),
) -> Any:
    """A field of `Checked`: a number in a range, one of `choices`, or a switch."""
    rules = {"low": low, "high": high, "whole": whole, "share": share, "choices": choices}
    return field(default=default, metadata=rules)


def unknown_keys(given: Iterable[str], known: Iterable[str], kind: str = "setting") -> list[str]:
    names = list(known)
    return [
        f"there is no {kind} {quote(key)}. "
        + (did_you_mean(key, names) or f"The choices are {join_words(names) or 'none'}")
        for key in given
        if key not in names
    ]


@dataclass(frozen=True, kw_only=True)
class Checked:
    """A dataclass that checks each `setting` when it is made."""

    def __post_init__(self) -> None:
        problems: list[str] = []
        for each in fields(self):
            value = getattr(self, each.name)
            if each.metadata and not (value is None and each.default is None):
                try:
                    object.__setattr__(self, each.name, _checked(each, value))
                except InputError as error:
                    problems += error.problems
        refuse(problems)
        refuse(self._conflicts())

    def _conflicts(self) -> Iterable[str]:
        """Faults that lie between settings."""
        return ()

    @classmethod
    def from_mapping(cls, given: object, place: str) -> Self:
        try:
            if not isinstance(given, Mapping):
                raise must_be("this", "a table of settings", given)
            refuse(unknown_keys(given, (each.name for each in fields(cls))))
            refuse(
                f"{each.name} is needed"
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
    found = number(each.name, value, rules["low"], rules["high"], share=rules["share"])
    if rules["whole"] and not found.is_integer():
        raise must_be(each.name, "a whole number", value)
    return (value if type(value) is int else int(found)) if rules["whole"] else found
