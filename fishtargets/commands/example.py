"""`example`."""

import pandas as pd

from fishtargets.base.errors import one_of
from fishtargets.tables.bundles import DATA

EXAMPLES = {"sessf": DATA / "sessf.csv", "north-sea": DATA / "north-sea" / "stocks.csv"}


def example(name: str = "sessf") -> pd.DataFrame:
    """
    A shipped sheet. "sessf" is thirteen south-east Australian trawl stocks as levels, from Table 13
    of Pascoe et al. (2015). "north-sea" is ten stocks' status, from ICES.
    """
    return pd.read_csv(EXAMPLES[one_of("name", name, EXAMPLES)], dtype=str, keep_default_na=False)
