"""Which of several files holds the catches, which the indices, and which their errors."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from fishtargets.base.cells import tidy
from fishtargets.base.errors import bad_file, bad_input, facts_of, quote, under
from fishtargets.base.wording import name_some
from fishtargets.tables.reading.headers import ANOTHER_HEADER, find_header
from fishtargets.tables.reading.measures import measure_of, split_unit
from fishtargets.tables.reading.reader import Loaded, Reading, Source, loaded
from fishtargets.tables.series.files import (
    SeriesFile,
    find_indices,
    is_fleets_catch,
    log_sds,
    mentions_index,
    read_file,
    worksheets_of,
)

MOST_FILES = 50
# JABBA's files are named so: seSWO_SA.csv, or swordfish_se.csv.
_NAMED_AS_ERRORS = re.compile(r"^(?:[Ss]e|SE|[Cc]v|CV)(?![a-z])|[ _.-](?i:se|cv)(?:$|[ _.-])")
_TOTAL = r"(?<![a-z])(total|all|sum)(?![a-z])"


def read_files(
    sources: Sequence[Source], errors: Source | None, reading: Reading, named: Sequence[str]
) -> tuple[SeriesFile, list[SeriesFile]]:
    """The file of catches, and all the files, with their indices found."""
    if len(sources) > MOST_FILES:
        raise bad_input("too_many", f"give at most {MOST_FILES} files")
    parts: list[tuple[Source | Loaded, str | None]] = []
    for source in sources:
        content = loaded(source)
        titles: list[str | None] = []
        if isinstance(content, Loaded) and len(sources) == 1 and reading.worksheet is None:
            titles += worksheets_of(content)
        parts += [(content, title) for title in titles or [reading.worksheet]]
    alone = len(parts) == 1 and errors is None
    with reading.together() as shared:
        files = [read_file(f, replace(shared, worksheet=title), named, alone) for f, title in parts]
        stated = []
        if errors is not None:
            stated = [read_file(errors, replace(shared, role="errors"), named, False)]
    of_errors = stated + [file for file in files if _holds_errors(file, files)]
    files = [file for file in files if not any(file is each for each in of_errors)]
    if not any(file.has_catches for file in files):
        _sum_fleets(files, alone)
    for file in files:
        find_indices(file)
    for file in of_errors:
        _attach_errors(file, files)
    catches = [file for file in files if file.has_catches]
    if not catches:
        text = "there is no 'catch' column" + ANOTHER_HEADER.format("catch=Name")
        raise bad_input("missing_column", text, name_some([file.source for file in files]))
    if len(catches) > 1:
        raise bad_input(
            "repeated",
            f"{name_some([file.source for file in catches])} each give catches. Keep them in one "
            "file, with a stock column if there are several stocks",
        )
    _check_stocks(catches[0], files)
    return catches[0], [*files, *of_errors]


def _stem(file: SeriesFile) -> str:
    """The name of the file, or of the worksheet."""
    facts = facts_of(file.source)
    return str(facts.get("worksheet") or PurePath(facts["file"]).stem)


def _holds_errors(file: SeriesFile, files: Sequence[SeriesFile]) -> bool:
    twins = [other for other in files if other is not file and set(file.own) <= set(other.own)]
    named = bool(_NAMED_AS_ERRORS.search(_stem(file)))
    return named and bool(file.own) and bool(twins) and not file.has_catches


def _sum_fleets(files: Sequence[SeriesFile], alone: bool) -> None:
    """Catches may have a column a fleet, if their headers or their file are named for them."""
    for file in files:
        fleets = list(filter(is_fleets_catch, file.own))
        if not (fleets or alone) and re.search("catch(?![ _-]?rate)", _stem(file).lower()):
            fleets = [name for name in file.own if not mentions_index(name)]
        if not fleets or file.name_column:
            continue
        rows, file.own = file.rows, [name for name in file.own if name not in fleets]
        fleets = [name for name in fleets if re.search(_TOTAL, tidy(name))][:1] or fleets
        if len({measure_of(split_unit(name)[1]) for name in fleets}) > 1:
            raise bad_input(
                "mixed_units", f"give {name_some(fleets)} in one unit, to be added up", file.source
            )
        total = np.nansum([rows[name] for name in fleets], axis=0)
        rows.numbers["catch"] = np.where(rows.given(*fleets), total, np.nan)
        rows.table.columns["catch"] = rows.table.columns[fleets[0]]
        unit = split_unit(fleets[0])[1]
        rows.table.headers["catch"] = f"catch ({unit})" if unit else "catch"
        rows.table.warn("catches_summed", headers=fleets)


def _attach_errors(errors: SeriesFile, files: Sequence[SeriesFile]) -> None:
    owners = [(file, index) for file in files for index in file.indices]
    row_of = {key: row for row, key in enumerate(zip(errors.stocks, errors.years, strict=True))}
    for column in errors.own:
        if (found := find_header(column, [index.name for _, index in owners])) is None:
            if errors.rows.given(column).any():
                raise bad_input(
                    "not_listed",
                    "no index has this name. The indices are "
                    f"{name_some([quote(index.name) for _, index in owners])}",
                ).at(under(errors.source, column))
            continue
        file, index = owners[found]
        rows = np.array([row_of.get(key, -1) for key in zip(file.stocks, file.years, strict=True)])
        values = np.full(len(errors.rows) + 1, np.nan)
        values[rows[index.at]] = index.values[index.at]
        index.errors = np.append(log_sds(errors.rows, column, values[:-1]), np.nan)[rows]
    errors.rows.table.note("file_of_errors")


def _check_stocks(catches: SeriesFile, files: Sequence[SeriesFile]) -> None:
    """A file that names no stock is of the only one."""
    known = list(dict.fromkeys(catches.stocks.tolist()))
    seen: dict[tuple[str, str], SeriesFile] = {}
    for file in files:
        of_one_stock = len(known) == len(set(file.stocks)) == 1
        if file is catches:
            pass
        elif of_one_stock and not (known[0] and any(file.stocks)):
            file.stocks = np.full(file.stocks.size, known[0])
        elif not any(file.stocks):
            raise bad_file(
                "missing_column",
                file.source,
                f"needs a stock column, as {catches.source} has several",
            )
        else:
            places = file.rows.positions("stock", known, catches.source)
            file.stocks = np.array(known)[places]
        for index in file.indices:
            given = index.at[~np.isnan(index.values[index.at])]
            for stock in set(file.stocks[given].tolist()):
                if seen.setdefault((stock, index.name), file) is not file:
                    raise bad_file(
                        "repeated",
                        seen[stock, index.name].source,
                        f"and {file.source} both have an index called {quote(index.name)}. If the "
                        "second holds standard errors, give it with --errors. Otherwise give each "
                        "index its own name",
                    )
