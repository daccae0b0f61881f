"""A table of joint draws, from `fit`, SPiCT, JABBA or any MCMC run: a row a draw of a stock."""

import zlib
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import tidy
from fishtargets.base.columns import DRAWN, QUANTITIES
from fishtargets.base.errors import bad_input, in_column, problem, quote, refuse
from fishtargets.base.vocabulary import Quantity
from fishtargets.model.growth import GrowthModel
from fishtargets.tables.formats.grid import TEXT
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.numbers import amount
from fishtargets.tables.reading.selection import way_to_select
from fishtargets.tables.reading.table import Table
from fishtargets.tables.records import Figure, Records, records_of
from fishtargets.tables.stocks import MOST_VARIANTS, STOCK_SCHEMA, as_sheet

FEWEST_DRAWS = 100
_OWN = {"draw": ("iter",), "chain": (), "verdict": ()}
DRAWS_SCHEMA = replace(
    STOCK_SCHEMA,
    field_terms={**STOCK_SCHEMA.field_terms, **_OWN},
    key="draw",
    labels=("stock", *STOCK_SCHEMA.labels, "chain", "verdict"),
)


def holds_draws(table: Table) -> bool:
    """With only a row or so for each stock, `draw` is some other column of a sheet."""
    counts = table.labels("stock").groupby(table.labels("fishery")).value_counts()
    many = int(counts.max()) > MOST_VARIANTS
    return "stock" not in table.columns or many or _has_numbers_for_names(table)


def _has_numbers_for_names(table: Table) -> bool:
    return bool(table.labels("stock").str.fullmatch(r"\d+[.,]\d{3,}").mean() > 0.5)


def read_draws(table: Table, model: GrowthModel | None) -> Records:
    """Each stock's medians are checked as a sheet's row is. Its draws are multiples of them."""
    unnamed = "stock" not in table.columns
    if unnamed:
        name = PurePath(table.source).stem
        table.columns["stock"] = pd.Series([name] * table.rows.size, dtype=TEXT)
        table.headers["stock"] = "stock"
    if "growth" in table.columns and not table.columns.keys() & {"f_msy", "msy_depletion", "model"}:
        raise bad_input(
            "growth_without_curve",
            "r means nothing without its curve. Add f_msy, or msy_depletion, or a model column "
            "that says fox or schaefer",
        ).at(in_column(table.source, "growth"))
    groups = _rows_of_each_stock(table)
    drawn = [name for name in DRAWN if name in table.columns]
    columns = read_columns(table, [_any_size(name) for name in drawn])
    refuse(table.problems)
    numbers = {name: column.numbers for name, column in columns.items()}
    for rows in groups:
        _check_stock(table, rows, numbers)
    refuse(table.problems)

    medians = {
        name: np.array([np.median(v[rows]) for rows in groups]) for name, v in numbers.items()
    }
    records = records_of(as_sheet(_a_row_a_stock(table, groups, medians), model, joined=True))
    # Stocks of one table keep their pairing. Those of two may share a seed, and must not.
    shuffle = np.random.SeedSequence(zlib.crc32(min(s.name for s in records.stocks).encode()))
    for at, (stock, rows) in enumerate(zip(records.stocks, groups, strict=True)):
        shuffled = np.random.default_rng(shuffle).permutation(rows)
        stock.place, stock.made_up_name = table.source, unnamed
        stock.draws = {
            name: values[shuffled] / medians[name][at]
            for name, values in numbers.items()
            if medians[name][at] > 0 and np.ptp(values[rows]) > 0
        }
        source = f"{table.source}, median of {rows.size:,} draws"
        stock.figures = {name: f._replace(source=source) for name, f in stock.figures.items()}
        stock.figures.setdefault("f_is_harvest_rate", Figure.exactly(1, table.source))
    names = [stock.name for stock in records.stocks]
    records.note("draws_read", names, count=min(rows.size for rows in groups))
    verdicts = table.labels("verdict").iloc[[rows[0] for rows in groups]].map(tidy).tolist()
    refuse(
        problem(
            "fit_unusable",
            f"the verdict on the fit of {quote(name)} was {quote(verdict)}. To advise on it all "
            "the same, clear its verdict column",
        ).at(table.source)
        for name, verdict in zip(names, verdicts, strict=True)
        if verdict.startswith("do not use")
    )
    if "catch" not in drawn and {stock.biomass_unit for stock in records.stocks} == {"t"}:
        records.units["catch"] = "t"
    for verdict in sorted(set(verdicts) - {"", "usable"}):
        judged = [name for name, own in zip(names, verdicts, strict=True) if own == verdict]
        records.warn("fit_verdict", judged, verdict=verdict)
    return records


def _any_size(name: str) -> Quantity:
    """A draw in the tail may be far beyond what a sheet's cell allows."""
    return amount(name, above_zero=name not in ("f", "current_f_fmsy", "catch"))


def _rows_of_each_stock(table: Table) -> list[Integers]:
    """In the order of their draws' numbers."""
    keys = pd.DataFrame(
        {name: table.labels(name) for name in ("fishery", "stock", "chain", "draw")}
    )
    if _has_numbers_for_names(table):
        raise bad_input(
            "not_names",
            "this must hold names. In JABBA's tables it is B/B_MSY: rename it current_ratio, and "
            "harvest current_f_fmsy",
        ).at(in_column(table.source, "stock"))
    if (repeated := keys.duplicated(keep=False).to_numpy()).any():
        same = keys.groupby(list(keys)).ngroup().to_numpy()
        raise table.error(
            repeated,
            "draw",
            "repeated",
            "a stock has the same draw more than once. " + way_to_select(table, same),
        )
    ordered = keys.assign(length=keys["draw"].str.len()).sort_values(["chain", "length", "draw"])
    groups = [rows.index.to_numpy() for _, rows in ordered.groupby(["fishery", "stock"])]
    return sorted(groups, key=np.min)


def _check_stock(table: Table, rows: Integers, numbers: dict[str, Floats]) -> None:
    stock = quote(table.columns["stock"].iloc[rows[0]])
    if rows.size < FEWEST_DRAWS:
        fault = f"{stock} has {rows.size} draws, and needs {FEWEST_DRAWS} or more"
        table.fault(rows, "", "too_few_draws", fault)
    for name, values in numbers.items():
        if not (blank := np.isnan(values[rows])).all():
            fault = "give one number for every draw of a stock, or for none"
            table.fault(rows[blank], name, "needed", fault)
    for name in table.columns.keys() & (QUANTITIES.keys() - numbers.keys()):
        cells = table.labels(name).iloc[rows]
        differs = (cells != cells.iloc[0]).to_numpy(dtype=bool)
        fault = f"this must be the same for every draw of {stock}. A range can say how unsure it is"
        table.fault(rows[differs], name, "values_differ", fault)


def _a_row_a_stock(table: Table, groups: list[Integers], medians: dict[str, Floats]) -> Table:
    first = [int(rows[0]) for rows in groups]
    columns = {
        name: pd.Series(medians[name])
        if name in medians
        else cells.iloc[first].reset_index(drop=True)
        for name, cells in table.columns.items()
        if name not in _OWN
    }
    spare = {}
    for name, header in table.spare.items():
        cells = table.labels(header)
        if all(cells.iloc[rows].nunique() == 1 for rows in groups):
            spare[name] = header
        else:
            table.warn("differs_among_draws", header=header)
    return replace(table, schema=STOCK_SCHEMA, rows=table.rows[first], columns=columns, spare=spare)
