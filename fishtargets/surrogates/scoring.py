"""How well a surrogate does on fisheries it has not seen."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.vocabulary import DEFAULT_RATIO, INTERVAL, PLAIN_EDGES
from fishtargets.generator.fisheries import Solved
from fishtargets.generator.realistic import SolvedFromToday
from fishtargets.networks import distribution
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.counts import CELLS, cell_of
from fishtargets.surrogates.linear import Linear
from fishtargets.surrogates.passes import Passes, Source, merge, score_totals, section
from fishtargets.surrogates.trees import ratios_by_cell

METHODS = ("network", "share_trees", "tree", "linear", "default")
# The fewest stocks in each band of fishery size.
STOCK_BANDS = (1, 2, 3, 6, 11, 16)
_UNASKED = "optimum_cost_share"


def main_stocks(solved: Solved | SolvedFromToday) -> Integers:
    """The index of the stock with the largest revenue share in each fishery."""
    fisheries, share = solved.fisheries, solved.values("revenue_share")
    largest = fisheries.each_stock(np.maximum.reduceat(share, fisheries.first_stock))
    candidates = np.where(share == largest, np.arange(share.size), share.size)
    return np.minimum.reduceat(candidates, fisheries.first_stock)


def effort_for_target(solved: Solved, stocks: Integers, ratio: Floats) -> Floats:
    """The effort that holds one stock of each fishery at a target ratio."""
    depletion = np.clip(ratio * solved.model.msy_depletion, 1e-6, 1)
    return solved.model.pressure(depletion) / solved.fisheries.vulnerability[stocks]


def _common_totals(solved: Solved | SolvedFromToday, covered: Flags) -> dict[str, Any]:
    return {
        "fisheries": len(solved.fisheries),
        "stocks": solved.ratio.size,
        "sum": solved.ratio.sum(),
        "squares": (solved.ratio**2).sum(),
        "covered": np.count_nonzero(covered),
    }


class Scorecard:
    """Totals for a chunk of profitable fisheries, which add up and give `scores_of`."""

    def __init__(self, surrogate: Surrogate) -> None:
        self._levels = surrogate.levels
        self._linear = Linear.fit(surrogate.fitting.moments)
        table = surrogate.network.tables["ratio"].reshape(CELLS, -1)
        scale = surrogate.model.msy_depletion
        self._interval = distribution.quantiles(table, INTERVAL) / scale
        self._by_cell = {
            "network": distribution.mean(table) / scale,
            "share_trees": ratios_by_cell(*surrogate.share_trees).ravel(),
            "tree": ratios_by_cell(surrogate.tree).ravel(),
            "default": np.full(CELLS, DEFAULT_RATIO),
        }

    def totals(self, solved: Solved) -> dict[str, Any]:
        ratio, main, fisheries = solved.ratio, main_stocks(solved), solved.fisheries
        cell = cell_of(solved, self._levels)
        lower, upper = self._interval[cell].T
        # Another simulator's profits may not follow our equations, and then cannot be scored.
        mismatch = np.abs(fisheries.profit_at(solved.model, solved.effort) - solved.profit).sum()
        ours = mismatch <= 1e-3 * solved.profit.sum()
        totals = _common_totals(solved, (lower <= ratio) & (ratio <= upper))
        totals["optimum"] = solved.profit.sum() if ours else np.nan
        for method in METHODS:
            linear = method == "linear"
            predicted = self._linear.predict(solved) if linear else self._by_cell[method][cell]
            effort = effort_for_target(solved, main, predicted[main])
            totals[f"{method} error"] = ((predicted - ratio) ** 2).sum()
            totals[f"{method} profit"] = fisheries.profit_at(solved.model, effort).sum()
        return totals


def scores_of(totals: Mapping[str, Any]) -> dict[str, Any]:
    """
    Profits come from setting effort by the main stock's target, or for `network_effort` by the
    effort in its lookup. `profit_lost` is a share of the optimum; `profit_over_default` is what is
    gained on 1.2 B_MSY, as a share of it too.
    """
    total = {name: float(value) for name, value in totals.items() if not np.ndim(value)}
    variation = total["squares"] - total["sum"] ** 2 / total["stocks"]
    varies = variation > 1e-9 * total["squares"]

    def of_optimum(profit: float) -> float | None:
        return profit / total["optimum"] if total["optimum"] > 0 else None

    methods = {
        method: {
            "r2": 1 - total[f"{method} error"] / variation if varies else None,
            "rmse": (total[f"{method} error"] / total["stocks"]) ** 0.5,
            "profit_lost": of_optimum(total["optimum"] - total[f"{method} profit"]),
            "profit_over_default": of_optimum(total[f"{method} profit"] - total["default profit"]),
        }
        for method in (name.removesuffix(" error") for name in total if name.endswith(" error"))
    }
    return {
        "fisheries": int(total["fisheries"]),
        "stocks": int(total["stocks"]),
        "coverage": total["covered"] / total["stocks"],
        "methods": methods,
        **(_coverage_by_band(totals) if "depletion covered" in totals else {}),
    }


class RealisticScorecard:
    """
    Totals for a chunk of profitable fisheries, which add up and give `scores_of`.

    `cell_means` is the best that any method could do from the same levels. Each
    fishery's profit is a share of its revenue at the optimum.
    """

    def __init__(self, surrogate: Surrogate) -> None:
        self._levels, structure, counts = surrogate.levels, surrogate.structure, surrogate.fitting
        asked = tuple(axis for axis, name in enumerate(structure.cell_inputs) if name != _UNASKED)
        every = np.indices(structure.cell_shape).reshape(len(structure.cell_shape), -1)
        table, bins = surrogate.network.at_levels(asked, every[list(asked)])[0], structure.bins
        ratios, scale = table[:, bins["ratio"]], surrogate.ratio_scale
        self._interval = distribution.quantiles(ratios, INTERVAL) / scale
        self._depletion = distribution.quantiles(table[:, bins["depletion"]], INTERVAL)
        network = distribution.mean(ratios) / scale
        unasked = tuple(set(range(len(every))) - set(asked))
        sums, stocks = (
            np.broadcast_to(each.sum(unasked, keepdims=True), each.shape).ravel()
            for each in (counts.sums, counts.stocks)
        )
        self._by_cell: dict[str, Any] = {
            "network": network,
            "cell_means": np.where(stocks > 0, sums / np.maximum(stocks, 1), network),
            "share_trees": ratios_by_cell(*surrogate.share_trees).ravel(),
            "tree": ratios_by_cell(surrogate.tree).ravel(),
            "default": np.full(network.shape, DEFAULT_RATIO),
        }
        self._effort = (
            distribution.log_summary(table[:, bins["effort"]])[:, 0] if "effort" in bins else None
        )

    def totals(self, solved: SolvedFromToday) -> dict[str, Any]:
        ratio, main, cell = solved.ratio, main_stocks(solved), cell_of(solved, self._levels)
        (lower, upper), (least, most) = self._interval[cell].T, self._depletion[cell].T
        covered, depletion = (lower <= ratio) & (ratio <= upper), solved.values("depletion")
        cost = self._levels.of("current_cost_share", solved.values("current_cost_share"))
        sizes = solved.each_stock(solved.stock_count)
        bands = {
            "cost share": (cost, len(PLAIN_EDGES["current_cost_share"]) + 1),
            "stock count": (np.searchsorted(STOCK_BANDS, sizes, "right") - 1, len(STOCK_BANDS)),
        }
        # In units of today's revenue, a few collapsed fisheries would outweigh all the others.
        margin = 1 - solved.by_fishery("optimum_cost_share")
        weight = margin / np.maximum(solved.by_fishery("profit"), 1e-300)
        totals = _common_totals(solved, covered) | {
            "depletion covered": ((least <= depletion) & (depletion <= most)).sum(),
            "optimum": margin.sum(),
        }
        for name, (band, count) in bands.items():
            totals[f"stocks by {name}"] = np.bincount(band, minlength=count)
            totals[f"covered by {name}"] = np.bincount(band, covered, minlength=count)
        for method, table in self._by_cell.items():
            totals[f"{method} error"] = ((table[cell] - ratio) ** 2).sum()
        for own, fisheries in solved.by_kind():
            rows = main[own] - solved.first_stock[own] + fisheries.first_stock
            efforts = {
                method: fisheries.effort_for_ratio(rows, table[cell[main[own]]])
                for method, table in self._by_cell.items()
            }
            if self._effort is not None:
                efforts["network_effort"] = self._effort[cell[main[own]]]
                totals["network_effort error"] = totals["network error"]
            merge(
                totals,
                {
                    f"{m} profit": (weight[own] * fisheries.profit(e)).sum()
                    for m, e in efforts.items()
                },
            )
        return totals


def scorecard(surrogate: Surrogate) -> Scorecard | RealisticScorecard:
    return (RealisticScorecard if surrogate.structure.realistic else Scorecard)(surrogate)


def _coverage_by_band(totals: Mapping[str, Any]) -> dict[str, Any]:
    """Null for a band with no stocks."""
    found: dict[str, Any] = {
        "depletion_coverage": float(totals["depletion covered"] / totals["stocks"])
    }
    for name in ("cost share", "stock count"):
        pairs = zip(totals[f"covered by {name}"], totals[f"stocks by {name}"], strict=True)
        found[f"coverage_by_{name.replace(' ', '_')}"] = [
            float(covered / stocks) if stocks else None for covered, stocks in pairs
        ]
    return found


def score_rows(model: str, scores: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "model": model,
            "method": method,
            **figures,
            "coverage": scores["coverage"] if method == "network" else None,
            "scored_fisheries": scores["fisheries"],
        }
        for method, figures in scores["methods"].items()
    ]


def held_out_scores(bundle: Bundle) -> list[dict[str, Any]]:
    """A row for each growth model and method."""
    return [
        {**row, "fitted_fisheries": int(surrogate.fitting.fisheries[0])}
        for model, surrogate in bundle.surrogates.items()
        for row in score_rows(model, surrogate.scores)
    ]


def scores_on(batch: Source, bundles: Sequence[Bundle], models: list[str]) -> list[dict[str, Any]]:
    """A row for each growth model, bundle and method, on all of a batch's profitable fisheries."""
    scored = {f"{m}/{at}": (m, bundle) for m in models for at, bundle in enumerate(bundles)}
    cards = {key: scorecard(bundle.surrogate(model)) for key, (model, bundle) in scored.items()}
    totals = Passes([batch]).run("scoring", partial(score_totals, cards, "all"))
    return [
        {"bundle": bundle.name, **row}
        for key, (model, bundle) in scored.items()
        if (own := section(totals, f"{key}/"))
        for row in score_rows(model, scores_of(own))
    ]
