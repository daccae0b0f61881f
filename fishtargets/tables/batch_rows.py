"""
From blocks of a batch's rows to checked, whole fisheries.

Arrow, DuckDB and the like may cut a fishery's rows between files, so those are joined again.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.errors import bad_file, bad_input, in_column, must_be
from fishtargets.base.sheet import place
from fishtargets.generator.fisheries import Fisheries, Solved
from fishtargets.generator.realistic import COLUMNS, SolvedFromToday
from fishtargets.generator.recipe import REALISTIC_BOUNDS
from fishtargets.generator.stocks import LIFE_HISTORY
from fishtargets.model.growth import MODELS

REQUIRED = ("growth", "capacity", "catchability", "price", "cost", "revenue_share", "ratio")
# With no effort given, every fishery counts as fished. With no profit, none is scored on it.
OPTIONAL = {"net_revenue_share": 1.0, "effort": 1.0, "profit": np.nan}
# The column that numbers a block's rows as the user sees them.
ROW = "row"
_BY_STOCK = ("growth", "capacity", "catchability", "price", "net_revenue_share")
MOST_SPLIT_ROWS = 2_000_000
# Rounded revenue shares can sum to a little over 1.
MOST_TOTAL_SHARE = 1.05
# The equations of a realistic fishery hold only within these.
_REALISTIC_RANGES = {
    **{
        n: REALISTIC_BOUNDS[n] for n in (*LIFE_HISTORY[2:], "stock_elasticity", "price_flexibility")
    },
    "resilience": REALISTIC_BOUNDS["steepness"],
    "shape": (0.1, 10.0),
    **dict.fromkeys(("depletion", "optimum_cost_share"), (0.0, 1.0)),
}


class SimulatedStocks:
    """
    A batch's rows, a stock each. `model` is that of rows with no column for it. `in_pieces` lets a
    fishery's rows be apart.
    """

    def __init__(self, source: str, model: str | None, in_pieces: bool = False) -> None:
        self._source, self._model, self._in_pieces = source, model, in_pieces

    def fisheries(self, blocks: Iterable[Any]) -> Iterator[Solved]:
        """Whole fisheries of one model at a time."""
        held = None
        for block in blocks:
            table = block if held is None else pa.concat_tables([held, block])
            if not table.num_rows:
                continue
            label, model = self._labels(table), self._models(table)
            changes = (label[1:] != label[:-1]) | (model[1:] != model[:-1])
            starts = np.flatnonzero(np.r_[True, changes])
            # The last fishery may go on in the next block.
            whole, held = table.slice(0, starts[-1]), table.slice(starts[-1])
            if whole.num_rows:
                yield from self._solved(whole, starts[:-1], label[starts[:-1]], model[starts[:-1]])
        if held is None:
            if self._in_pieces:
                return
            raise bad_file("no_rows", self._source, "has no rows")
        yield from self._solved(held, np.array([0]), self._labels(held)[:1], self._models(held)[:1])

    def _labels(self, table: Any) -> Integers:
        column = table["fishery"]
        self._require(table, column.is_valid().to_numpy(), "fishery", "a number or a name")
        for kind in (pa.int64(), pa.float64()):  # By way of a float, "7.0" is fishery 7 too.
            with suppress(pa.ArrowException):
                labels: Integers = column.cast(kind).cast(pa.int64()).to_numpy()
                return labels
        from pandas.util import hash_array

        names = np.array(list(map(str, column.to_pylist())), dtype=object)
        return hash_array(names).astype(np.int64)

    def _models(self, table: Any) -> Integers:
        if "model" not in table.column_names:
            if self._model is None:
                text = "has no model column. Add one, or give --model"
                raise bad_file("missing_column", self._source, text, column="model")
            return np.full(table.num_rows, list(MODELS).index(self._model))
        coded = table["model"].combine_chunks().dictionary_encode()
        known = {name: index for index, name in enumerate(MODELS)}
        written = coded.dictionary.to_pylist()
        options = [known.get(str(name).strip().lower(), -1) for name in written]
        index: Integers = np.array([*options, -1])[coded.indices.fill_null(len(options)).to_numpy()]
        self._require(table, index >= 0, "model", "fox or schaefer")
        return index

    def _solved(
        self, table: Any, starts: Integers, label: Integers, model_of: Integers
    ) -> Iterator[Solved]:
        column = {name: self._numbers(table, name) for name in (*REQUIRED, *OPTIONAL)}
        stock_count = np.diff(starts, append=table.num_rows)
        by_stock = {name: column[name] for name in _BY_STOCK}
        fisheries = Fisheries(stock_count, column["cost"][starts], **by_stock)
        same_cost = column["cost"] == fisheries.each_stock(fisheries.cost)
        self._require(table, same_cost, "cost", "the same for all the stocks of a fishery")
        for index, model in enumerate(MODELS.values()):
            mine = model_of == index
            if not mine.any():
                continue
            top = 1 / model.msy_depletion
            possible = (column["ratio"] <= top + 0.005) | ~fisheries.each_stock(mine)
            self._require(
                table, possible, "ratio", f"at most {top:.3g} under the {model.name} model"
            )
            if not self._in_pieces:
                self._require_together(label[mine])
            by_fishery = label, column["effort"][starts], column["profit"][starts]
            solved = Solved(model, fisheries, *by_fishery, column["revenue_share"], column["ratio"])
            yield solved if mine.all() else solved.only(mine)

    def _require_together(self, label: Integers) -> None:
        if not np.diff(np.sort(label)).all():
            raise bad_input(
                "not_sorted",
                "the rows of a fishery must be together, and each fishery needs its own "
                "label. Sort the file by fishery",
            ).at(in_column(self._source, "fishery"))

    def _floats(self, table: Any, name: str) -> Floats:
        try:
            values: Floats = table[name].cast(pa.float64(), safe=False).to_numpy()
        except pa.ArrowException as error:
            raise bad_input(
                "not_numbers", f"must hold numbers. {error}", in_column(self._source, name)
            ) from None
        return values

    def _numbers(self, table: Any, name: str) -> Floats:
        if name not in table.column_names:
            return np.full(table.num_rows, OPTIONAL[name])
        values = self._floats(table, name)
        if name in ("revenue_share", "net_revenue_share"):
            valid, allowed = (values >= 0) & (values <= 1 + 1e-9), "a fraction from 0 to 1"
        elif name in ("growth", "capacity", "catchability"):
            valid, allowed = (values > 0) & (values <= 1e18), "a finite number above 0"
        else:
            valid, allowed = (values >= 0) & (values < 1e100), "a finite number of 0 or more"
        self._require(table, valid, name, allowed)
        return values

    def _require(self, table: Any, valid: Flags, name: str, allowed: str) -> None:
        if not valid.all():
            rows = np.flatnonzero(~valid)
            error = must_be(name, allowed, table[name][int(rows[0])].as_py())
            raise error.at(place(self._source, table[ROW].to_numpy()[rows], name))


class RealisticStocks(SimulatedStocks):
    """The rows of a realistic batch, which only `simulate` writes."""

    def _solved(
        self, table: Any, starts: Integers, label: Integers, model_of: Integers
    ) -> Iterator[Any]:
        kind = self._floats(table, "at_age")
        stock_count, at_age = np.diff(starts, append=table.num_rows), kind == 1
        same = kind == np.repeat(at_age[starts], stock_count)
        self._require(table, same, "at_age", "0 or 1, and the same for all the stocks of a fishery")
        unused = {"shape": at_age, **dict.fromkeys(LIFE_HISTORY[2:], ~at_age)}
        columns = {name: self._checked(table, name, unused.get(name, False)) for name in COLUMNS}
        for index, model in enumerate(MODELS.values()):
            if (mine := model_of == index).any():
                self._require_together(label[mine])
                solved = SolvedFromToday(stock_count, model, label, columns)
                yield solved if mine.all() else solved.only(mine)

    def _checked(self, table: Any, name: str, unused: Flags | bool) -> Floats:
        if name in _REALISTIC_RANGES:
            values, (least, most) = self._floats(table, name), _REALISTIC_RANGES[name]
            valid = (least <= values) & (values <= most) | unused
            self._require(table, valid, name, f"a number from {least:g} to {most:g}")
            return values
        values = self._numbers(table, name)
        if name in ("max_age", "current_f_fmsy"):
            self._require(table, values > 0, name, "a finite number above 0")
        return values


def find_split(source: str, files: Iterable[Iterable[Solved]]) -> Integers:
    """
    The keys of the fisheries that are in several pieces.

    Separate runs may reuse a label and even a cost, but then the shares sum to more than 1.
    """
    found = [
        (_keys(solved), solved.fisheries.total(solved.revenue_share).astype(np.float32), file)
        for file, chunks in enumerate(files)
        for solved in chunks
    ]
    keys, file_of = np.concatenate([each for each, _, _ in found]), [f for _, _, f in found]
    in_order = np.sort(keys)
    repeated = np.unique(in_order[1:][in_order[1:] == in_order[:-1]])
    pieces = np.flatnonzero(np.isin(keys, repeated))
    fishery = np.searchsorted(repeated, keys[pieces])
    shares = np.concatenate([each for _, each, _ in found])[pieces]
    whole = np.bincount(fishery, shares, len(repeated)) <= MOST_TOTAL_SHARE
    chunk = np.searchsorted(np.cumsum([len(each) for each, _, _ in found]), pieces, "right")
    places = np.column_stack([fishery, np.take(file_of, chunk)])[~whole[fishery]]
    if len(np.unique(places, axis=0)) < len(places):
        raise bad_input(
            "repeated",
            "a fishery appears twice in one file. Remove the repeated rows, or give each fishery "
            "its own label",
        ).at(in_column(source, "fishery"))
    split: Integers = repeated[whole]
    return split


def joined(source: str, chunks: Iterable[Solved], split: Integers) -> Iterator[Solved]:
    """The whole fisheries as they come, and then those that were `split`."""
    held, rows = list[Solved](), 0
    for solved in chunks:
        cut = np.isin(_keys(solved), split)
        if not cut.all():
            yield solved.only(~cut) if cut.any() else solved
        if cut.any():
            held.append(solved.only(cut))
            rows += held[-1].ratio.size
        if rows > MOST_SPLIT_ROWS:
            raise bad_input(
                "not_sorted",
                f"over {MOST_SPLIT_ROWS:,} rows belong to fisheries that are in several pieces. "
                "Sort by fishery, and partition only by what is the same throughout one",
            ).at(source)
    for name in MODELS:
        if pieces := [each for each in held if each.model.name == name]:
            yield _whole(pieces)


def _keys(solved: Solved) -> Integers:
    """A hash of each fishery's model, label and cost."""
    label = solved.label.astype(np.uint64) * np.uint64(2) + np.uint64(solved.model.name == "fox")
    cost = np.ascontiguousarray(solved.fisheries.cost, dtype=np.float64).view(np.uint64)
    return (label * np.uint64(0x9E3779B97F4A7C15) ^ cost).view(np.int64)


def _whole(pieces: list[Solved]) -> Solved:
    def together(name: str, of: Iterable[object]) -> np.ndarray:
        return np.concatenate([getattr(each, name) for each in of])

    drawn, keys = [each.fisheries for each in pieces], np.concatenate(list(map(_keys, pieces)))
    _, first, fishery = np.unique(keys, return_index=True, return_inverse=True)
    by_stock = np.repeat(fishery, together("stock_count", drawn))
    order = np.argsort(by_stock, kind="stable")
    fisheries = Fisheries(
        np.bincount(by_stock),
        together("cost", drawn)[first],
        *(together(part.name, drawn)[order] for part in fields(Fisheries)[2:]),
    )
    return Solved(
        pieces[0].model,
        fisheries,
        *(together(name, pieces)[first] for name in ("label", "effort", "profit")),
        *(together(name, pieces)[order] for name in ("revenue_share", "ratio")),
    )
