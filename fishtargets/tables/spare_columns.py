"""
A sheet's years, TAC and the like, which people also keep in it for their own ends.

They never get a sheet refused: what cannot be read is left out, with a warning.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fishtargets.base.columns import LIKE_CATCH, QUANTITIES, is_calendar_year
from fishtargets.base.errors import InputError, quote
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.measures import TONNE, Measure, measure_of, split_unit
from fishtargets.tables.reading.table import Table, first_year, is_season
from fishtargets.tables.reading.units import unit_of

# A quota may be far from taken, but a figure this many times the catch is likely in another unit.
_FURTHEST_FROM_CATCH = 200
_MOST_SHOWN = 10


def read_spare_columns(table: Table, columns: Mapping[str, Column]) -> dict[str, Column]:
    """Weights end in the unit that the catch among `columns` has been converted to."""
    found = {}
    for name, header in table.spare.items():
        is_year = QUANTITIES[name].calendar
        factor = _to_unit_of_catch(table, name, columns) if name in LIKE_CATCH else 1
        if factor is None:
            table.warn("spare_unit_unknown", header=header)
        elif is_year and "/" in header:  # Catch/year is no catch_year.
            table.warn("similar_column", header=header, column=name)
        else:
            column, why = _years(table, header) if is_year else _values(table, name, header)
            labels = table.labels(header)
            unread = (labels != "").to_numpy(dtype=bool) & ~column.given
            values = list(map(quote, labels[unread].unique()[:_MOST_SHOWN]))
            table.warn("values_left_out", unread, name, values=values, why=why)
            found[name] = column.scaled(factor)
    return found


def _years(table: Table, header: str) -> tuple[Column, str]:
    codes, labels = table.labels(header).factorize()
    years = np.array([first_year(label) or 0 for label in labels], dtype=float)
    if season := next(filter(is_season, labels), None):
        table.note("seasons_as_years", season=season, year=first_year(season))
    column = Column.blank(codes.size).replacing(is_calendar_year(years)[codes], years[codes])
    return column, "Write a calendar year, such as 2023, or a season, such as 2023/24"


def _values(table: Table, name: str, header: str) -> tuple[Column, str]:
    """Apart from the other columns, so as to have no say in their decimal mark."""
    alone = replace(
        table,
        columns=table.columns | {name: table.cells(header)},
        headers=table.headers | {name: header},
        problems=[],
    )
    others = [other for other in table.columns if other in QUANTITIES]
    column = read_columns(alone, [QUANTITIES[name]], decimals_from=others)[name]
    return column, alone.problems[0].reason.rstrip(
        "."
    ) if alone.problems else "It is taken as blank"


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
