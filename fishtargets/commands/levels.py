"""`levels`."""

from collections.abc import Sequence

import pandas as pd

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.frames import records
from fishtargets.commands.docstrings import documented
from fishtargets.reports.result import Display, Part, Row, TextTable
from fishtargets.surrogates.levels import Levels
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.formats.files import FilePath


@documented()
def levels(*, bundle: FilePath | None = None) -> pd.DataFrame:
    """
    Show where each level begins and ends.

    Returns
    -------
    pandas.DataFrame
        A row an input and level. A value is in a level from `lower` up to, but not including,
        `upper`.

    Examples
    --------
    >>> levels().query("input == 'growth'")["level"].tolist()
    ['low', 'below-average', 'average', 'above-average', 'high']
    """
    known = open_bundle(bundle).levels
    return pd.DataFrame(
        {
            "input": name,
            "level": level,
            "values": known.span(name, index, index),
            "lower": (None, *known.edges[name])[index],
            "upper": (*known.edges[name], None)[index],
            "trained_from": known.ranges[name][0],
            "trained_to": known.ranges[name][1],
        }
        for name in known.structure.inputs
        for index, level in enumerate(_called(known, name))
    )


def _called(known: Levels, name: str) -> Sequence[str]:
    quantity = QUANTITIES[name]
    return quantity.level_words or (known.tokens(name) if quantity.levels else known.names(name))


def present(table: pd.DataFrame, given: Row) -> Display:
    rows = records(table)
    cells = ((r["input"] if r["lower"] is None else "", r["level"], r["values"]) for r in rows)
    return Display(
        {"levels": rows}, rows, [Part("", TextTable.of(("input", "level", "values"), cells))]
    )
