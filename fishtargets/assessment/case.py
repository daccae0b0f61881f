"""One fishery's rows of a sheet, checked to hold together."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers, Labels
from fishtargets.base.cells import Cell, bounds, describe, is_numeric
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import Place, Problem, bad_input, problem, quote
from fishtargets.base.notices import notice
from fishtargets.base.sheet import History, Sheet
from fishtargets.base.vocabulary import COST_SHARES, ROUNDING_OVER, TODAY
from fishtargets.base.wording import join_words
from fishtargets.surrogates.cell_draws import as_ranges

MOST_STOCKS = 500
NEED_COST_SHARE = (
    "optimum_cost_share (effort costs over net revenue at the optimum; a range such as 0.5..0.8 "
    "will do), or current_cost_share from a survey together with current_depletion"
)


@dataclass
class Case:
    """
    `indices` are the fishery's rows of the sheet, sorted by stock so that their order there does
    not matter. `cost_from` names the column that sets its costs, and `cost` is that cell. An
    `assessed` case is for the assessment method, which infers whatever of today is not given.
    """

    sheet: Sheet
    indices: Integers
    name: str | None
    stocks: list[str]
    cells: dict[str, list[Cell]]
    cost_from: str = "cost"
    cost: Cell = ()
    assessed: bool = False
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def given(self, *names: str) -> Flags:
        return np.array([any(cells) for cells in zip(*(self.cells[n] for n in names), strict=True)])

    def numeric(self, *names: str) -> bool:
        """Whether these columns hold numbers or ranges all the way down."""
        return all(is_numeric(cell) for name in names for cell in self.cells[name])

    def bounds(self, name: str) -> tuple[Floats, Floats]:
        """The least and greatest number in each cell; NaN for a level or a blank."""
        low, high = np.array([bounds(cell) for cell in self.cells[name]]).T
        return low, high

    @property
    def biomass_units(self) -> Labels:
        return self.sheet.biomass_unit[self.indices]

    @property
    def histories(self) -> list[History | None]:
        past = self.sheet.history
        return [past[row] if past else None for row in self.indices]

    @property
    def knows_today(self) -> bool:
        return self.assessed or bool(self.given(*TODAY).any())

    @property
    def all_numbers(self) -> bool:
        """Whether the sheet holds the whole model, in its own units."""
        own = self.numeric("growth", "capacity", "catchability", "price")
        return own and self.cost_from == "cost" and is_numeric(self.cost)

    def place(self, which: Flags | Sequence[int] | None = None, column: str = "") -> Place:
        return self.sheet.place(self.indices if which is None else self.indices[which], column)

    def names(self, which: Flags | Sequence[int]) -> list[str]:
        return self.in_sheet_order(self.stocks, which)

    def in_sheet_order(self, values: Any, which: Flags | Sequence[int]) -> list[Any]:
        rows = np.arange(len(self.stocks))[which]
        return [values[row] for row in rows[np.argsort(self.indices[rows])]]

    def warn(self, code: str, which: Flags | None = None, **facts: Any) -> None:
        """Of the fishery, or of these stocks if there are any."""
        self.warnings += self._notices(code, which, facts)

    def remark(self, code: str, which: Flags | None = None, **facts: Any) -> None:
        """Like `warn`, for a note."""
        self.notes += self._notices(code, which, facts)

    def _notices(self, code: str, which: Flags | None, facts: dict[str, Any]) -> list[str]:
        stocks = None if which is None else self.names(which)
        return [] if stocks == [] else [notice(code, fishery=self.name, stocks=stocks, **facts)]


def sorted_case(sheet: Sheet, indices: Integers, name: str | None) -> Case:
    if indices.size > MOST_STOCKS:
        raise bad_input(
            "too_many",
            f"a fishery that is advised on as a whole can have at most {MOST_STOCKS} stocks. Add "
            "a fishery column, or use the network method",
            most=MOST_STOCKS,
        ).at(sheet.place(indices))
    names = sheet.stocks.iloc[indices].tolist()
    order = sorted(range(indices.size), key=lambda row: _plain(names[row]))
    indices = indices[order]
    cells: dict[str, list[Cell]] = {
        key: column.take(indices).tolist() if column.given.any() else [()] * indices.size
        for key, column in sheet.columns.items()
    }
    cells["revenue_share"] = [as_ranges(cell) for cell in cells["revenue_share"]]
    case = Case(sheet, indices, name, [names[index] for index in order], cells)
    case.warn("only_a_name", ~case.given(*cells))
    return case


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def repeated_stocks(case: Case) -> Iterable[Problem]:
    rows: dict[str, list[int]] = {}
    for row, stock in enumerate(case.stocks):
        rows.setdefault(_plain(stock), []).append(row)
    for same in rows.values():
        if len(same) > 1:
            text = f"{quote(case.stocks[same[0]])} is repeated"
            yield problem("repeated", text, case.place(same, "stock"))


def set_costs(case: Case, options: Mapping[str, Cell]) -> Iterable[Problem]:
    sources = [n for n in COST_SHARES if case.given(n).any() or n in options]
    if len(sources) > 1:
        yield problem(
            "conflict",
            "both current_cost_share and optimum_cost_share are given. One decides the other, so "
            "keep the one you know best",
        ).at(case.place())
        return
    name = case.cost_from = sources[0] if sources else "cost"
    option = options.get(name, ())
    given = [cell for cell in [*case.cells[name], option] if cell]
    stated = list(dict.fromkeys(describe(QUANTITIES[name], cell) for cell in given))
    if not stated:
        yield problem(
            "no_costs",
            "the fishery method needs the fishery's costs, and will not borrow those of the "
            f"generic fisheries. Give {NEED_COST_SHARE}",
        ).at(case.place())
        return
    where = case.place(case.given(name), name) if case.given(name).any() else case.place()
    if len(stated) > 1:
        remedy = f"Give {NEED_COST_SHARE}" if name == "cost" else "Give one, or a range"
        also = ", counting the option" if option else ""
        text = f"a fishery has one {name}, but these disagree{also}: {join_words(stated[:6])}"
        yield problem("values_differ", f"{text}. {remedy}", where, name=name)
        return
    case.cost = min(given)
    if name == "optimum_cost_share" and bounds(case.cost)[0] >= 1:
        text = "with a cost share of 100% at the optimum, no effort is profitable"
        yield problem("unprofitable", text, where)
    if name != "cost" and case.given("cost").any():
        case.remark("cost_unused", column=name)


def excess_shares(case: Case) -> Iterable[Problem]:
    if (total := np.nansum(case.bounds("revenue_share")[0])) > 1 + ROUNDING_OVER:
        yield problem(
            "shares_above_one",
            f"the shares sum to {total:.1%}, which is above 100%. If these are several fisheries, "
            "add a fishery column",
        ).at(case.place(case.given("revenue_share"), "revenue_share"))


def fishery_rows(sheet: Sheet) -> Mapping[str | None, Integers]:
    """Each fishery's rows, in order of first appearance."""
    if sheet.fisheries is None:
        return {None: np.arange(len(sheet))}
    codes, names = sheet.fisheries.factorize()
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(map(str, names), groups, strict=True))
