"""Units in the brackets of headers. Nothing is converted, so they can only be checked."""

import re
from collections.abc import Iterable, Mapping

from fishtargets.base.columns import MULTIPLES
from fishtargets.base.errors import InputError, quote
from fishtargets.base.vocabulary import Unit
from fishtargets.tables.reader import Table

KG = Unit(r"^(g|grams?|m?t|tonnes?|tons?)$|lb|pound", "kg")
A_KG = Unit(r"(/|per)(g|m?t|tonne|ton|lb|pound|fish)$", "an amount a kg")
FISH = Unit(rf"^(k|m|t|tonnes?|kg)$|{MULTIPLES}", "a plain number of fish")
DAYS = Unit(rf"hour|^hr?s?$|hook|trip|{MULTIPLES}", "days")

_MASS = r"(?<![a-z])(g|kg|kt|lb|t|tonnes?|tons?)(?![a-z])"


def bracketed(header: str) -> str:
    """
    >>> bracketed("Price ($ per kg)")
    '$perkg'
    """
    return "".join(re.findall(r"[(\[](.*)[)\]]", header[:200])).lower().replace(" ", "")


def unit_of(header: str) -> str:
    """
    What is in brackets, less any year or chance, with one spelling for tonnes and for "per".

    >>> [unit_of(text) for text in ("SSB (2022, tonnes)", "Price ($ per kg)", "F lower (95% CI)")]
    ['t', '$/kg', '']
    """
    unit = re.sub(r"(19|20)\d\d(/\d+)?|\d+%(ci)?|,", "", bracketed(header)).replace("per", "/")
    return re.sub(r"^(1?/y(ea)?r?|ages?.*)$", "", re.sub(r"(metric)?ton(ne)?s?|^mt$", "t", unit))


def check_own_units(table: Table, units: Mapping[str, tuple[str, str]]) -> None:
    table.problems += [
        f"{table.source}, column {quote(header)}: {name} must hold {right}"
        for name, (wrong, right) in units.items()
        if re.search(wrong, bracketed(header := table.headers.get(name, "")))
    ]


def mixed_mass_units(tables: Iterable[Table], names: Iterable[str]) -> str:
    """Where headers such as `capacity (t)` and `price ($/kg)` disagree, if they do."""
    units: dict[str, str] = {}
    wanted = set(names)
    for table in tables:
        for name, header in table.headers.items():
            found = re.search(rf"[(\[].*?('?000 ?)?{_MASS}", header[:200].lower())
            if name in wanted and found:
                unit = "kt" if found[1] else found[2][0] if found[2][0] == "t" else found[2]
                units.setdefault(unit, f"{table.source}, column {quote(header)}")
    return " and ".join(units.values()) if len(units) > 1 else ""


def check_one_mass_unit(tables: Iterable[Table], names: Iterable[str]) -> None:
    if where := mixed_mass_units(tables, names):
        raise InputError(f"{where}: nothing is converted, so use one unit of weight throughout")
