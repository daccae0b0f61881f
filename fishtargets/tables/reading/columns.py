"""
Parsing a table's columns, with the decisions that need a whole column or file in view.

A number may be as reports print it: with a footnote mark, a bound, an interval or a tilde.
"""

import re
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import (
    LARGEST_NUMBER,
    LONGEST_CELL,
    Cell,
    Term,
    bare_as_levels,
    bounds,
    describe,
    has_false_digit,
    has_numbers,
    parse_cell,
    tidy,
)
from fishtargets.base.errors import (
    InputError,
    Problem,
    bad_input,
    in_column,
    must_be,
    problem,
    quote,
)
from fishtargets.base.notices import notice
from fishtargets.base.numerals import possible_marks
from fishtargets.base.sheet import Column
from fishtargets.base.vocabulary import Quantity
from fishtargets.tables.formats.grid import MAYBE_THOUSANDS, TEXT, as_text
from fishtargets.tables.reading.table import Table

Values: TypeAlias = "pd.Series[Any]"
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
_SIMPLE = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9][0-9]?)?"
_NUMBER_IN_TEXT = re.compile(r"\d+(?:[.,]\d+)+")
_CODES = (1, 2, 3, 4, 5)
_MOST_SHOWN = 10


def read_hedged(quantity: Quantity, text: str, decimal: str | None) -> tuple[Cell, str] | None:
    """
    What a cell that is not in the plain syntax means, if it is in one of these forms; and the
    code of a notice. A footnote has its own, as it may have said something that matters.

    >>> from fishtargets.base.cells import describe
    >>> share = Quantity("share", share=True, maximum=1)
    >>> for text in ("<0.2", "~0.4", "0.4 ± 0.1", "0.3 (0.2-0.5)", "0.45¹"):
    ...     print(describe(share, read_hedged(share, text, ".")[0]))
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
    return (cell, "footnote_left_out" if marked else "hedge_read") if cell else None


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
        return (
            (_span(min(quantity.minimum, end), end),)
            if found[1] in "<≤"
            else (_span(end, quantity.maximum),)
        )
    if found := _PLUS_OR_MINUS.fullmatch(text):
        if "%" in found[2] and "%" not in found[1]:
            raise bad_input(
                "ambiguous_percent",
                f"{quote(written)} could be a percentage of the figure, or percentage points. "
                "Write the range, as in 0.3..0.5",
                value=written,
            )
        centre, error = number(found[1]), number(found[2], "%" in found[1])
        low, high = max(centre - error, quantity.minimum), min(centre + error, quantity.maximum)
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


def read_columns(
    table: Table, quantities: Iterable[Quantity], decimals_from: Iterable[str] = ()
) -> dict[str, Column]:
    """
    Every quantity's column, blank if the table lacks it. Faults go to `table.problems`.

    `decimals_from` names further columns that may show which decimal mark the file uses.
    """
    quantities = list(quantities)
    present = {
        q.name: _distinct(table.columns[q.name]) for q in quantities if q.name in table.columns
    }
    others = [_distinct(table.columns[name]) for name in decimals_from if name not in present]
    marks = _DecimalMarks(table, [values for _, values in (*present.values(), *others)])
    blank = Column.blank(table.rows.size)
    return {
        quantity.name: _read_column(table, quantity, *present[quantity.name], marks)
        if quantity.name in present
        else blank
        for quantity in quantities
    }


def _distinct(column: Values) -> tuple[Integers, Values]:
    """A code for each row (-1 if missing), and the distinct values."""
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
        missing = np.isnan(numbers)
        return np.where(missing, -1, np.cumsum(~missing) - 1), pd.Series(numbers[~missing])
    if not isinstance(column.dtype, pd.StringDtype):
        column = column.astype(object).map(as_text, na_action="ignore")
    codes, values = pd.factorize(column.astype(TEXT))
    return codes, pd.Series(values, dtype=TEXT)


class _DecimalMarks:
    """The decimal mark to assume for the likes of 1,234 and 1.234, from the rest of the file."""

    def __init__(self, table: Table, columns: list[Values]) -> None:
        self._table, self._columns = table, columns
        self._shown: set[str] | None = None

    def for_text(self, text: str) -> str | None:
        table = self._table
        if table.stated_decimal or not re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d])", text):
            return table.stated_decimal or "."
        if self._shown is None:
            texts = "\n".join("\n".join(c.tolist()) for c in self._columns if c.dtype == TEXT)
            found = map(possible_marks, set(_NUMBER_IN_TEXT.findall(texts)))
            self._shown = {marks[0] for marks in found if len(marks) == 1}
            if table.stores_numbers:  # A stored number has no decimal mark to read.
                self._shown.discard(".")
        if len(self._shown) == 1:
            return next(iter(self._shown))
        return None if self._shown or re.search(r"\d,\d", text) else table.usual_decimal


def _read_column(
    table: Table, quantity: Quantity, codes: Integers, values: Values, marks: _DecimalMarks
) -> Column:
    if (quantity.share or quantity.ratio) and "%" in table.headers[quantity.name]:
        values = _as_percentages(table, quantity, values)
    elif quantity.change and "%" in table.headers[quantity.name]:
        values = values.map(as_text).astype(TEXT).str.replace(r"(\d) *$", r"\1%", regex=True)
    numbers, bare = _simple_numbers(quantity, values)
    # One more entry, at -1, stands for the missing values.
    numbers, bare = np.append(numbers, np.nan), np.append(bare, False)
    cell_of, cells = np.zeros(numbers.size, dtype=np.int64), list[Cell]([()])
    faults: dict[int, Problem] = {}
    hedged: dict[str, dict[int, str]] = {}
    rest = np.flatnonzero(np.isnan(numbers[:-1]))
    for index, value in zip(rest.tolist(), values.iloc[rest].tolist(), strict=True):
        text = as_text(value)
        try:
            cell, remark = _parse(quantity, text, marks.for_text(text))
        except InputError as error:
            faults[index] = error.problems[0]
            continue
        if remark:
            hedged.setdefault(remark, {})[index] = f"{quote(text)} as {describe(quantity, cell)}"
        if len(cell) == 1 and cell[0].low == cell[0].high:
            numbers[index], bare[index] = cell[0].low, cell[0].bare
        elif cell:
            cell_of[index] = len(cells)
            cells.append(cell)
    _report(table, quantity, codes, faults)
    for code, readings in hedged.items():
        say = table.warn if code == "footnote_left_out" else table.note
        shown = list(readings.values())[:_MOST_SHOWN]
        say(code, np.isin(codes, list(readings)), quantity.name, readings=shown)
    column = Column(numbers[codes], cell_of[codes], cells)
    return _settle_codes(table, quantity, column, bare[codes]) if quantity.coded else column


def _parse(quantity: Quantity, text: str, decimal: str | None) -> tuple[Cell, str]:
    """The cell, and the code of a notice if it was not in the plain syntax."""
    if tidy(text[:9]) == "nan":
        return (), ""
    try:
        return parse_cell(quantity, text, decimal), ""
    except InputError:
        if (hedged := read_hedged(quantity, text, decimal)) is None:
            raise
    return hedged


def _simple_numbers(quantity: Quantity, values: Values) -> tuple[Floats, Flags]:
    """The valid, plainly written numbers (NaN for the rest), and which are a bare 1 to 5."""
    if values.dtype == TEXT:
        simple = values.str.fullmatch(_SIMPLE) & ~values.str.fullmatch(MAYBE_THOUSANDS)
        numbers = np.full(len(values), np.nan)
        plain = simple.to_numpy(dtype=bool)
        numbers[plain] = values[plain].astype("float64[pyarrow]").to_numpy(dtype=float)
        bare = values.str.len().to_numpy(dtype=int) == 1
    else:
        numbers, bare = values.to_numpy(dtype=float, copy=True), np.ones(len(values), dtype=bool)
    least = 1 / LARGEST_NUMBER if quantity.above_zero else quantity.minimum
    valid = (numbers >= least) & (numbers <= min(quantity.maximum, LARGEST_NUMBER))
    valid &= not (quantity.yes_or_no or quantity.numbers_go_in)
    numbers[~valid | (quantity.whole & (numbers != np.floor(numbers)))] = np.nan
    return numbers, bare & np.isin(numbers, _CODES)


def _as_percentages(table: Table, quantity: Quantity, values: Values) -> Values:
    """Under a header such as `share (%)`, 33 means 33%."""
    texts = [as_text(value).strip() for value in values]
    unsigned = [text for text in texts if re.fullmatch(r"[\d.,\- ]*\d(e-?\d+)?", text)]
    if unsigned and all(re.match(r"0?[.,]|[01]$", text) for text in unsigned):
        table.problems.append(
            problem(
                "ambiguous_percent",
                "the header says % but no value is above 1, so they may be fractions. Put % on "
                "the values, or take it out of the header",
            ).at(in_column(table.source, quantity.name))
        )
    # The sign goes after the last number of a range, or the first of a figure with its interval.
    figure = r"^([<>≤≥~≈]?=? ?[\d.,\- ]*\d(?:e-?\d+)?(?: to [\d.,]+)?)(?=$| ?[(\[±*†‡§¹²³⁴-⁹])"
    signed = [text if "%" in text else re.sub(figure, r"\1%", text) for text in texts]
    return pd.Series(signed, dtype=TEXT)


def _report(table: Table, quantity: Quantity, codes: Integers, faults: dict[int, Problem]) -> None:
    rows: dict[Problem, list[int]] = {}
    for row in np.flatnonzero(np.isin(codes, list(faults))).tolist():
        rows.setdefault(faults[codes[row]], []).append(row)
    for fault, where in rows.items():
        table.problems.append(fault.at(table.place(np.array(where), quantity.name)))


def _settle_codes(table: Table, quantity: Quantity, column: Column, bare: Flags) -> Column:
    """A bare 1 to 5 is a level, unless its column holds other numbers."""
    name, numbers = quantity.name, column.numbers
    others = column.is_number & ~bare
    coded = bare | column.where(lambda cell: any(term.bare for term in cell))
    in_cells = any(map(has_numbers, column.cells))
    if others.any() and not in_cells and np.isin(numbers[others], range(10)).all():
        # A column of single digits is more likely mistyped levels than measurements.
        values = np.unique(numbers[column.is_number])
        if coded.any() or (values.size > 1 and np.isin(values, _CODES).all()):
            for value in np.unique(numbers[others]):
                written = f"{value:.1f}" if value in _CODES else f"{value:.0f}"
                error = must_be(name, "a level from 1 to 5 with no decimals, or its name", written)
                table.problems += error.at(table.place(others & (numbers == value), name)).problems
    if not coded.any():
        return column
    if others.any() or in_cells:
        table.warn("codes_read_as_numbers", coded, name)
        return column
    table.notes.append(notice("codes_read_as_levels", column=name))
    levels = [bare_as_levels(parse_cell(quantity, code)) for code in _CODES]
    codes = np.where(bare, len(column.cells) + np.nan_to_num(numbers) - 1, column.codes)
    cells = [*map(bare_as_levels, column.cells), *levels]
    return Column(np.full(numbers.size, np.nan), codes.astype(np.int64), cells)
