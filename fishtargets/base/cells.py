"""What a user says about one quantity: a level, a number, a range, weights on these, or nothing."""

import math
import re
import unicodedata
from collections.abc import Mapping
from numbers import Integral, Real
from typing import NamedTuple

from fishtargets.base import words
from fishtargets.base.errors import InputError, bad_input, did_you_mean, must_be, quote
from fishtargets.base.numerals import read_number
from fishtargets.base.vocabulary import Quantity, format_value
from fishtargets.base.wording import join_words

Value = str | float | Mapping[str, float] | Mapping[int, float] | None

LONGEST_CELL = 300
LARGEST_NUMBER = 1e18
UNKNOWN = frozenset(
    {"", "-", "--", "---", "?", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "none", "null", "unknown"}
)
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2014": "-", "\u2019": "'"})
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_WEIGHTED = re.compile(r"[ ;,]*([^:=;]+?) ?[:=] ?(-?(?:\d*[.,])?\d+(?:e-?\d+)?(?: ?%)?)")
_RANGE = re.compile(r"(.+?) ?(?:\.\.| to ) ?(.+)|(.*?[\d%]) ?- ?(\d.*)")
_CODES = frozenset("12345")
# The chance that a word in doubt gives to each level beside it.
_DOUBT = 0.2
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "t", "x", "1"), 1.0),
    **dict.fromkeys(("no", "n", "false", "f", "0"), 0.0),
}


class Term(NamedTuple):
    """A level, or else the numbers from `low` to `high`. `bare` marks a 1 to 5 not yet settled."""

    weight: float
    level: int | None = None
    low: float = math.nan
    high: float = math.nan
    bare: bool = False


# The weights of a cell's terms sum to 1. An empty cell is unknown.
Cell = tuple[Term, ...]


def tidy(text: str) -> str:
    """Lower case, with plain digits, dashes and single spaces."""
    if not text.isascii():
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).translate(_TYPOGRAPHY)
    return " ".join(text.lower().split())


def has_false_digit(text: str) -> bool:
    """
    Whether `tidy` would make a digit of something that is none, such as a footnote's number.

    >>> has_false_digit("200¹"), has_false_digit("1½"), has_false_digit("\uff12\uff10\uff10")
    (True, True, False)
    """
    return not text.isascii() and any(
        not letter.isdecimal() and any(map(str.isdecimal, unicodedata.normalize("NFKC", letter)))
        for letter in text
    )


def read_cell(quantity: Quantity, value: object) -> Cell:
    """
    A value that stands alone, such as an option. A bare 1 to 5 is a level.

    >>> from fishtargets.base.columns import QUANTITIES
    >>> growth = QUANTITIES["growth"]
    >>> [describe(growth, read_cell(growth, v)) for v in ("Below Average", 2, "0.1..0.2", None)]
    ['below-average', 'below-average', '0.1..0.2', 'unknown']
    """
    cell = parse_cell(quantity, value)
    return cell if has_numbers(cell) else bare_as_levels(cell)


def parse_cell(quantity: Quantity, value: object, decimal: str | None = ".") -> Cell:
    """Like `read_cell`, but leaves a bare 1 to 5 for the caller to settle."""
    if value is None:
        return ()
    if quantity.yes_or_no:
        return _yes_or_no(quantity, value)
    if isinstance(value, str):
        cell = _parse_text(quantity, value, decimal)
        if ends := quantity.level_bounds:
            cell = tuple(
                term
                if term.level is None
                else Term(term.weight, None, ends[term.level], ends[term.level + 1])
                for term in cell
            )
        if quantity.single and cell and len(set(bounds(cell))) > 1:
            raise must_be(quantity.name, "one number, not a range", value)
        return cell
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            number = _checked(quantity, float(value), value)
        except OverflowError:
            raise must_be(quantity.name, _allowed_numbers(quantity), "a huge number") from None
        bare = quantity.coded and 1 <= number <= 5 and isinstance(value, Integral)
        return (Term(1.0, None, number, number, bare),)
    if isinstance(value, Mapping) and value:
        if not all(isinstance(weight, Real) for weight in value.values()):
            raise must_be(f"the weights of {quantity.name}", "numbers", value, name=quantity.name)
        parts = [(parse_cell(quantity, key), float(weight)) for key, weight in value.items()]
        return _mixture(quantity, parts, value)
    raise must_be(quantity.name, allowed(quantity), value)


def _yes_or_no(quantity: Quantity, value: object) -> Cell:
    word = tidy(str(value)[:LONGEST_CELL]).removesuffix(".0")
    if word in UNKNOWN:
        return ()
    if word not in _ANSWERS:
        raise must_be(quantity.name, "yes or no", value)
    return (Term(1.0, None, _ANSWERS[word], _ANSWERS[word]),)


def has_numbers(cell: Cell) -> bool:
    return any(term.level is None and not term.bare for term in cell)


def is_numeric(cell: Cell) -> bool:
    return bool(cell) and all(term.level is None for term in cell)


def bounds(cell: Cell) -> tuple[float, float]:
    """The least and greatest number that a cell allows; NaN if it is blank or has a level."""
    if not is_numeric(cell):
        return math.nan, math.nan
    return min(term.low for term in cell), max(term.high for term in cell)


def bare_as_levels(cell: Cell) -> Cell:
    terms: list[Term] = []
    for term in cell:
        if term.bare:
            terms += _level_span(int(term.low) - 1, int(term.high) - 1, term.weight)
        else:
            terms.append(term)
    return tuple(terms)


def describe(quantity: Quantity, cell: Cell) -> str:
    """The cell as it was understood, in the syntax that it can be typed in."""
    parts = []
    for term in cell:
        if term.level is not None:
            word = (quantity.level_words or quantity.levels)[term.level].replace(" ", "-")
        elif term.low == term.high:
            word = format_value(quantity, term.low)
        else:
            word = f"{format_value(quantity, term.low)}..{format_value(quantity, term.high)}"
        parts.append(word if len(cell) == 1 else f"{word}:{term.weight:.3g}")
    return " ".join(parts) or "unknown"


def allowed(quantity: Quantity) -> str:
    if quantity.calendar:
        return "a calendar year, or a season such as 2023/24"
    if quantity.single:
        return _allowed_numbers(quantity)
    if not quantity.levels:
        return f"{_allowed_numbers(quantity)}, or a range of them (a..b)"
    levels = join_words(list(quantity.level_words or quantity.levels), "or")
    numbers = "" if quantity.numbers_go_in else f" {_allowed_numbers(quantity)},"
    numbers += " a signed change (-20%)," if quantity.change else ""
    names = [word.replace(" ", "-") for word in quantity.level_words or quantity.levels]
    weights = f"{names[0]}:0.5 {names[-1]}:0.5"
    return f"a level ({levels}),{numbers} a range (a..b), or weights ({weights})"


def _allowed_numbers(quantity: Quantity) -> str:
    if quantity.maximum < math.inf:
        least = f"-{quantity.maximum:g}" if quantity.either_sign else f"{quantity.minimum:g}"
        start = "above 0 and up" if quantity.above_zero else f"from {least}"
        if quantity.share:
            return f"a fraction {start} to {quantity.maximum:g} ({quantity.maximum:.0%})"
        return f"a number {start} to {quantity.maximum:g}"
    kind = "whole" if quantity.whole else "finite"
    least = "" if quantity.signed else " above 0" if quantity.above_zero else " of 0 or more"
    return f"a {kind} number{least}"


def is_allowed(quantity: Quantity, number: float) -> bool:
    return (
        quantity.minimum <= number <= min(quantity.maximum, LARGEST_NUMBER)
        and not quantity.numbers_go_in
        and not (quantity.above_zero and number < 1 / LARGEST_NUMBER)
        and not (quantity.whole and number % 1)
    )


def _checked(quantity: Quantity, number: float, value: object) -> float:
    number = abs(number) if quantity.either_sign else number
    if is_allowed(quantity, number):
        return number
    if quantity.numbers_go_in:
        hint = f"Put a number in {quantity.numbers_go_in}."
        raise must_be(quantity.name, allowed(quantity), value, hint)
    if quantity.change and number <= 0 and "%" not in str(value):
        raise _ambiguous_change(quantity, value)
    hint = ""
    if quantity.share and 1 < number <= 100 and "%" not in str(value):
        hint = f"For a percentage write {number:g}%."
    elif quantity.ratio and 1 < number <= 100 * quantity.maximum and "%" not in str(value):
        hint = f"For {number:g}%, write {number / 100:g} or {number:g}%."
    elif quantity.name == "current_ratio" and number > quantity.maximum:
        hint = "Put a biomass in biomass or b_msy."
    elif LARGEST_NUMBER < number < math.inf:
        hint = f"Numbers can be at most {LARGEST_NUMBER:g}."
    raise must_be(quantity.name, _allowed_numbers(quantity), value, hint)


def _ambiguous_change(quantity: Quantity, value: object) -> InputError:
    return bad_input(
        "ambiguous_change",
        f"{quantity.name} of {quote(value)} could be a change or a ratio. Write a change as text "
        "with its sign and % (-20%, +10% or up 10%), or today's over five years ago (0.8 or 1.1)",
        name=quantity.name,
        value=value,
    )


def is_blank(quantity: Quantity, text: str) -> bool:
    """Of text that is already `tidy`."""
    return text in UNKNOWN or (words.is_judged(quantity.name) and words.is_not_known(text))


def _parse_text(quantity: Quantity, value: str, decimal: str | None) -> Cell:
    if len(value) > LONGEST_CELL:
        raise must_be(quantity.name, f"at most {LONGEST_CELL} characters long", value)
    if has_false_digit(value):
        raise must_be(quantity.name, "in plain digits, with no footnote mark or power", value)
    text = tidy(value)
    if is_blank(quantity, text):
        return ()
    if ":" not in text and "=" not in text:
        return _parse_term(quantity, text, value, decimal)
    parts, position, text = [], 0, text.rstrip(" ;,")
    while position < len(text):
        match = _WEIGHTED.match(text, position)
        # A weight is never in the thousands, so its mark is a decimal mark.
        weight = _percent_or_number(match[2].replace(",", "."), ".") if match else None
        if match is None or weight is None:
            raise must_be(quantity.name, allowed(quantity), value)
        parts.append((_parse_term(quantity, match[1], value, decimal), weight))
        position = match.end()
    return _mixture(quantity, parts, value)


def _mixture(quantity: Quantity, parts: list[tuple[Cell, float]], value: object) -> Cell:
    total = sum(weight for _, weight in parts)
    # The slack admits 0.33 three times.
    if not all(cell and weight >= 0 for cell, weight in parts) or not abs(total - 1) <= 0.0201:
        name = f"the weights of {quantity.name}"
        raise must_be(name, "chances of 0 or more that sum to 1 (100%)", value, name=quantity.name)
    return tuple(
        term._replace(weight=term.weight * weight / total)
        for cell, weight in parts
        for term in cell
        if weight > 0
    )


def _parse_term(quantity: Quantity, text: str, value: str, decimal: str | None) -> Cell:
    number = _number(quantity, text, value, decimal)
    if number is not None:
        bare = quantity.coded and text in _CODES
        number = _checked(quantity, number, value)
        return (Term(1.0, None, number, number, bare),)
    if span := _span(quantity, text):
        return _level_span(*span, 1.0)
    if words.is_judged(quantity.name) and (sure := words.doubted(text)):
        return _in_doubt(quantity, _parse_term(quantity, sure, value, decimal))
    if match := _RANGE.fullmatch(text):
        return _parse_range(quantity, match[1] or match[3], match[2] or match[4], value, decimal)
    raise _unreadable(quantity, text, value)


def _in_doubt(quantity: Quantity, cell: Cell) -> Cell:
    """A number stays as it is, since it has no neighbours."""
    if not (levels := [term.level for term in cell if term.level is not None]):
        return cell
    below = [Term(_DOUBT, levels[0] - 1)] * (levels[0] > 0)
    above = [Term(_DOUBT, levels[-1] + 1)] * (levels[-1] + 1 < len(quantity.levels))
    kept = 1 - _DOUBT * len(below + above)
    return (*below, *(term._replace(weight=term.weight * kept) for term in cell), *above)


def _parse_range(quantity: Quantity, start: str, end: str, value: str, decimal: str | None) -> Cell:
    first, last = _span(quantity, start), _span(quantity, end)
    if first and last:
        # A trend is as often "stable to declining" as the other way round.
        if first[0] > last[1] and not quantity.change:
            raise _backwards(quantity, value)
        return _level_span(min(*first, *last), max(*first, *last), 1.0)
    if end.endswith("%") and not start.endswith("%"):
        start += "%"
    low, high = _number(quantity, start, value, decimal), _number(quantity, end, value, decimal)
    if low is None or high is None:
        raise _unreadable(quantity, start if low is None and first is None else end, value)
    if quantity.either_sign:
        if low * high < 0:
            name = quantity.name
            raise must_be(f"a range of {name}", "on one side of 0, as in -0.4..0", value, name=name)
        low, high = sorted((abs(low), abs(high)))
    _checked(quantity._replace(above_zero=quantity.whole), low, value)
    if low > _checked(quantity, high, value):
        raise _backwards(quantity, value)
    return (Term(1.0, None, low, high, quantity.coded and {start, end} <= _CODES),)


def _backwards(quantity: Quantity, value: str) -> InputError:
    name = quantity.name
    return must_be(f"a range of {name}", "written from low to high", value, name=name)


def _unreadable(quantity: Quantity, text: str, value: str) -> InputError:
    if text.lstrip("+-") in ("nan", "inf", "infinity"):
        return must_be(quantity.name, _allowed_numbers(quantity), value)
    if quantity.name == "status" and "overfishing" in text:
        said = f"{quote(value)} is about F, and status is about biomass. Put F/F_MSY in "
        said += f"current_f_fmsy, and in status {allowed(quantity)}"
        return bad_input("status_of_fishing", said, name=quantity.name, value=value)
    if words.is_judged(quantity.name) and words.is_negated(text):
        # The nearest spelling is likely to be the opposite.
        return must_be(quantity.name, allowed(quantity), value)
    synonym = {"medium": "average", "mid": "average", "slow": "low", "fast": "high"}.get(text, text)
    hint = did_you_mean(synonym, (*quantity.levels, *quantity.level_words))
    if synonym == "average" and len(quantity.levels) == 4:
        hint = "It has no middle level: give a percentage."
    return must_be(quantity.name, allowed(quantity), value, hint)


def _level_span(first: int, last: int, weight: float) -> Cell:
    return tuple(Term(weight / (last - first + 1), level) for level in range(first, last + 1))


def _span(quantity: Quantity, text: str) -> words.Span | None:
    level = _level(quantity, text)
    return words.span_of(quantity.name, text) if level is None else (level, level)


def _level(quantity: Quantity, text: str) -> int | None:
    if (spaced := re.sub("[_-]", " ", text)) in quantity.level_words:
        return quantity.level_words.index(spaced)
    name = re.sub(r"^(below|above)[ _-]*", r"\1-", re.sub(r"avg\.?$", "average", text))
    return quantity.levels.index(name) if name in quantity.levels else None


def _number(quantity: Quantity, text: str, value: str, decimal: str | None) -> float | None:
    if quantity.name.endswith(("price", "cost", "revenue", "amount")):
        text = re.sub(r"^[a-z]{1,2}(?=\$)", "", text).strip("$€£¥ ")
    if quantity.change:
        text = re.sub(r"^([+-]) ", r"\1", words.with_sign(text))
    number = _percent_or_number(text, decimal)
    if number is not None and quantity.change and text.endswith("%"):
        if number and text[0] not in "+-":
            raise _ambiguous_change(quantity, value)
        return float(f"{1 + number:.15g}")
    # A ratio needs no sign, so +0.1 is more likely a change.
    if number is not None and quantity.change and text[0] == "+":
        raise _ambiguous_change(quantity, value)
    if number is not None and quantity.numbers_go_in:
        return _checked(quantity, number, value)
    if number is not None and text.endswith("%") and not (quantity.share or quantity.ratio):
        raise must_be(quantity.name, "a plain number, not a percentage", value)
    return number


def _percent_or_number(text: str, decimal: str | None) -> float | None:
    if not text.endswith("%"):
        return read_number(text, decimal)
    number = read_number(text[:-1].rstrip().replace(",", "."))
    # Division alone would not always give 33.3% the same float as 0.333.
    return None if number is None else float(f"{number / 100:.15g}")
