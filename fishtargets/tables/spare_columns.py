"""
A sheet's years, TAC, status and the like, which people also keep in it for their own ends.

They never get a sheet refused: what cannot be read is left out, with a warning.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fishtargets.base.arrays import Flags
from fishtargets.base.cells import is_blank, tidy
from fishtargets.base.columns import DATED, JUDGED, LIKE_CATCH, QUANTITIES, is_calendar_year
from fishtargets.base.errors import InputError, Problem, quote
from fishtargets.base.notices import notice
from fishtargets.base.numerals import read_number
from fishtargets.base.sheet import Column, Sheet
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.measures import TONNE, Measure, measure_of, split_unit
from fishtargets.tables.reading.table import Table, first_year, is_season
from fishtargets.tables.reading.units import bracketed, unit_of

# A quota may be far from taken, but a figure this many times the catch is likely in another unit.
_FURTHEST_FROM_CATCH = 200
_MOST_SHOWN = 10
# A ratio beyond this, either way, may well be a change written without its sign or %.
_FURTHEST_LIKELY_RATIO = 4
_AS_BLANK = "It is taken as blank"


def read_spare_columns(table: Table, columns: Mapping[str, Column]) -> dict[str, Column]:
    """Weights end in the unit that the catch among `columns` has been converted to."""
    found = {}
    for name, header in table.spare.items():
        is_year, unit = QUANTITIES[name].calendar, QUANTITIES[name].unit
        # Catch/year is no catch_year, and SPR (target) is no SPR.
        is_other = is_year and "/" in header
        is_other |= bool(unit and re.search(unit.wrong, bracketed(header)))
        factor = _to_unit_of_catch(table, name, columns) if name in LIKE_CATCH else 1
        if factor is None:
            table.warn("spare_unit_unknown", header=header)
        elif is_other:
            table.warn("similar_column", header=header, column=name)
        elif name in JUDGED:
            found[name] = _judged(table, name, header, columns)
        else:
            column, why = _years(table, header) if is_year else _values(table, name, header)
            unread = (table.labels(header) != "").to_numpy(dtype=bool) & ~column.given
            _warn_left_out(table, name, unread, why)
            found[name] = column.scaled(factor)
    return found


def _warn_left_out(table: Table, name: str, rows: Flags, why: str) -> None:
    values = table.labels(table.spare[name])[rows].unique()[:_MOST_SHOWN]
    table.warn("values_left_out", rows, name, values=list(map(quote, values)), why=why)


def _judged(table: Table, name: str, header: str, columns: Mapping[str, Column]) -> Column:
    quantity, (column, problems) = QUANTITIES[name], _read_alone(table, name, header)
    codes, labels = table.labels(header).factorize()
    texts = list(map(tidy, labels))
    if any(each.code == "ambiguous_percent" and "rows" not in each.facts for each in problems):
        column = Column.blank(codes.size)
    if quantity.change and "%" not in header:
        numbers = [read_number(text.replace(",", ".")) for text in texts]
        plain = np.array([np.nan if number is None else number for number in numbers])[codes]
        if (plain <= 0).any():  # Beside -0.2, a 0.1 is a change too.
            column = column.replacing(plain > 0, np.nan)
        far = (plain > _FURTHEST_LIKELY_RATIO) | (plain < 1 / _FURTHEST_LIKELY_RATIO)
        table.warn("ratio_looks_like_change", far & column.given, name)
    blank = np.array([text == "nan" or is_blank(quantity, text) for text in texts])
    unread = ~blank[codes] & ~column.given
    if name == "status":  # A figure says more than the word would have.
        unread &= ~np.any([columns[each].given for each in DATED["biomass_year"]], axis=0)
    rows, reasons = set(table.rows[unread].tolist()), dict[str, str]()
    for each in problems:
        if rows.intersection(each.facts.get("rows", rows)):
            reasons.setdefault(each.code, each.reason.rstrip("."))
    _warn_left_out(table, name, unread, ". ".join(reasons.values()) or _AS_BLANK)
    return column


def _years(table: Table, header: str) -> tuple[Column, str]:
    codes, labels = table.labels(header).factorize()
    years = np.array([first_year(label) or 0 for label in labels], dtype=float)
    if season := next(filter(is_season, labels), None):
        table.note("seasons_as_years", season=season, year=first_year(season))
    column = Column.blank(codes.size).replacing(is_calendar_year(years)[codes], years[codes])
    return column, "Write a calendar year, such as 2023, or a season, such as 2023/24"


def _values(table: Table, name: str, header: str) -> tuple[Column, str]:
    column, problems = _read_alone(table, name, header)
    return column, problems[0].reason.rstrip(".") if problems else _AS_BLANK


def _read_alone(table: Table, name: str, header: str) -> tuple[Column, list[Problem]]:
    """Apart from the other columns, so as to have no say in their decimal mark."""
    alone = replace(
        table,
        columns=table.columns | {name: table.cells(header)},
        headers=table.headers | {name: header},
        problems=[],
    )
    others = [other for other in table.columns if other in QUANTITIES]
    column = read_columns(alone, [QUANTITIES[name]], decimals_from=others)[name]
    return column, alone.problems


def _to_unit_of_catch(table: Table, name: str, columns: Mapping[str, Column]) -> float | None:
    """None if the unit is not one that the catch could be in."""
    header, catch_header = table.spare[name], table.headers.get("catch", "")
    try:
        own, written = (measure_of(split_unit(each)[1]) for each in (header, catch_header))
    except InputError:
        return None
    has_catch = columns["catch"].given.any()
    if own is None and unit_of(header) not in ("", unit_of(catch_header)):
        return None
    if has_catch and written is None:
        if own is not None:
            table.note("unit_assumed", columns=["catch"], unit=str(own))
        return 1
    written = written if has_catch else None
    wanted: Measure = written if written and written.kind != TONNE.kind else TONNE
    if own is None and written and written != wanted:
        table.note("unit_assumed", columns=[name], unit=str(written))
    own = own or written or wanted
    if own.kind != wanted.kind:
        return None
    if own != wanted:
        table.note("units_converted", conversions=[f"{name} from {own} to {wanted}"])
    return own.size / wanted.size


def far_from_catch(sheet: Sheet) -> list[str]:
    """Warnings of weights that seem to be in another unit than the catch."""
    catch, said = sheet.columns["catch"].numbers, []
    for name in LIKE_CATCH:
        own = sheet.columns[name].numbers
        smaller, larger = np.minimum(own, catch), np.maximum(own, catch)
        if (far := (smaller > 0) & (larger > _FURTHEST_FROM_CATCH * smaller)).any():
            place = sheet.place(far, name)
            said.append(notice("far_from_catch", place=place, times=_FURTHEST_FROM_CATCH))
    return said
