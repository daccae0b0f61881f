"""`example`."""

import pandas as pd

from fishtargets.base.errors import one_of
from fishtargets.base.frames import records
from fishtargets.reports.result import Display, Part, Row
from fishtargets.tables.bundles import DATA

EXAMPLES = {"sessf": DATA / "sessf.csv", "north-sea": DATA / "north-sea" / "stocks.csv"}
HISTORIES = {"north-sea": DATA / "north-sea" / "history.csv"}
EXAMPLE_TITLES = {"sessf": "South-east Australian trawl example", "north-sea": "North Sea example"}


def example(name: str = "sessf") -> pd.DataFrame:
    """
    Give a shipped sheet of stocks.

    Parameters
    ----------
    name : {"sessf", "north-sea"}
        sessf (the default) is thirteen south-east Australian trawl stocks as levels, from Table 13
        of Pascoe et al. (2015). north-sea is ten stocks' status, from ICES.

    Returns
    -------
    pandas.DataFrame
        The sheet, with its cells as text.

    Examples
    --------
    >>> list(example("north-sea")["stock"][:2])
    ['Cod', 'Haddock']
    """
    return pd.read_csv(EXAMPLES[one_of("name", name, EXAMPLES)], dtype=str, keep_default_na=False)


def example_history(name: str) -> pd.DataFrame | None:
    return pd.read_csv(HISTORIES[name], dtype=str) if name in HISTORIES else None


def present(sheet: pd.DataFrame, given: Row) -> Display:
    rows = records(sheet)
    return Display({"stocks": rows}, rows, [Part("", sheet, verbatim=True)])
