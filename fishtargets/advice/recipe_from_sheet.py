"""A recipe for fisheries like the one on a sheet."""

from dataclasses import replace
from typing import Any

import numpy as np

from fishtargets.advice.methods import advise_sheet
from fishtargets.assessment.settings import Settings
from fishtargets.base.cells import is_numeric
from fishtargets.base.errors import bad_input
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import COST_SHARES
from fishtargets.generator.fisheries import simulate_chunk
from fishtargets.generator.recipe import MOST_STOCKS, SMALLEST, Distribution, Recipe, StockCount
from fishtargets.rules.questions import outside_range
from fishtargets.surrogates.bundle import Bundle
from fishtargets.surrogates.cell_draws import draw_cells
from fishtargets.surrogates.levels import SPREAD_INPUTS

# Ranges of numbers are widened by this factor, and costs vary by it about their centre.
_MARGIN = 1.3
_TRIAL_FISHERIES = 2000


def narrowed_recipe(bundle: Bundle, sheet: Sheet, base: Recipe, settings: Settings) -> Recipe:
    """A column that the sheet leaves blank keeps the distribution of `base`."""
    if len(sheet) > MOST_STOCKS or (sheet.fisheries is not None and sheet.fisheries.nunique() > 1):
        raise bad_input(
            "too_many",
            f"{sheet.source} must hold one fishery of at most {MOST_STOCKS} stocks",
            file=sheet.source,
            most=MOST_STOCKS,
        )
    random = np.random.default_rng(np.random.SeedSequence(settings.seed))
    count = len(sheet)
    changes: dict[str, Any] = {
        "stock_count": StockCount(max(count - 2, 1), min(count + 2, MOST_STOCKS))
    }
    foreign = []
    for name in SPREAD_INPUTS:
        cells = [cell for cell in sheet.columns[name].tolist() if cell]
        values = draw_cells(bundle, name, cells, random) if cells else np.zeros(0)
        if not (values := values[values >= 10 * SMALLEST]).size:
            continue
        margin = _MARGIN if any(map(is_numeric, cells)) else 1
        low, high = np.quantile(values, [0.01, 0.99])
        # Whichever shape puts its median nearer to that of the sheet.
        middle = np.median(values)
        skewed = abs(np.sqrt(low * high) - middle) < abs((low + high) / 2 - middle)
        kind = "loguniform" if skewed else "uniform"
        changes[name] = Distribution(kind, low=_short(low / margin), high=_short(high * margin))
        foreign += [name] if any(outside_range(bundle.levels, name, cell) for cell in cells) else []
    if (net := sheet.columns["net_revenue_share"]).is_number.any():
        changes["net_revenue_share"] = _short(float(np.nanmean(net.numbers)))
    recipe = replace(base, **changes)
    if sheet.given(*COST_SHARES).any() or settings.cost_shares:
        cost_share = advise_sheet(bundle, sheet, "auto", settings).fisheries[0].optimum_cost_share
        return _with_cost_share(recipe, cost_share, settings)
    if "cost" not in changes and {"catchability", "price"} & set(foreign):
        raise bad_input(
            "mixed_units",
            "catchability or price is in your own units, so the generic costs "
            "would not fit. Give a cost share, or cost as a number",
            sheet.source,
        )
    return recipe


def _with_cost_share(recipe: Recipe, cost_share: float, settings: Settings) -> Recipe:
    """Scale the costs until the median fishery has this cost share at its optimum."""

    def costing(centre: float) -> Recipe:
        low, high = (max(_short(end), SMALLEST) for end in (centre / _MARGIN, centre * _MARGIN))
        return replace(recipe, cost=Distribution("loguniform", low=low, high=high))

    drawn = simulate_chunk(recipe, settings.model, _TRIAL_FISHERIES, settings.seed, 0).fisheries
    high = float(drawn.total(drawn.earning).max())
    low = high * 1e-6
    for _ in range(14):
        centre = np.sqrt(low * high)
        trial = simulate_chunk(costing(centre), settings.model, _TRIAL_FISHERIES, settings.seed, 0)
        fished = trial.only(trial.effort > 0)
        costs = fished.fisheries.cost * fished.effort
        too_low = costs.size and np.median(costs / (costs + fished.profit)) < cost_share
        low, high = (centre, high) if too_low else (low, centre)
    return costing(low)


def _short(value: float) -> float:
    return float(f"{value:.3g}")
