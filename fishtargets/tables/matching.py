"""Finding the stocks that another table names."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fishtargets.base.cells import tidy
from fishtargets.base.errors import InputError, bad_input, quote
from fishtargets.base.spelling import slip_for
from fishtargets.base.wording import name_some
from fishtargets.tables.reading.table import Table
from fishtargets.tables.records import StockRecord

STOCK_HEADERS = ("species", "stock name", "species name", "FishStock", "StockKeyLabel")
_MOST_NAMED = 100


class Finder:
    """Finds a stock by its name, or by another name of its that no other stock has."""

    def __init__(self, stocks: Sequence[StockRecord]) -> None:
        self._named: dict[str, list[StockRecord]] = {}
        self._also: dict[str, list[StockRecord]] = {}
        self._made_up = [stock for stock in stocks if stock.made_up_name]
        for stock in stocks:
            self._named.setdefault(_key(stock.name), []).append(stock)
            for name in set(map(_key, stock.other_names)) - {""}:
                self._also.setdefault(name, []).append(stock)

    def find(self, name: str, fishery: str | None = None) -> list[StockRecord]:
        """There are several only if the stock is in several fisheries."""
        found = self._named.get(_key(name)) or self.candidates(name)
        if len({stock.name for stock in found}) > 1 and _key(name) not in self._named:
            return []
        return [
            s for s in found if None in (fishery, s.fishery) or _key(s.fishery) == _key(fishery)
        ]

    def candidates(self, name: str) -> list[StockRecord]:
        key = _key(name)
        return self._also.get(key) or [
            s for s in self._made_up if f" {_key(s.name)} " in f" {key} "
        ]


def _key(name: str | None) -> str:
    return " ".join(tidy(name or "").replace("_", " ").replace("-", " ").split())


class Matches(NamedTuple):
    """
    `stocks` has those of each row that has any. `strays` are the other rows, which `stray_names`
    lists with any name that each is close to. `left` are the stocks that no row names.
    """

    stocks: dict[int, list[StockRecord]]
    strays: list[int]
    stray_names: str
    left: list[StockRecord]

    def none_found(self, table: Table) -> InputError:
        theirs = name_some(list(map(quote, table.columns["stock"].iloc[self.strays])), most=6)
        ours = name_some([quote(stock.name) for stock in self.left], most=40)
        text = f"none of its stocks ({theirs}) is among those to advise on. Use their names: {ours}"
        return bad_input("no_stock_matched", text).at(table.source)


def match_rows(table: Table, stocks: Sequence[StockRecord], rows: Iterable[int]) -> Matches:
    """No two of these rows may be of one stock. Names that differ from the stocks' are noted."""
    finder, names = Finder(stocks), table.columns["stock"].tolist()
    fisheries = table.labels("fishery").tolist()
    found = {row: finder.find(names[row], fisheries[row] or None) for row in rows}
    matched = {row: own for row, own in found.items() if own}
    taken: dict[int, int] = {}
    for row, own in matched.items():
        for stock in own:
            if (other := taken.setdefault(id(stock), row)) != row:
                raise bad_input(
                    "repeated",
                    f"{quote(names[other])} and {quote(names[row])} are both taken for "
                    f"{quote(stock.name)}. Give it once, under one name",
                ).at(table.place(np.array([other, row])))
    left = [stock for stock in stocks if id(stock) not in taken]
    strays = [row for row in found if row not in matched]

    def hinted(name: str) -> str:
        near = [each.name for each in finder.candidates(name)]
        near = near or [slip_for(name, (stock.name for stock in left)) or ""]
        shown = name_some([quote(each) for each in near if each], "or", 4)
        return f"{quote(name)} ({shown}?)" if shown else quote(name)

    renamed = [
        f"{names[row]} is {own[0].name}"
        for row, own in matched.items()
        if names[row].lower() != own[0].name.lower()
    ]
    if renamed:
        table.note("matched_as", pairs=renamed)
    listed = "; ".join(hinted(names[row]) for row in strays[:_MOST_NAMED])
    return Matches(matched, strays, listed, left)
