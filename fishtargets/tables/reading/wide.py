"""A table of pairs that is laid out as a matrix, such as stocks by métiers."""

from dataclasses import replace
from os import PathLike

import numpy as np
import pandas as pd

from fishtargets.base.notices import notice
from fishtargets.tables.reading.labels import as_labels
from fishtargets.tables.reading.numbers import Layout
from fishtargets.tables.reading.reader import Reading, Source, load, read_table
from fishtargets.tables.reading.summary_rows import named_as_totals
from fishtargets.tables.reading.table import Table


def read_long_or_wide(source: Source, layout: Layout, reading: Reading) -> Table:
    """Either way, the table has a row for each pair."""
    file = load(source) if isinstance(source, str | PathLike) else source
    if not layout.wide:
        return read_table(file, layout.schema, reading)
    down, across = layout.labels
    either_way = [layout.schema, replace(layout.schema, key=across, labels=(down,))]
    table = read_table(file, layout.schema, reading, alternatives=either_way)
    if len(table.columns) > 1 or not table.unread:
        return table
    if table.schema.key == across:
        down, across = across, down
    headers = as_labels(pd.Series(list(table.unread)))
    kept = [h for h, total in zip(table.unread, named_as_totals(headers), strict=True) if not total]
    count = table.rows.size
    cells = pd.concat([table.cells(header).astype(object) for header in kept], ignore_index=True)
    table.columns = {
        down: pd.concat([table.columns[down]] * len(kept), ignore_index=True),
        across: as_labels(pd.Series(np.repeat(kept, count))),
        layout.wide: cells,
    }
    table.rows, table.unread = np.tile(table.rows, len(kept)), {}
    table.headers = {name: name for name in table.columns}
    # What was said of the headers took them for unknown columns.
    table.problems = [text for text in table.problems if "is not known" not in text]
    table.notes = [text for text in table.notes if getattr(text, "code", "") != "unknown_columns"]
    said = notice("wide_table", place=table.source, value=layout.wide, row=down, column=across)
    table.notes.append(said)
    table.keep((as_labels(cells) != "").to_numpy(dtype=bool))
    return table
