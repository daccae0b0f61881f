"""Numbers as reports print them: with a footnote mark, a bound, an interval or a tilde."""

import re
from typing import NamedTuple

from fishtargets.base.cells import (
    LONGEST_CELL,
    Cell,
    Term,
    bounds,
    has_false_digit,
    parse_cell,
    tidy,
)
from fishtargets.base.errors import InputError, must_be, quote
from fishtargets.base.vocabulary import Quantity

_RAISED = "¹²³⁰⁴-⁹ᵃ-ᵛᶜᶠʰʲ①-⑳"
_FOOTNOTE = re.compile(
    rf"(.*?[\w%)\]]) ?(⁽?[{_RAISED}][{_RAISED},]*[⁾)]?|[*†‡§]+|\([a-z]\)|\[\w\])"
)
# After an amount, a letter may be a unit or a multiple, as in 5b or 50c.
_LETTER_FOOTNOTE = re.compile(r"(.*[\d%])([a-d])")
_POWER = re.compile(r"(.*\D)?10")
_NUMBER = r"[$€£¥]? ?[\d.,][\d.,' ]*(?:e[+-]?\d+)? ?%?"
_ABOUT = re.compile(rf"(?:[~≈∼]|c\.|ca\.?|about|approx\.?) ?({_NUMBER})")  # noqa: RUF001
_BOUND = re.compile(rf"([<≤>≥])=? ?({_NUMBER})")
_PLUS_OR_MINUS = re.compile(rf"({_NUMBER}) ?(?:±|\+/?-) ?({_NUMBER})")
_INTERVAL = re.compile(
    rf"({_NUMBER}) ?[(\[] ?({_NUMBER}?) ?(?:-|\.\.|to|;|, ) ?({_NUMBER}) ?[)\]]",
)


class Hedged(NamedTuple):
    """`footnoted` cells lost a mark, which may have said something that matters."""

    cell: Cell
    footnoted: bool


def read_hedged(quantity: Quantity, text: str, decimal: str | None) -> Hedged | None:
    """
    What a cell that is not in the plain syntax means, if it is in one of these forms.

    >>> from fishtargets.base.cells import describe
    >>> share = Quantity("share", share=True, maximum=1)
    >>> for text in ("<0.2", "~0.4", "0.4 ± 0.1", "0.3 (0.2-0.5)", "0.45¹"):
    ...     print(describe(share, read_hedged(share, text, ".").cell))
    0%..20%
    40%
    30%..50%
    20%..30%:0.5 30%..50%:0.5
    45%
    """
    if len(text) > LONGEST_CELL:
        return None
    marked = _FOOTNOTE.fullmatch(text.strip())
    if marked is None and (quantity.share or quantity.ratio):
        marked = _LETTER_FOOTNOTE.fullmatch(text.strip())
    if marked and _POWER.fullmatch(marked[1]) and marked[2].isdigit():
        return None
    figure = marked[1] if marked else text
    cell = _hedge(quantity, figure, decimal)
    if cell is None and marked:
        cell = parse_cell(quantity, figure, decimal)
    return Hedged(cell, bool(marked)) if cell else None


def _hedge(quantity: Quantity, written: str, decimal: str | None) -> Cell | None:
    if has_false_digit(written):
        return None
    text = tidy(written)
    # An end of a range may be 0, even where the number itself may not.
    ends = quantity._replace(above_zero=False, coded=False)

    def number(part: str, percent: bool = False) -> float:
        part = part.strip()
        return bounds(parse_cell(ends, f"{part.rstrip('%')}%" if percent else part, decimal))[0]

    if found := _ABOUT.fullmatch(text):
        return parse_cell(quantity, found[1], decimal)
    if found := _BOUND.fullmatch(text):
        if quantity.single:
            raise must_be(quantity.name, "one number, not a bound", written)
        if found[1] in ">≥" and quantity.maximum > 1:
            raise must_be(quantity.name, "a range with both ends, such as 0.5..0.8", written)
        end = number(found[2])
        return (_span(0, end),) if found[1] in "<≤" else (_span(end, quantity.maximum),)
    if found := _PLUS_OR_MINUS.fullmatch(text):
        if "%" in found[2] and "%" not in found[1]:
            raise InputError(
                f"{quote(written)} could be a percentage of the figure, or percentage points. "
                "Write the range, as in 0.3..0.5"
            )
        centre, error = number(found[1]), number(found[2], "%" in found[1])
        low, high = max(centre - error, 0), min(centre + error, quantity.maximum)
        cell: Cell = (_span(float(f"{low:.15g}"), float(f"{high:.15g}")),)
    elif found := _INTERVAL.fullmatch(text):
        percent = "%" in found[1] or "%" in found[3]
        low, centre, high = (number(found[at], percent) for at in (2, 1, 3))
        if not low <= centre <= high:
            raise must_be(quantity.name, "within the interval beside it", written)
        cell = (_span(low, centre, 0.5), _span(centre, high, 0.5))
    else:
        return None
    if quantity.above_zero and not centre:
        raise must_be(quantity.name, "above 0", written)
    return (_span(centre, centre),) if quantity.single else cell


def _span(low: float, high: float, weight: float = 1) -> Term:
    return Term(weight, None, low, high)
