"""One fishery's rows of a sheet, checked to hold together."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import Cell, Term, bounds, describe, is_numeric
from fishtargets.base.errors import InputError, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import COST_SHARES, QUANTITIES, TODAY
from fishtargets.base.wording import join_words
from fishtargets.dynamics.growth import GrowthModel
from fishtargets.rules.cautions import outside_range
from fishtargets.rules.fishery.priors import as_ranges
from fishtargets.surrogates.levels import Levels

MOST_STOCKS = 500
# Shares that were rounded can miss 100% by this much.
ROUNDING_OVER, ROUNDING_UNDER = 0.0151, 0.0051
# Two statements of one stock's depletion may differ by this much.
AGREEMENT = 0.05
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
    def knows_today(self) -> bool:
        return self.assessed or bool(self.given(*TODAY).any())

    @property
    def all_numbers(self) -> bool:
        """Whether the sheet holds the whole model, in its own units."""
        own = self.numeric("growth", "capacity", "catchability", "price")
        return own and self.cost_from == "cost" and is_numeric(self.cost)

    def place(self, which: Flags | Sequence[int] | None = None, column: str = "") -> str:
        return self.sheet.place(self.indices if which is None else self.indices[which], column)

    def note(self, text: str) -> None:
        self.notes.append(text if self.name is None else f"Fishery {self.name}: {text}")

    def names(self, which: Flags | Sequence[int]) -> list[str]:
        """In the order of the sheet."""
        rows = np.arange(len(self.stocks))[which]
        return [self.stocks[row] for row in rows[np.argsort(self.indices[rows])]]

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
        raise InputError(
            f"{sheet.place(indices)}: a fishery that is advised on as a whole can have at most "
            f"{MOST_STOCKS} stocks. Add a fishery column, or use the network method"
        )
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


def read_case(
    sheet: Sheet,
    indices: Integers,
    name: str | None,
    levels: Levels,
    model: GrowthModel,
    cost_shares: Mapping[str, Cell],
) -> Case:
    case = sorted_case(sheet, indices, name)
    problems = [*repeated_stocks(case), *set_costs(case, cost_shares)]
    if case.cost_from == "current_cost_share" and not case.knows_today:
        problems.append(
            f"{case.place()}: today's cost share needs today's state. Give current_depletion or "
            "current_f_fmsy for at least one stock. It is not the share at the optimum"
        )
    problems += [
        *excess_shares(case),
        *_share_problems(case),
        *_state_problems(case, model),
        *_scale_problems(case, levels),
        *_bycatch_problems(case),
    ]
    refuse(problems)
    return case


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def repeated_stocks(case: Case) -> Iterable[str]:
    rows: dict[str, list[int]] = {}
    for row, stock in enumerate(case.stocks):
        rows.setdefault(_plain(stock), []).append(row)
    for same in rows.values():
        if len(same) > 1:
            yield f"{case.place(same, 'stock')}: {quote(case.stocks[same[0]])} is repeated"


def set_costs(case: Case, options: Mapping[str, Cell]) -> Iterable[str]:
    sources = [n for n in COST_SHARES if case.given(n).any() or n in options]
    if len(sources) > 1:
        yield (
            f"{case.place()}: both current_cost_share and "
            "optimum_cost_share are given. One decides the other, so keep the one you know best"
        )
        return
    name = case.cost_from = sources[0] if sources else "cost"
    option = options.get(name, ())
    stated = {
        describe(QUANTITIES[name], cell): cell for cell in [*case.cells[name], option] if cell
    }
    if not stated:
        yield (
            f"{case.place()}: the fishery method needs the fishery's costs, and will not borrow "
            f"those of the generic fisheries. Give {NEED_COST_SHARE}"
        )
        return
    where = case.place(case.given(name), name) if case.given(name).any() else case.place()
    if len(stated) > 1:
        remedy = f"Give {NEED_COST_SHARE}" if name == "cost" else "Give one, or a range"
        also = ", counting the option" if option else ""
        yield (
            f"{where}: a fishery has one {name}, but these disagree{also}: "
            f"{join_words(list(stated)[:6])}. {remedy}"
        )
        return
    case.cost = min(cell for cell in [*case.cells[name], option] if cell)
    if name == "optimum_cost_share" and bounds(case.cost)[0] >= 1:
        yield f"{where}: with a cost share of 100% at the optimum, no effort is profitable"
    if name != "cost" and case.given("cost").any():
        case.note(f"The cost column was not used, since {name} says more.")


def excess_shares(case: Case) -> Iterable[str]:
    if (total := np.nansum(case.bounds("revenue_share")[0])) > 1 + ROUNDING_OVER:
        yield (
            f"{case.place(case.given('revenue_share'), 'revenue_share')}: the shares sum to "
            f"{total:.1%}, which is above 100%. If these are several fisheries, add a fishery "
            "column"
        )


def _share_problems(case: Case) -> Iterable[str]:
    shared, caught = case.given("revenue_share"), case.given("catch")
    high = case.bounds("revenue_share")[1]
    unsold = (case.bounds("discard_share")[0] == 1) | (case.bounds("price")[1] == 0)
    uncaught = (case.bounds("catchability")[1] == 0) | (case.bounds("catch")[1] == 0)
    if shared.any():
        # So that the remainder goes to stocks that can earn it.
        for row in np.flatnonzero((unsold | uncaught) & ~shared):
            case.cells["revenue_share"][row] = (Term(1.0, None, 0.0, 0.0),)
    if (impossible := (unsold | uncaught) & (high > 0)).any():
        yield f"{case.place(impossible)}: a stock that is not caught or not sold earns no share"
    elif (unsold | uncaught | (high == 0)).all():
        yield f"{case.place()}: no stock earns anything, so no effort is profitable"
    if caught.any() and not shared.any():
        if (missing := ~caught | ~(case.given("price") | unsold)).any():
            yield (
                f"{case.place(missing)}: revenue shares from catch and price need both for every "
                "stock. Fill them in, or give revenue_share"
            )
    elif caught.any() and not case.given("bycatch_cost").any():
        case.note("The catch column was not used, since revenue shares are given.")


def _state_problems(case: Case, model: GrowthModel) -> Iterable[str]:
    low, high = case.bounds("current_depletion")
    deepest, lightest = (
        model.depletion(model.msy_pressure * ends) for ends in case.bounds("current_f_fmsy")[::-1]
    )
    if (apart := (low > lightest + AGREEMENT) | (high < deepest - AGREEMENT)).any():
        yield (
            f"{case.place(apart)}: current_depletion and current_f_fmsy cannot both hold at "
            f"equilibrium under the {model.name} model. Use the assessment method"
        )
    if (gone := (high == 0) | (lightest == 0)).any():
        yield (
            f"{case.place(gone)}: today's state is a stock at zero under the {model.name} model, "
            "which hides what it would earn if it recovered. Give a depletion above 0"
        )
    untouched = np.where(np.isnan(low), deepest, low) == 1
    earning = (case.bounds("revenue_share")[1] > 0) | (case.bounds("catch")[1] > 0)
    if (odd := untouched & (earning | untouched.all())).any():
        yield (
            f"{case.place(odd)}: a stock that is caught cannot be unfished. Give a "
            "current_depletion below 1, or a current_f_fmsy above 0"
        )


def _scale_problems(case: Case, levels: Levels) -> Iterable[str]:
    """Levels and blanks are on the training scale, so numbers beside them must be too."""
    price_needed = not case.given("revenue_share").all() or case.cost_from == "cost"
    if case.given("catch").any() and not case.given("revenue_share").any():
        # A blank price has had its own message.
        price_needed = bool((case.given("price") | case.given("discard_share")).all())
    for name, needed in (
        ("catchability", not case.given(*TODAY).all() or case.cost_from == "cost"),
        ("price", price_needed),
    ):
        cells = case.cells[name]
        unsold = case.bounds("discard_share")[0] == 1 if name == "price" else False
        numbers = case.bounds(name)[1] > 0
        generic = ~np.array([is_numeric(cell) for cell in cells]) & ~np.array(unsold)
        if not (numbers.any() and generic.any()):
            continue
        foreign = numbers & [outside_range(levels, name, cell) for cell in cells]
        if needed and foreign.any():
            yield (
                f"{case.place(foreign, name)}: these numbers are not on the scale of the levels, "
                "so cannot be compared with the other rows. Give every stock a number or a "
                "range, or every stock a level"
            )
        elif needed:
            case.warnings.append(
                f"{case.place(numbers, name)}: these numbers were compared with the other rows' "
                "levels or blanks, which is right only if they are on the levels' scale."
            )


def _bycatch_problems(case: Case) -> Iterable[str]:
    costly = case.bounds("bycatch_cost")[1] > 0
    if not costly.any():
        if case.given("discard_share").any() and case.given("revenue_share").all():
            case.note("Revenue shares already leave out discards, so discard_share changes little.")
        return
    priced = np.array([is_numeric(cell) for cell in case.cells["price"]])
    sold = priced & (case.bounds("revenue_share")[0] > 0)
    weighed = case.given("catch") & (sold & case.given("catch")).any()
    by_catch = case.given("catch").all() and not case.given("revenue_share").any()
    unsold = case.bounds("discard_share")[0] == 1
    by_biomass = case.numeric("capacity") and not case.given("revenue_share", "catch").any()
    own_money = (priced | unsold).all() and (by_catch or by_biomass)
    if (unknown := costly & ~(sold | weighed | own_money | case.all_numbers)).any():
        yield (
            f"{case.place(unknown, 'bycatch_cost')}: a cost a tonne needs tonnes and prices to "
            "weigh it against revenue. Give catch and price as numbers for the stocks"
        )
    if (whole := costly & ~case.given("discard_share")).any():
        case.notes.append(
            f"{case.place(whole, 'bycatch_cost')}: charged on the whole catch, as there is no "
            "discard_share."
        )


def fishery_rows(sheet: Sheet) -> Mapping[str | None, Integers]:
    """Each fishery's rows, in order of first appearance."""
    if sheet.fisheries is None:
        return {None: np.arange(len(sheet))}
    codes, names = sheet.fisheries.factorize()
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(map(str, names), groups, strict=True))
