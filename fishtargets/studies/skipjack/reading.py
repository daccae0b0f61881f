"""The skipjack model's files: a catch history, and catch rates to plot beside it."""

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import problem
from fishtargets.base.vocabulary import Quantity
from fishtargets.base.wording import join_words
from fishtargets.studies.skipjack.parameters import METHODS, REGIONS
from fishtargets.tables.reading.numbers import Layout, Rows, amount, read_rows, remarks
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.series.stocks import MOST_YEARS, missing_years

_QUARTER = Quantity("quarter", above_zero=True, whole=True, maximum=4, single=True)
_CATCHES = Layout(
    ("year", "region", "method"),
    (_QUARTER, amount("catch")),
    ("quarter", "region", "method", "catch"),
    measures={"catch": "t"},
)
_CPUE = Layout(("year",), (amount("cpue", above_zero=True),), ("cpue",))


def read_catches(source: Source, reading: Reading | None = None) -> tuple[int, Floats, Rows]:
    """The first year, and tonnes by year, quarter, region and method. No row means no catch."""
    rows = read_rows(source, _CATCHES, reading)
    years = rows.years()
    remarks([rows])
    places = [
        rows.positions(name, known, f"the model's {join_words(list(known))}")
        for name, known in (("region", REGIONS), ("method", METHODS))
    ]
    rows.numbers["year"] = years.astype(float)
    rows.check_unique("year", "quarter", "region", "method")
    first, quarters = int(years.min()), rows["quarter"].astype(np.int64) - 1
    given = np.zeros((years.max() - first + 1, 4), dtype=bool)
    given[years - first, quarters] = True
    gaps = [f"{first + year} quarter {quarter + 1}" for year, quarter in np.argwhere(~given)[:6]]
    if absent := missing_years(years) or join_words(gaps):
        rows.table.problems.append(
            problem(
                "missing_years",
                f"there is no row for {absent}. Give every quarter a row, with a catch of 0 if "
                "there was none",
            ).at(rows.table.source)
        )
    if len(given) > MOST_YEARS:
        rows.table.problems.append(
            problem("too_many", f"the limit is {MOST_YEARS} years", rows.table.source)
        )
    remarks([rows])
    catch = np.zeros((*given.shape, len(REGIONS), len(METHODS)))
    catch[years - first, quarters, *places] = rows["catch"]
    return first, catch, rows


def read_cpue(source: Source, reading: Reading | None = None) -> dict[int, float]:
    """Each year's geometric mean."""
    rows = read_rows(source, _CPUE, reading)
    years = rows.years()
    remarks([rows])
    logs = np.log(rows["cpue"])
    return {int(year): float(np.exp(logs[years == year].mean())) for year in np.unique(years)}
