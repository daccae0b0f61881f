"""What the user says of the indices: which to fit, when each is taken, and which are absolute."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass

from fishtargets.assessment.fitting.series import TIMINGS
from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, must_be, quote
from fishtargets.base.settings import number
from fishtargets.base.wording import name_some
from fishtargets.tables.reading.headers import find_header
from fishtargets.tables.reading.selection import Texts, as_texts

_MONTHS = {
    name.lower(): (month - 0.5) / 12
    for month in range(1, 13)
    for name in (calendar.month_name[month], calendar.month_abbr[month])
}


def read_timing(text: str) -> float:
    """
    The part of the year that has passed.

    >>> [read_timing(text) for text in ("Middle", "0.25", "February")]
    [0.5, 0.25, 0.125]
    """
    word = tidy(text)
    if word in TIMINGS or word in _MONTHS:
        return (TIMINGS | _MONTHS)[word]
    if word == "1":
        raise InputError("a timing of 1 may be January or the year's end. Write January, or end")
    try:
        return number("timing", word.replace(",", "."), 0, 1)
    except InputError:
        allowed = "start, middle, end, a month's name, or a part of the year from 0 to 1"
        raise must_be("timing", allowed, text) from None


@dataclass(frozen=True)
class Choices:
    """`timings` are by the index's name, with that of all the others under ""."""

    fitted: list[str]
    absolute: list[str]
    timings: dict[str, float]

    @classmethod
    def of(cls, index: Texts, absolute: Texts, timing: Texts | float) -> "Choices":
        texts = as_texts("timing", str(timing) if isinstance(timing, int | float) else timing)
        pairs = [text.rpartition("=") for text in texts]
        timings = {name.strip(): read_timing(value) for name, _, value in pairs}
        if len(timings) < len(texts):
            example = 'given once for all indices, or once for each, as in "survey=end"'
            raise must_be("timing", example, " ".join(texts))
        return cls(as_texts("index", index), as_texts("absolute", absolute), timings)

    @property
    def headers(self) -> list[str]:
        """Those that are to be read as indices, whatever they look like."""
        return [*self.fitted, *self.absolute]

    def among(self, names: Sequence[str]) -> "Choices":
        """With each name spelt as in the files."""

        def spelt(option: str, wanted: str) -> str:
            if (at := find_header(wanted, names)) is None:
                raise InputError(
                    f"--{option} names {quote(wanted)}, which is no index here. The indices are "
                    f"{name_some(list(map(quote, names))) or 'none'}"
                )
            return names[at]

        return Choices(
            [spelt("index", name) for name in self.fitted],
            [spelt("absolute", name) for name in self.absolute],
            {name and spelt("timing", name): value for name, value in self.timings.items()},
        )
