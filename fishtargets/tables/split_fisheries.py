"""Joining the fisheries whose rows Arrow, DuckDB and the like have cut between files."""

from collections.abc import Iterable, Iterator
from dataclasses import fields

import numpy as np

from fishtargets.base.arrays import Integers
from fishtargets.base.errors import InputError
from fishtargets.generator.fisheries import Fisheries, Solved
from fishtargets.model.growth import MODELS

MOST_SPLIT_ROWS = 2_000_000
# Rounded revenue shares can sum to a little over 1.
MOST_TOTAL_SHARE = 1.05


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
        raise InputError(
            f"{source}, column fishery: a fishery appears twice in one file. Remove the repeated "
            "rows, or give each fishery its own label"
        )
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
            raise InputError(
                f"{source}: over {MOST_SPLIT_ROWS:,} rows belong to fisheries that are in several "
                "pieces. Sort by fishery, and partition only by what is the same throughout one"
            )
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
