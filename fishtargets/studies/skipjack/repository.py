"""The input files of the authors' program, as they publish them. Its codes count from 0."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import bad_input
from fishtargets.studies.skipjack.biology import LENGTHS
from fishtargets.studies.skipjack.parameters import METHODS, REGIONS
from fishtargets.tables.formats.files import FilePath, as_path
from fishtargets.tables.reading.numbers import Layout, amount, as_rows, remarks, signed_numbers
from fishtargets.tables.reading.reader import read_table
from fishtargets.tables.series.stocks import MOST_YEARS, missing_years

REPOSITORY = "https://github.com/iotcwpm/SKJ"
_CATCHES = Path("parameters", "input", "catches.tsv")
_CELLS = (4, len(REGIONS), len(METHODS))
_CODES = dict(zip(("quarter", "region", "method"), _CELLS, strict=True))


@dataclass(frozen=True, eq=False)
class Observed:
    """
    Data to plot beside the model. `cpue` is by fishery and year. `tagging` has a `year`, `quarter`,
    length class `zsize`, `mean` and `sd`; `sizes` has a `year`, `quarter`, `region`, `method`,
    length `class`, `proportion` and sample `size`.
    """

    cpue: dict[str, Mapping[int, float]] = field(default_factory=dict)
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
    root = as_path("repository", folder)
    # A download unpacks into a folder of its own.
    found = (
        [root]
        if (root / _CATCHES).is_file()
        else [f.parents[2] for f in root.glob(f"*/{_CATCHES}")]
    )
    if len(found) != 1:
        raise bad_input(
            "wrong_format",
            f"{root} must be one copy of the authors' repository, with {_CATCHES} in it. Download "
            f"it from {REPOSITORY}",
        )
    parameters, data = found[0] / "parameters" / "input", found[0] / "data" / "input"
    observed = Observed(
        {"MA-PL": _cpue(data / "m_pl_cpue.tsv"), "WE-PS": _cpue(data / "w_ps_cpue.tsv")},
        _read(data / "z_ests.tsv", "data_year", {"quarter": 4, "zsize": 4}, "mean", "sd"),
        _read(
            data / "size_freqs.tsv", "year", _CODES | {"class": LENGTHS.size}, "proportion", "size"
        ),
    )
    deviations = _read(parameters / "recruits_deviations.tsv", "recdev_year", {}, signed="value")
    return Repository(
        *_catches(found[0] / _CATCHES), deviations.sort_values("year")["value"].to_numpy(), observed
    )


def _read(
    path: Path, year: str, codes: Mapping[str, int], *amounts: str, signed: str = ""
) -> pd.DataFrame:
    """`codes` gives how many values each of those columns has."""
    whole = (amount(name, whole=True)._replace(maximum=count - 1) for name, count in codes.items())
    names = (*codes, *amounts)
    layout = Layout(
        (year,), (*whole, *map(amount, amounts)), names, ranged=(signed,) if signed else ()
    )
    rows = as_rows(read_table(path, layout.schema), layout)
    if signed and signed not in rows.table.columns:
        rows.table.lacks(signed)
    elif signed:
        rows.numbers[signed] = signed_numbers(rows.table, signed)
    years = rows.years(year)
    remarks([rows])
    return pd.DataFrame({"year": years, **rows.numbers}).astype(dict.fromkeys(codes, int))


def _cpue(path: Path) -> dict[int, float]:
    """Each year's geometric mean."""
    rows = _read(path, "data_year", {}, "location")
    return dict(np.exp(np.log(rows["location"]).groupby(rows["year"]).mean()))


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
