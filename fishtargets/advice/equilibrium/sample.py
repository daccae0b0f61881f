"""A case's cells as arrays of draws, with shape (stocks, draws), and the shares that they give."""

from dataclasses import dataclass

import numpy as np

from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Flags, Floats, normalised
from fishtargets.base.cells import Cell, Term
from fishtargets.base.vocabulary import ROUNDING_UNDER
from fishtargets.generator.recipe import NET_REVENUE_SHARE
from fishtargets.model.growth import GrowthModel
from fishtargets.surrogates.bundle import Bundle
from fishtargets.surrogates.cell_draws import DRAWS, draw_cells, fill_from_partner

_IF_BLANK = {
    "revenue_share": np.nan,
    "catch": np.nan,
    "current_depletion": np.nan,
    "current_f_fmsy": np.nan,
    "discard_share": 0.0,
    "bycatch_cost": 0.0,
}


@dataclass
class Sample:
    """`values` has every column's draws. `shares` and `pressure_today` are NaN where unknown."""

    values: dict[str, Floats]
    cost: Floats
    shares: Floats
    remainder: Floats
    pressure_today: Floats

    @property
    def sale_price(self) -> Floats:
        """What a tonne killed sells for."""
        return self.values["price"] * (1 - self.values["discard_share"])

    @property
    def has_share(self) -> Flags:
        return ~np.isnan(self.shares[:, 0])

    @property
    def has_state(self) -> Flags:
        return ~np.isnan(self.pressure_today[:, 0])


def draw_sample(
    bundle: Bundle, model: GrowthModel, case: Case, random: np.random.Generator
) -> Sample:
    cells = dict(case.cells)
    for name, partner in (("growth", "capacity"), ("capacity", "growth")):
        pairs = zip(case.cells[name], case.cells[partner], strict=True)
        cells[name] = [fill_from_partner(bundle, name, *pair) for pair in pairs]
    if not case.numeric("price") and case.given("revenue_share").all() and case.cost_from != "cost":
        # A few prices in the user's money cannot be weighed against generic ones.
        costly = case.given("bycatch_cost").any()
        cells["price"] = [c if costly or _is_generic(bundle, c) else () for c in cells["price"]]
    blanks = {**_IF_BLANK, "net_revenue_share": _usual_net_share(case)}
    values = {}
    for name in ("growth", "capacity", "catchability", "price", *blanks):
        if name in blanks and not any(cells[name]):
            values[name] = np.broadcast_to(blanks[name], (len(case.stocks), DRAWS))
        else:
            blank = (Term(1.0, None, blanks[name], blanks[name]),) if name in blanks else ()
            values[name] = draw_cells(bundle, name, [c or blank for c in cells[name]], random)
    cost = draw_cells(bundle, case.cost_from, [case.cost], random)[0]
    depletion, fishing = values["current_depletion"], values["current_f_fmsy"]
    pressure = model.msy_pressure * fishing
    if any(cells["current_depletion"]):
        pressure = np.where(np.isnan(depletion), pressure, model.pressure(depletion))
    return Sample(values, cost, *_shares(case, values), pressure)


def _is_generic(bundle: Bundle, cell: Cell) -> bool:
    return all(t.level is not None or t.high <= bundle.levels.ranges["price"][1] for t in cell)


def _usual_net_share(case: Case) -> float:
    given = case.given("net_revenue_share")
    if given.any():
        return float(np.mean(np.array(case.bounds("net_revenue_share"))[:, given]))
    if case.cost_from == "cost" or case.given("bycatch_cost").any():
        case.warn("usual_net_share", share=NET_REVENUE_SHARE)
    return NET_REVENUE_SHARE


def _shares(case: Case, values: dict[str, Floats]) -> tuple[Floats, Floats]:
    """The stated shares, and what they leave for the blank ones or for other species."""
    shares, given = values["revenue_share"], case.given("revenue_share")
    if not given.any() and case.given("catch").all():
        revenue = values["catch"] * values["price"] * (1 - values["discard_share"])
        case.remark("shares_from_catch")
        return normalised(revenue), np.zeros(DRAWS)
    total = np.nansum(shares, axis=0)
    if (total > 1).any():
        # Pull ranges towards their lower ends, so that each stays inside its own.
        least = case.bounds("revenue_share")[0][:, None]
        room, wanted = max(1 - np.nansum(least), 0), np.maximum(total - np.nansum(least), 1e-300)
        shares = least + (shares - least) * np.minimum(room / wanted, 1)
        total = np.nansum(shares, axis=0)
    whole = (total > 1) | (given.all() & (total.min() > 1 - ROUNDING_UNDER))
    return shares / np.where(whole, total, 1), np.where(whole, 0, 1 - total)
