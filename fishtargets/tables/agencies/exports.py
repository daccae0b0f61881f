"""What the readers of agencies' tables share."""

from collections.abc import Iterable

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.errors import quote
from fishtargets.base.notices import notice
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.numbers import amount
from fishtargets.tables.reading.table import Table
from fishtargets.tables.records import Records

# No agency's export has these, so they were added by hand.
EXTRAS: dict[str, tuple[str, ...]] = dict.fromkeys(
    ("revenue", "revenue_share", "price", "current_cost_share", "fishery", "protected", "limit"), ()
)


def read_numbers(table: Table, names: Iterable[str]) -> dict[str, Floats]:
    """A negative number is a blank: it is a code for one, or the end of a symmetric interval."""
    wanted = list(names)
    for name in table.columns.keys() & wanted:
        column = table.columns[name]
        negative = (
            column < 0 if column.dtype.kind in "iuf" else column.astype(str).str.match(r"-\d")
        )
        table.columns[name] = column.mask(negative)
    return {name: c.numbers for name, c in read_columns(table, map(amount, wanted)).items()}


def start_records(table: Table, count: int) -> Records:
    read = notice("export_read", place=table.source, kind=table.schema.export, count=count)
    records = Records(table.source, [], table.warnings, [read, *table.notes])
    if added := [quote(table.headers[name]) for name in EXTRAS if name in table.headers]:
        records.warn("added_to_export", headers=added)
    return records


def years_text(years: Integers) -> str:
    return f", {years[0]}" if len(years) == 1 else f", mean of {years[0]} to {years[-1]}"
