"""What a header says that a column of a series holds."""

import re
from collections.abc import Sequence

from fishtargets.base.cells import tidy
from fishtargets.tables.reading.headers import plain_header
from fishtargets.tables.reading.measures import measure_of, split_unit

_INDEX = re.compile(r"cpue|lpue|index|survey|biomass|catch[ _.-]?rate")
# These describe an index, and are none.
_ASIDES = {
    *("lower", "upper", "low", "high", "lo", "hi", "lci", "uci", "lcl", "ucl", "lwr", "upr", "ci"),
    *("min", "max", "var", "variance", "unit", "units", "records", "month", "date", "year"),
    *("timing", "id", "source", "note", "notes", "comment", "residual", "fitted", "predicted"),
    *("n", "samples", "count", "hooks", "sets", "tows", "trips", "days", "hours", "tac", "quota"),
}
_ERROR = r"(?:log[ _.-]?)?(?:se|sd|cv|stderr|std[ _.]?err(?:or)?|standard[ _.]error)(?:[ _.]?log)?"
_ERROR_OF = re.compile(rf"{_ERROR}(?![a-z])(.*)|(.*?)(?<![a-z]){_ERROR}[\s%()\]]*")
# In a long table, these name each row's index. The second kind does so only if years repeat.
NAMES_INDEX = ("index", "indexname", "survey", "surveyname", "series")
MAY_NAME_INDEX = ("fleet", "name", "gear", "source", "type", "variable")
VALUES = ("value", "obs", "observed", "observation", "estimate", "indexvalue")


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", tidy(header))


def is_aside(header: str) -> bool:
    """
    >>> is_aside("CPUE (lower 95%)"), is_aside("cpue_trawl"), is_aside("cpue (kg per unit effort)")
    (True, False, False)
    """
    if re.search(r"/|\bper\b", split_unit(header)[1]):
        header = split_unit(header)[0]
    return any(word.rstrip("0123456789") in _ASIDES for word in _words(header))


def is_index(header: str) -> bool:
    """
    >>> [is_index(text) for text in ("cpue1", "Index (trawl)", "cpue_se", "cpue_upper", "catch")]
    [True, True, False, False, False]
    """
    return bool(_INDEX.match(tidy(header))) and not is_aside(header) and error_of(header) is None


def mentions_index(header: str) -> bool:
    """
    >>> mentions_index("Standardised CPUE"), mentions_index("log cpue"), mentions_index("records")
    (True, False, False)
    """
    named = bool(_INDEX.search(tidy(header))) and not {"log", "ln"} & set(_words(header))
    return named and not is_aside(header) and error_of(header) is None


def is_fleets_catch(header: str) -> bool:
    """
    >>> [is_fleets_catch(text) for text in ("catch_trawl", "catch rate", "catch limit")]
    [True, False, False]
    """
    first, *rest = _words(header) or [""]
    named = first in ("catch", "landings") and bool(rest) and not is_index(header)
    return named and not is_aside(header) and not {"limit", "advice", "per"} & set(rest)


def error_of(header: str) -> str | None:
    """
    For a column of errors, the rest of its header, in letters and digits.

    >>> [error_of(text) for text in ("cpue1_se", "CV (%)", "se.trawl", "Survey (CV)", "seine")]
    ['cpue1', '', 'trawl', 'survey', None]
    """
    found = _ERROR_OF.fullmatch(tidy(header))
    return "".join(_words(found[1] or found[2] or "")) if found else None


def owner_of(error: str, indices: Sequence[str]) -> str | None:
    """
    The index that a column of errors belongs to.

    >>> owner_of("se2", ["cpue1", "cpue2"]), owner_of("cv", ["cpue1", "cpue2"])
    ('cpue2', None)
    """
    rest = error_of(error) or ""
    for matches in (
        lambda name: "".join(_words(name)) == rest,
        lambda name: plain_header(name) == rest,
        lambda name: plain_header(name).endswith(rest),
    ):
        if len(found := list(filter(matches, indices))) == 1:
            return found[0]
    return None


def is_cv(header: str) -> bool:
    return any(word.rstrip("0123456789") == "cv" for word in _words(header))


def is_plain_biomass(header: str) -> bool:
    """
    Whether it says that the column is the stock's biomass itself.

    >>> [is_plain_biomass(text) for text in ("Biomass (t)", "Biomass (index)", "biomass (kg/tow)")]
    [True, False, False]
    """
    name, unit = split_unit(header)
    hedged = re.search("index|rel|survey|cpue", tidy(unit))
    return plain_header(name) == "biomass" and not hedged and (not unit or bool(measure_of(unit)))
