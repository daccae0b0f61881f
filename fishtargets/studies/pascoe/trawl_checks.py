"""The case study of Pascoe et al. (2015), on the trawl example's reconstructed catchabilities."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishtargets.bioeconomics.dynamic import solve_dynamic
from fishtargets.bioeconomics.fishery import Fishery
from fishtargets.bioeconomics.goal_programming import DEFAULT_BIOMASS_WEIGHT, pursue
from fishtargets.bioeconomics.scenario import Scenario
from fishtargets.bioeconomics.static import Optimum, solve_static
from fishtargets.bioeconomics.uncertainty import (
    DEFAULT_NOISE,
    draw_factors,
    elasticities,
    solve_draws,
)
from fishtargets.studies.checks import Check, Known, compare
from fishtargets.studies.pascoe.published import TABLE_13

_CALIBRATED = "The example's catchabilities were calibrated to these ratios. This is no validation."
_PRINTED = (
    "From printed figures alone (Table 3, and Table 13's ratios), with nothing reconstructed."
)
_UNSTATED = "The report does not say at what state its shares were taken; ours are the optimum's."
_ASSUMED = (
    "Not calibrated, but it rests on the reconstructed efforts, catchabilities and other species, "
    "so neither agreement nor a difference says much."
)
# Table A.2, modified costs, in millions.
_PRESENT_VALUES = {
    "2b": (79.47, Scenario(effort_bounds=False)),
    "3b": (63.48, Scenario(effort_bounds=False, effort_floor=1000)),
    "4b": (99.95, Scenario(effort_bounds=False, biomass_scale=1.5)),
    "8b": (78.49, Scenario(static_effort=True)),
}


def sessf_checks(fishery: Fishery) -> Iterator[Check]:
    optimum, scale = solve_static(fishery), fishery.model.msy_depletion
    ratios = np.array([stock.bioeconomic for stock in TABLE_13])
    found = fishery.equilibrium(optimum.effort) / scale
    for name, published, ours in zip(fishery.stocks, ratios, found, strict=True):
        check = compare(f"Calibrated: {name} ratio", published, ours, 0.01, note=_CALIBRATED)
        yield replace(check, calibrated=True)

    revenue = (
        fishery.price * fishery.growth * fishery.capacity * fishery.model.surplus(ratios * scale)
    )
    shares = np.array([stock.revenue_share for stock in TABLE_13])
    for name, published, ours in zip(fishery.stocks, shares, revenue / revenue.sum(), strict=True):
        title = f"Independent: {name}, share of listed revenue"
        yield compare(title, published / shares.sum(), ours, 0.02, Known(_UNSTATED, 0.04), _PRINTED)

    for name, published, ours in _uncalibrated(fishery, optimum):
        size = abs(published)
        yield compare(
            f"Reconstructed: {name}",
            published,
            ours,
            size / 10,
            Known(_ASSUMED, size / 2),
            _ASSUMED,
        )


def _uncalibrated(fishery: Fishery, optimum: Optimum) -> Iterator[tuple[str, float, float]]:
    factors = draw_factors(len(fishery.stocks), 1000, DEFAULT_NOISE, seed=0)
    spread = solve_draws(fishery, optimum, factors)
    responses = elasticities(fishery, factors, spread.effort, spread.limit_value)
    yield "mean profit, $m", 3.8, spread.profit.mean() / 1e6
    yield "Table 12 fuel cost elasticity", -1.16, responses["fuel_cost"]
    yield "Table 12 vessel cost elasticity", -2.15, responses["other_costs"]
    for name, (published, scenario) in _PRESENT_VALUES.items():
        value = solve_dynamic(fishery, replace(scenario, as_published=True), optimum).present_value
        yield f"Table A.2 scenario {name}, $m", published, value / 1e6
    flathead = fishery.stocks.index("Flathead")
    dynamic = solve_dynamic(fishery, Scenario(as_published=True), optimum).depletion[-1, flathead]
    yield (
        "flathead, dynamic over static",
        0.9,
        dynamic / fishery.equilibrium(optimum.effort)[flathead],
    )
    for name, column in (("network", "network_mean"), ("tree", "tree")):
        targets = (
            np.array([getattr(stock, column) for stock in TABLE_13]) * fishery.model.msy_depletion
        )
        profit = pursue(fishery, optimum, targets, DEFAULT_BIOMASS_WEIGHT).profit
        yield f"share of profit under Table 13's {name}", 1.0, profit / optimum.profit
