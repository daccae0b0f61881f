"""What a unit in a header means: a weight, a number of fish, or money."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeVar

from fishtargets.base.cells import tidy
from fishtargets.base.columns import LIKE_CATCH
from fishtargets.base.errors import bad_input, quote

_Meaning = TypeVar("_Meaning")
WEIGHT, FISH = "weight", "fish"
POUND = 0.45359237e-3
# Tonnes in each. In fisheries, mt is a metric tonne.
_WEIGHTS = {
    r"short tons?": 2000 * POUND,
    r"kt|kilo ?ton(?:ne)?s?|kton(?:ne)?s?": 1e3,
    r"m?t|(?:metric )?ton(?:ne)?s?|toneladas": 1.0,
    r"kgs?|kilo(?:gram(?:me)?)?s?": 1e-3,
    r"g|gram(?:me)?s?": 1e-6,
    r"lbs?|pounds?": POUND,
}
_WEIGHT_NAMES = {
    **{1e-6: "g", 1e-3: "kg", 0.1: "100 kg", 1.0: "t", 1e3: "kt", 1e6: "million t"},
    **{POUND: "lb", 1e3 * POUND: "thousand lb", 1e6 * POUND: "million lb"},
}
_FISH = r"fish(?:es)?|numbers?|individuals?|inds?|animals?|pieces?|pcs|heads?|counts?|nos?|n"
_MULTIPLES = {
    r"billions?|bn|10\^?9|1e9": 1e9,
    r"millions?|mill?|mio|mn|m|10\^?6|1e6|1?,?000,?000s?": 1e6,
    r"thousands?|k|10\^?3|1e3|1?,?000s?|1 000": 1e3,
    r"hundreds?|100": 100.0,
}
_CURRENCIES = {
    r"€|eur|euros?": "€",
    r"£|gbp|sterling|pounds?|pence": "£",
    r"us ?\$|usd|us dollars?": "US$",
    r"au? ?\$|aud": "A$",
    r"nz ?\$|nzd": "NZ$",
    r"ca? ?\$|cad": "C$",
    r"\$|dollars?": "$",
    r"¥|jpy|yen|cny|yuan": "¥",
    **{code: code.upper() for code in ("dkk", "nok", "sek", "isk", "pln", "zar", "inr", "chf")},
}
_MONEY = ("price", "cost", "revenue", "amount")
_WEIGHED = ("catch", "catch_limit", "landings", "capacity", "weight", "biomass", "b0", *LIKE_CATCH)
# A sign such as $ may touch a letter, as in k$, but a word may not.
_AS_WORD = r"(?:(?<![a-z])|(?![a-z]))(?:{})(?!(?<=[a-z])[a-z])"
_AS_NUMBER = r"(?<![a-z\d])(?:{})(?![a-z\d])"
_SUFFIX = re.compile(
    r"(?i)(.+?)[ _,]+(?:in[ _])?((?:(?:thousands?|millions?|'?000s?)[ _]?)?"
    r"(?:kg|kt|t|mt|tonnes|tons|lbs?|pounds|kilograms|numbers|eur|euros|usd|gbp|[$€£])?"
    r"(?:[ _]?(?:per[ _]|/)(?:kg|t|mt|tonne|ton|lb|fish))?)"
)


class Measure(NamedTuple):
    """`size` is in tonnes for a weight, and in fish for a number of them."""

    kind: str
    size: float

    def __str__(self) -> str:
        if self.kind == FISH:
            return "fish" if self.size == 1 else f"{self.size:,.0f} fish"
        return _WEIGHT_NAMES.get(self.size, f"{self.size:,.6g} t")


TONNE = Measure(WEIGHT, 1.0)


class Money(NamedTuple):
    """A `multiple` of a `currency`, which is blank if none is named, `per` so much catch."""

    currency: str
    multiple: float | None
    per: Measure | None


def is_money(name: str) -> bool:
    return name.endswith(_MONEY)


def has_unit(name: str) -> bool:
    """Whether a column of this name is a weight or money."""
    return is_money(name) or name in _WEIGHED or name.startswith(("b_", "biomass_l", "biomass_u"))


# East Asian keyboards type brackets, letters and signs at full width.
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0xFFE1: 0xA3, 0xFFE5: 0xA5}


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, str]:
    """
    >>> [split_unit(text) for text in ("Catch (kg)", "catch_kg", "Price per lb", "catch rate")]
    [('Catch', 'kg'), ('catch', 'kg'), ('Price', 'per lb'), ('catch rate', '')]
    """
    header = header.translate(FULL_WIDTH)
    if inside := re.findall(r"[(\[]([^()\[\]]*)[)\]]", header[:200]):
        return re.split(r"[(\[]", header)[0].strip(), ", ".join(inside)
    found = _SUFFIX.fullmatch(header.strip()[:200])
    return (found[1], found[2].replace("_", " ")) if found and found[2] else (header, "")


def _take(patterns: Mapping[str, _Meaning], text: str, alone: str) -> tuple[_Meaning | None, str]:
    """The meaning of the first pattern that stands `alone` in the text, and the rest."""
    for pattern, meaning in patterns.items():
        if found := re.search(alone.format(pattern), text):
            return meaning, f"{text[: found.start()]} {text[found.end() :]}"
    return None, text


def _plain(unit: str) -> str:
    text = tidy(re.sub(r"10([³⁶⁹])", r"10^\1", unit)).replace("_", " ")
    text = re.sub(r"(?<![\d,])(19|20)\d\d([/-]\d+)?(?![\d,])|\d+ ?% ?(ci)?", " ", text)
    return re.sub(r"(/|\bper )(y|yr|year|annum)\b|\b(yr|year|y)\^?-1", " ", text)


@lru_cache(maxsize=4096)
def measure_of(unit: str) -> Measure | None:
    """
    None if it is neither a weight nor a number of fish, as an index is not.

    A multiple alone, such as "thousands", counts fish.

    >>> [str(measure_of(unit)) for unit in ("'000 t", "thousand lb", "2022, kg", "millions")]
    ['kt', 'thousand lb', 'kg', '1,000,000 fish']
    >>> measure_of("kg / tow"), measure_of("million eggs"), measure_of("2022")
    (None, None, None)
    """
    if re.search(r"\bMt\b", unit):
        raise bad_input(
            "ambiguous_unit",
            f"{quote(unit)} could be tonnes or millions of them. Write t, or million t",
            value=unit,
        )
    text = _plain(unit)
    if re.search(r"/|\bper\b|egg|larva|index|relative", text):
        return None
    multiple, text = _take(_MULTIPLES, text, _AS_NUMBER)
    size, text = _take(_WEIGHTS, text, _AS_WORD)
    if size:
        return Measure(WEIGHT, size * (multiple or 1))
    if re.search(rf"\b({_FISH})\b", text) or (multiple and not re.search("[a-wyz]", text)):
        return Measure(FISH, multiple or 1.0)
    return None


def money_of(unit: str) -> Money:
    """
    >>> money_of("$ per lb") == Money("$", 1, Measure(WEIGHT, POUND))
    True
    >>> money_of("million euros"), money_of("k€")[:2], money_of("cents/kg").multiple
    (Money(currency='€', multiple=1000000.0, per=None), ('€', 1000.0), 0.01)
    """
    text, *per = re.split(
        r"/|\bper\b|\ba\b(?! ?\$)", re.sub("each|apiece", "/fish", _plain(unit)), maxsplit=1
    )
    small = re.search(r"cents?\b|pence|¢|^ *[cp] *$", text)
    text = re.sub(r"\b([km])(eur|usd|gbp)", r"\1 \2", text)
    currency, rest = _take(_CURRENCIES, text, _AS_WORD)
    stated = _take(_MULTIPLES, rest, _AS_NUMBER)[0]
    multiple = 0.01 if small else stated or (1.0 if currency else None)
    return Money(currency or "", multiple, measure_of(per[0]) if per else None)


def same_currency(one: str, other: str) -> bool:
    """A bare $ may be any country's dollar."""
    return one == other or ("$" in (one, other) and one[-1] == other[-1])
