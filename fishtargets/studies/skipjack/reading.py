"""A catch history and data to plot beside it, from a user's tables or the authors' repository."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.errors import bad_input, problem
from fishtargets.base.vocabulary import Quantity
from fishtargets.base.wording import join_words
from fishtargets.studies.skipjack.biology import LENGTHS, METHODS, REGIONS
from fishtargets.tables.formats.files import FilePath, as_path
from fishtargets.tables.reading.numbers import (
    Layout,
    Rows,
    amount,
    as_rows,
    read_rows,
    remarks,
    signed_numbers,
)
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.series.stocks import MOST_YEARS, missing_years

_QUARTER = Quantity("quarter", above_zero=True, whole=True, maximum=4, single=True)
_CATCH_LAYOUT = Layout(
    ("year", "region", "method"),
    (_QUARTER, amount("catch")),
    ("quarter", "region", "method", "catch"),
    measures={"catch": "t"},
)
_CPUE_LAYOUT = Layout(("year",), (amount("cpue", above_zero=True),), ("cpue",))
REPOSITORY = "https://github.com/iotcwpm/SKJ"
_CATCH_FILE = Path("parameters", "input", "catches.tsv")
_CELLS = (4, len(REGIONS), len(METHODS))
_CODES = dict(zip(("quarter", "region", "method"), _CELLS, strict=True))


def read_catches(source: Source, reading: Reading | None = None) -> tuple[int, Floats, Rows]:
    """The first year, and tonnes by year, quarter, region and method. No row means no catch."""
    rows = read_rows(source, _CATCH_LAYOUT, reading)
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
    table = rows.table
    if absent := missing_years(years) or join_words(gaps):
        text = (
            f"there is no row for {absent}. Give every quarter a row, with a catch of 0 if "
            "there was none"
        )
        table.problems.append(problem("missing_years", text, table.source))
    if len(given) > MOST_YEARS:
        table.problems.append(problem("too_many", f"the limit is {MOST_YEARS} years", table.source))
    remarks([rows])
    catch = np.zeros((*given.shape, len(REGIONS), len(METHODS)))
    catch[years - first, quarters, *places] = rows["catch"]
    return first, catch, rows


def read_cpue(source: Source, reading: Reading | None = None) -> dict[int, float]:
    rows = read_rows(source, _CPUE_LAYOUT, reading)
    years = rows.years()
    remarks([rows])
    return _geometric_means(years, rows["cpue"])


def _geometric_means(years: Integers, cpue: Floats) -> dict[int, float]:
    logs = np.log(cpue)
    return {int(year): float(np.exp(logs[years == year].mean())) for year in np.unique(years)}


@dataclass(frozen=True, eq=False)
class Observed:
    """
    Data to plot beside the model. `cpue` is by fishery and year. `tagging` has a `year`, `quarter`,
    length class `zsize`, `mean` and `sd`; `sizes` has a `year`, `quarter`, `region`, `method`,
    length `class`, `proportion` and sample `size`.
    """

    cpue: dict[str, dict[int, float]] = field(default_factory=dict)
    tagging: pd.DataFrame | None = None
    sizes: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False)
class Repository:
    """Catches have the axes year, quarter, region, method. `as_run` is as its program took them."""

    first_year: int
    catch: Floats
    as_run: Floats
    deviations: Floats
    observed: Observed


def read_repository(folder: FilePath) -> Repository:
    """The input files of the authors' program, as they publish them. Its codes count from 0."""
    root = as_path("repository", folder)
    # A download unpacks into a folder of its own.
    unpacked = (file.parents[2] for file in root.glob(f"*/{_CATCH_FILE}"))
    found = [root] if (root / _CATCH_FILE).is_file() else list(unpacked)
    if len(found) != 1:
        raise bad_input(
            "wrong_format",
            f"{root} must be one copy of the authors' repository, with {_CATCH_FILE} in it. "
            f"Download it from {REPOSITORY}",
        )
    parameters, data = found[0] / "parameters" / "input", found[0] / "data" / "input"
    cpue = {"MA-PL": _cpue(data / "m_pl_cpue.tsv"), "WE-PS": _cpue(data / "w_ps_cpue.tsv")}
    tagging = _read(data / "z_ests.tsv", "data_year", {"quarter": 4, "zsize": 4}, "mean", "sd")
    size_codes = _CODES | {"class": LENGTHS.size}
    sizes = _read(data / "size_freqs.tsv", "year", size_codes, "proportion", "size")
    recruits = _read(parameters / "recruits_deviations.tsv", "recdev_year", {}, signed="value")
    deviations = recruits.sort_values("year")["value"].to_numpy()
    return Repository(*_catches(found[0] / _CATCH_FILE), deviations, Observed(cpue, tagging, sizes))


def _read(
    path: Path, year: str, codes: Mapping[str, int], *amounts: str, signed: str = ""
) -> pd.DataFrame:
    """`codes` gives how many values each of those columns has."""
    whole = (amount(name, whole=True)._replace(maximum=count - 1) for name, count in codes.items())
    ranged = (signed,) if signed else ()
    layout = Layout((year,), (*whole, *map(amount, amounts)), (*codes, *amounts), ranged=ranged)
    rows = as_rows(read_table(path, layout.schema), layout)
    if signed and signed not in rows.table.columns:
        rows.table.lacks(signed)
    elif signed:
        rows.numbers[signed] = signed_numbers(rows.table, signed)
    years = rows.years(year)
    remarks([rows])
    return pd.DataFrame({"year": years, **rows.numbers}).astype(dict.fromkeys(codes, int))


def _cpue(path: Path) -> dict[int, float]:
    rows = _read(path, "data_year", {}, "location")
    return _geometric_means(rows["year"].to_numpy(), rows["location"].to_numpy())


def _catches(path: Path) -> tuple[int, Floats, Floats]:
    """
    The last years' rows run year, region, method, quarter from 1, whatever the header says. They
    are known by a code that cannot be a method.
    """
    rows = _read(path, "year", {"quarter": 4, "region": 4, "method": 5}, "value")
    years, codes = rows["year"].to_numpy(), rows[list(_CODES)].to_numpy()
    first, count = int(years.min()), int(np.ptp(years)) + 1
    swapped = np.isin(years, years[codes[:, 2] == len(METHODS)])
    meant = np.where(swapped[:, None], codes[:, [2, 0, 1]] - [1, 0, 0], codes)
    if (wrong := ((meant < 0) | (meant >= _CELLS)).any(axis=1)).any():
        raise bad_input(
            "unknown_name", f"a row for {years[wrong][0]} has a code that the model lacks", path
        )
    if missing_years(years) or count > MOST_YEARS:
        raise bad_input(
            "missing_cells", f"every year needs a row, up to the limit of {MOST_YEARS} years", path
        )

    def placed(cells: np.ndarray) -> Floats:
        # As in the program, a code that is too high spills into the next cell, and later rows win.
        flat, steps = np.zeros((count, 2 * np.prod(_CELLS))), (np.prod(_CELLS[1:]), _CELLS[2], 1)
        for year, cell, tonnes in zip(years - first, cells @ steps, rows["value"], strict=True):
            flat[year, cell] = tonnes
        return flat[:, : np.prod(_CELLS)].reshape(count, *_CELLS)

    return first, placed(meant), placed(codes)
