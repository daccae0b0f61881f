"""One file of a series: its catches, and each index with its errors, whether wide or long."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import UNKNOWN, tidy
from fishtargets.base.errors import bad_input, check_count, quote, under
from fishtargets.base.notices import notice
from fishtargets.tables.formats.workbooks import is_workbook, open_workbook
from fishtargets.tables.reading.headers import find_header, plain_header
from fishtargets.tables.reading.measures import measure_of, split_unit
from fishtargets.tables.reading.numbers import Layout, Rows, amount, as_rows, share
from fishtargets.tables.reading.reader import Loaded, Reading, Source, read_table
from fishtargets.tables.reading.table import Table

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
MOST_INDICES = 50
REMOVALS = ("catch", "landings", "discards")
_NUMBERS = tuple(map(amount, (*REMOVALS, "effort")))
# `cpue` and `biomass` are listed so that a slip for either is noticed.
_KNOWN = Layout(
    ("year", "stock", "timing"),
    (*_NUMBERS, amount("cpue"), amount("biomass")),
    other_names={
        "year": ("yr", "fishing year", "season"),
        "discards": ("discard",),
        "catch": ("total catch",),
    },
).schema
_NUMBER = re.compile(r"[-+<>~ ]*[\d.,][\d.,e+\- %]*")
_LONG_HEADERS = (*NAMES_INDEX, *MAY_NAME_INDEX, *VALUES)
# Above these, errors cannot be on the log scale, nor CVs fractions.
_GREATEST_LOG_SD, _GREATEST_CV = 1.5, 3
_DOUBTFUL_LOG_SD = 0.5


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


@dataclass
class IndexColumn:
    """The rows of a file that belong to one index. `values` and `errors` have every row."""

    name: str
    column: str
    at: Integers
    values: Floats
    errors: Floats | None = None
    from_effort: bool = False


@dataclass
class SeriesFile:
    """`own` are the columns of numbers that keep their headers as names."""

    rows: Rows
    years: Integers
    stocks: NDArray[np.str_]
    own: list[str]
    name_column: str | None
    indices: list[IndexColumn] = field(default_factory=list)

    @property
    def source(self) -> str:
        return self.rows.table.source

    @property
    def has_catches(self) -> bool:
        return any(name in self.rows.table.columns for name in REMOVALS[:2])


def worksheets_of(file: Loaded) -> list[str]:
    """A workbook's worksheets of years, if just one has catches, and that one has no index."""
    if not is_workbook(file.content):
        return []
    with open_workbook(file.content, file.name) as sheets:
        tops = {sheet.title: sheet.top() for sheet in sheets if sheet.visible}
    heads = {title: row for title, top in tops.items() for row in top if _KNOWN.fits(row)}
    caught = [row for row in heads.values() if set(map(_KNOWN.name_of, row)) & set(REMOVALS)]
    alone = len(caught) == 1 and not any(map(mentions_index, caught[0]))
    return list(heads) if alone and "effort" not in map(_KNOWN.name_of, caught[0]) else []


def read_file(
    source: Source | Loaded, reading: Reading, named: Sequence[str], alone: bool
) -> SeriesFile:
    """Beside other files, one with no catches is taken to hold nothing but indices, or errors."""

    def keeps(header: str) -> bool:
        if _KNOWN.usual_name(header) not in (None, "cpue", "biomass"):
            return False
        return (
            _is_wanted(header, named)
            or mentions_index(header)
            or is_fleets_catch(header)
            or plain_header(header) in _LONG_HEADERS
            or (not alone and _is_name(header))
        )

    table = read_table(source, replace(_KNOWN, keeps=keeps), reading)
    known = {quantity.name for quantity in _NUMBERS} | {"year", "stock", "timing"}
    own = [name for name in table.columns if name not in known]
    name_column = _name_column(table, own)
    has_catches = any(name in table.columns for name in REMOVALS[:2])
    numeric = [name for name in own if name != name_column and not _is_text(table, name)]
    wanted = [
        name
        for name in numeric
        if _is_wanted(name, named)
        or plain_header(name) in VALUES
        or (not has_catches and is_fleets_catch(name))
        or not (alone or has_catches or is_aside(name))
    ]
    likely = [name for name in numeric if name not in wanted and mentions_index(name)]
    if not any(map(is_index, wanted)) and not named:
        wanted += likely
    elif likely and not named:
        table.warn("index_not_fitted", headers=likely)
    # Each index may have a column of errors.
    check_count(table.source, (len(wanted) + 1) // 2, MOST_INDICES, "indices")
    leave_unread(table, [name for name in own if name not in (*wanted, name_column)])
    labels = ("year", "stock", *([name_column] if name_column else []))
    numbers = [share(name, np.inf) if is_cv(name) else amount(name) for name in wanted]
    rows = as_rows(table, Layout(labels, (*_NUMBERS, *numbers), additive=("catch",)))
    years, stocks = rows.years(), np.array(rows.names("stock"))
    rows.numbers["year"] = years.astype(float)
    keys = [name for name in labels if name != "stock" or any(stocks)]
    rows.check_unique(*sorted(keys, key=lambda name: name != "stock"))
    rows.needs((stocks == "") & any(stocks), "stock", "name the stock on every row, or on none")
    return SeriesFile(rows, years, stocks, wanted, name_column)


def leave_unread(table: Table, names: Sequence[str]) -> None:
    if names:
        table.notes.append(notice("unknown_columns", headers=", ".join(map(quote, names[:20]))))
    for name in names:
        cells = table.columns.pop(name)
        cells = cells.set_axis(table.rows - table.first_row)
        table.unread[table.headers.pop(name)] = cells.reindex(range(cells.index.max() + 1)).copy


def _is_name(text: str) -> bool:
    return tidy(text) not in UNKNOWN and not _NUMBER.fullmatch(tidy(text))


def _is_wanted(header: str, named: Sequence[str]) -> bool:
    return (
        is_index(header)
        or error_of(header) is not None
        or any(find_header(name, [header]) is not None for name in named)
    )


def _is_text(table: Table, name: str) -> bool:
    """Whether no cell begins as a number does. A column with a few slips is still of numbers."""
    filled = [text for text in table.labels(name).unique() if tidy(text) not in UNKNOWN]
    return bool(filled) and not any(re.match(r"[-+<>~ ]*[.,]?\d", text) for text in filled)


def _name_column(table: Table, own: Sequence[str]) -> str | None:
    """In a long table, the column that says which index a row is of."""
    keys = pd.DataFrame({name: table.labels(name) for name in ("year", "stock")})
    repeated = keys.duplicated().any()
    has_values = any(plain_header(name) in VALUES for name in own)
    for name in own:
        if plain_header(name) in NAMES_INDEX and (has_values or _is_text(table, name)):
            return name
    loose = (name for name in own if plain_header(name) in MAY_NAME_INDEX)
    return next(loose, None) if repeated or has_values else None


def find_indices(file: SeriesFile) -> None:
    rows, everywhere = file.rows, np.arange(len(file.rows))
    errors = [name for name in file.own if error_of(name) is not None]
    columns = [name for name in file.own if name not in errors and rows.given(name).any()]
    owners = {owner_of(name, columns): name for name in reversed(errors)}
    unused = [name for name in errors if name not in owners.values() or owners.get(None) == name]
    if unused:
        rows.table.warn("errors_unmatched", headers=unused)
    names = np.array(rows.names(file.name_column or ""))
    for column in columns:
        values = rows[column]
        stated = log_sds(rows, owners[column], values) if column in owners else None
        if file.name_column is None:
            _check_not_a_row_number(file, column)
            file.indices.append(IndexColumn(column, column, everywhere, values, stated))
            continue
        rows.needs((names == "") & ~np.isnan(values), file.name_column, "name this row's index")
        for name in dict.fromkeys(names[names != ""].tolist()):
            label = name if len(columns) == 1 else f"{name} {column}"
            at = np.flatnonzero(names == name)
            if (kind := _KNOWN.usual_name(name)) in (*REMOVALS, "effort") and len(columns) == 1:
                rows.numbers[kind] = np.where(names == name, values, rows[kind])
                rows.table.columns[kind] = rows.table.columns[column]
            else:
                file.indices.append(IndexColumn(label, column, at, values, stated))


def _check_not_a_row_number(file: SeriesFile, column: str) -> None:
    values = file.rows[column]
    if values.size > 2 and values[0] in (0, 1) and (np.diff(values) == 1).all():
        raise bad_input(
            "row_numbers",
            "this numbers the rows, but would be fitted as an index of biomass. Remove it",
        ).at(under(file.source, column))


def log_sds(rows: Rows, column: str, values: Floats) -> Floats:
    """A column of CVs or standard errors as log sds. A blank is NaN."""
    stated, table = rows[column], rows.table
    greatest = np.nanmax(stated, initial=0)
    if is_cv(column):
        if greatest > _GREATEST_CV:
            table.warn("cv_as_percent", header=column)
        cvs = stated / (100 if greatest > _GREATEST_CV else 1)
    elif greatest > _GREATEST_LOG_SD and "log" not in tidy(column):
        table.warn("errors_in_own_unit", header=column)
        cvs = stated / np.where(values > 0, values, np.nan)
    else:
        if greatest > _DOUBTFUL_LOG_SD and np.nanmedian(stated) > _DOUBTFUL_LOG_SD:
            table.warn("errors_large", header=column)
        return stated
    return np.sqrt(np.log1p(cvs**2))
