"""Rows that are no part of the data: totals, means, footnotes and repeated headers."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.errors import InputError, problem, quote
from fishtargets.tables.reading.table import SHORT_COLUMN, Table, as_labels

_EVERYTHING = (
    "stocks|species|fleets|gears|m[eé]tiers|vessels|regions|areas|sectors|fisheries|years|groups"
)
SUBTOTAL = (
    r"(?:(?:.*[ (-]|sub)?totals?\)?|sum|(?:weighted |overall )?(?:mean|average)"
    rf"|(?:sum of )?all (?:{_EVERYTHING})(?: combined| together)?"
    r"|(?:whole|entire) (?:fishery|fleet)"
    r"|totaal|totalt|totale|totales|totaux|gesamt|insgesamt|summe|suma|i alt|итого|всего|合计|合計"
    r"|总计)(?: \(.*\))?:?"
)
_TOTALS = rf"{SUBTOTAL}|(?:grand |sub-? ?)?totals?[ ,:(].*"
_FOOTNOTE = r"[#*†‡¹²³⁴⁵]|```|\(?[a-z0-9]\) |(notes?|sources?)\b"
# Printed totals are rounded, as their parts are.
_ROUNDING = 0.002
_MOST_SUBTOTALS, _LONGEST_GROUP = 200, 50


def drop_other_rows(table: Table) -> None:
    """Leave out empty rows, repeated headers, totals and footnotes."""
    schema = table.schema
    keys = table.columns[schema.key].str.lower()
    # Among names of the user's own, "Total closure" or "Average" may well be one.
    summed = "totals?:?" if schema.open_ended or schema.keeps_totals else _TOTALS
    pattern = rf"|{summed}|({_FOOTNOTE}).*|{re.escape(table.headers[schema.key].strip().lower())}"
    suspects = np.flatnonzero(_matching(keys, f"(?:{pattern})"))
    if suspects.size == len(keys) and keys.nunique() == 1 and re.match("all ", keys.iloc[0]):
        return  # With nothing beside it, "All fleets" is the one fleet.
    others = {
        name: as_labels(column.iloc[suspects]).tolist()
        for name, column in table.columns.items()
        if name != schema.key and suspects.size
    }
    wanted, skipped, nameless = np.ones(len(keys), dtype=bool), [], []
    for index, (row, key) in enumerate(zip(suspects, keys.iloc[suspects], strict=True)):
        cells = [cells[index] for cells in others.values() if cells[index]]
        totals = any(re.fullmatch(summed, cell.lower()) for cell in ([key] if key else cells))
        known = schema.open_ended or schema.score(cells) == len(cells)
        repeated = schema.name_of(key) == schema.key and known
        if totals or repeated or not cells:
            wanted[row] = False
            skipped += [row] if key or cells else []
        elif not key:
            nameless.append(row)
    table.note("row_left_out", np.array(skipped, dtype=np.int64))
    fault = f"the {schema.key} needs a name. Remove a total, and put any units in the headers"
    table.fault(np.array(nameless, dtype=np.int64), schema.key, "needed", fault)
    table.keep(wanted)
    if not table.rows.size:
        text = f"{table.source} has a header but no rows"
        raise InputError(*table.problems, problem("no_rows", text, file=table.source))


def named_as_totals(labels: "pd.Series[str]") -> Flags:
    return _matching(labels.str.lower(), SUBTOTAL)


def _matching(labels: "pd.Series[str]", pattern: str) -> Flags:
    """pandas studies a pattern afresh at every call, which takes longer than a short column."""
    if len(labels) > SHORT_COLUMN:
        return labels.str.fullmatch(pattern).to_numpy(dtype=bool)
    return np.array([bool(re.fullmatch(pattern, label)) for label in labels.tolist()], dtype=bool)


def drop_subtotals(table: Table, labels: Sequence[str], code: str = "total_left_out") -> None:
    summed = np.zeros(table.rows.size, dtype=bool)
    for name in labels:
        if name in table.columns and not (named := named_as_totals(table.columns[name])).all():
            summed |= named
    if summed.any() and not summed.all():
        table.note(code, summed)
        table.keep(~summed)


def warn_of_sums(
    table: Table, label: str, within: Sequence[str], amounts: Mapping[str, Floats]
) -> None:
    """
    Warn of a name whose `amounts` are the sums of the other rows', whatever it is called.

    Rows are added up among those that share the labels `within`. A chance sum is unlikely to hold
    in every column and every such group, but it can, so the row is kept.
    """
    given = [values for values in amounts.values() if (values > 0).any()]
    if not given or label not in table.columns:
        return
    keys = [table.columns[name] for name in within if name in table.columns]
    groups = keys[0].groupby(keys).ngroup().to_numpy() if keys else np.zeros_like(table.rows)
    agrees, differs = np.zeros((2, table.rows.size), dtype=bool)
    for values in map(np.nan_to_num, given):
        rest = np.bincount(groups, values)[groups] - values
        close = abs(values - rest) <= _ROUNDING * values
        agrees |= (values > 0) & close & (np.bincount(groups, values > 0)[groups] > 2)
        differs |= (values > 0) & ~close
    if not (agrees & ~differs).any():
        return
    codes, names = table.columns[label].factorize()
    for code in np.setdiff1d(codes[agrees], codes[differs])[:10]:
        table.warn("row_is_a_sum", codes == code, label=quote(names[code]), what=label)


def warn_of_subtotals(table: Table, label: str, amounts: Floats, bare: Flags) -> None:
    """Warn of a `bare` row, with nothing but amounts, that sums the rows just above or below."""
    values = np.nan_to_num(amounts)
    for row in np.flatnonzero(bare & (values > 0))[:_MOST_SUBTOTALS]:
        for run in (values[:row][::-1][:_LONGEST_GROUP], values[row + 1 :][:_LONGEST_GROUP]):
            close = abs(np.cumsum(run) - values[row]) <= _ROUNDING * values[row]
            whole = np.count_nonzero(values) - 1
            parts = np.cumsum(run > 0)
            if (close & (parts > 1) & (parts < whole)).any():
                name = quote(table.columns[label].iloc[row])
                table.warn("row_is_a_subtotal", np.array([row]), label=name, what=label)
                break
