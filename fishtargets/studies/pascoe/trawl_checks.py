"""The case study of Pascoe et al. (2015), on the trawl example's reconstructed catchabilities."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishtargets.base.vocabulary import DEFAULT_RATIO
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.metiers import Optimum, solve_static
from fishtargets.model.optimise.path import Scenario, solve_dynamic
from fishtargets.model.optimise.targets import (
    DEFAULT_BIOMASS_WEIGHT,
    OWN_MODEL,
    pursue,
    pursue_draws,
)
from fishtargets.model.optimise.uncertainty import (
    DEFAULT_NOISE,
    DrawnOptima,
    Factors,
    draw_factors,
    elasticities,
    solve_draws,
)
from fishtargets.model.profit import catch_values
from fishtargets.studies.checks import Check, compare, finding, tolerance
from fishtargets.studies.pascoe.published import TABLE_13, table_13

OPENING = (
    "Pascoe et al. (2015), the south-east Australian trawl fishery.",
    "The report prints no efforts or catchabilities. Ours are fitted to its Table 13, so those "
    "ratios show nothing.",
    "Reproduced: about half of the revenue shares, which need nothing of ours.",
    "Not reproduced: profit, elasticities and present values, which rest on the reconstruction. Of "
    "the test of proxies, only the network's result appears.",
)
_CALIBRATED = "The example's catchabilities were calibrated to these ratios. This is no validation."
_PRINTED = (
    "From printed figures alone (Table 3, and Table 13's ratios), with nothing reconstructed."
)
_UNSTATED = "The report does not say at what state its shares were taken; ours are the optimum's."
_ASSUMED = "It rests on the reconstructed efforts, catchabilities and other species."
_ARTEFACT = (
    "The report calls its result an artefact. Here the search keeps after targets that cannot be "
    "met, and loses profit by it. The figure is its share of the best proxy's profit."
)
_DRAWS, _PROXY_DRAWS = 1000, 100
# Table A.2, in millions: with the original costs (a), and the modified ones (b).
_PRESENT_VALUES = {
    2: ((91.18, 79.47), Scenario(effort_bounds=False)),
    3: ((70.09, 63.48), Scenario(effort_bounds=False, effort_floor=1000)),
    4: ((113.46, 99.95), Scenario(effort_bounds=False, biomass_scale=1.5)),
    8: ((82.41, 78.49), Scenario(static_effort=True)),
}
_ORIGINAL_COSTS = {"Trawl": 526 + 865}


def sessf_checks(fishery: Ensemble) -> Iterator[Check]:
    optimum, scale = solve_static(fishery), fishery.model.msy_depletion
    ratios = table_13("bioeconomic")
    found = fishery.equilibrium(optimum.effort)[:, 0] / scale
    for name, published, ours in zip(fishery.stocks, ratios, found, strict=True):
        title = f"Calibrated: {name} ratio"
        yield compare(title, published, ours, tolerance(2), note=_CALIBRATED).as_fitted()

    depletion = ratios[:, None] * scale
    pressure = fishery.model.pressure(depletion)
    revenue = (pressure * catch_values(fishery, pressure, depletion))[:, 0]
    shares = table_13("revenue_share")
    # The rest of the revenue is from other species.
    found = shares.sum() * revenue / revenue.sum()
    for name, published, ours in zip(fishery.stocks, shares, found, strict=True):
        title = f"Independent: {name}, share of listed revenue"
        yield compare(title, published, ours, tolerance(2), _UNSTATED, _PRINTED)

    factors = draw_factors(len(fishery.stocks), _DRAWS, DEFAULT_NOISE, seed=0)
    spread = solve_draws(fishery, optimum, factors)
    for name, published, ours, within in _uncalibrated(fishery, optimum, factors, spread):
        yield compare(f"Reconstructed: {name}", published, ours, within, _ASSUMED)
    yield from _proxy_test(fishery, optimum, factors, spread)


def _uncalibrated(
    fishery: Ensemble, optimum: Optimum, factors: Factors, spread: DrawnOptima
) -> Iterator[tuple[str, float, float, float]]:
    responses = elasticities(fishery, factors, spread.effort, spread.limit_value)
    profit = spread.profit / 1e6
    yield "mean profit, $m", 3.8, profit.mean(), tolerance(1, profit.std() * np.sqrt(2 / _DRAWS))
    yield "Table 12 fuel cost elasticity", -1.16, responses["fuel_cost"], tolerance(2)
    yield "Table 12 vessel cost elasticity", -2.15, responses["other_costs"], tolerance(2)
    for number, (printed, scenario) in _PRESENT_VALUES.items():
        for letter, published, cost in zip("ab", printed, (_ORIGINAL_COSTS, None), strict=True):
            path = solve_dynamic(fishery, replace(scenario, as_published=True, cost=cost), optimum)
            name = f"Table A.2 scenario {number}{letter}, $m"
            yield name, published, path.present_value / 1e6, tolerance(2)
    flathead = fishery.stocks.index("Flathead")
    dynamic = solve_dynamic(fishery, Scenario(as_published=True), optimum).depletion[-1, flathead]
    static = fishery.equilibrium(optimum.effort)[flathead, 0]
    yield "flathead, dynamic over static", 0.9, dynamic / static, tolerance(1)


def _proxy_test(
    fishery: Ensemble, optimum: Optimum, factors: Factors, spread: DrawnOptima
) -> Iterator[Check]:
    """What the text says of Figures 35 to 40, with Table 13's own proxies."""
    scale = fishery.model.msy_depletion
    targets = {
        "network": table_13("network_mean") * scale,
        "tree": table_13("tree") * scale,
        "default": np.full(len(TABLE_13), DEFAULT_RATIO * scale),
        OWN_MODEL: spread.depletion.mean(axis=0),
    }
    weight = DEFAULT_BIOMASS_WEIGHT
    tested = {name: (aim, pursue(fishery, optimum, aim, weight)) for name, aim in targets.items()}
    drawn = pursue_draws(fishery, optimum, factors, spread, tested, weight, most=_PROXY_DRAWS)
    for name in ("network", "tree"):
        alike = float(np.mean(abs(drawn.profit_gap(name)) <= 0.02))
        title = f"Figure 39: most draws' profits are within 2% under the {name}"
        yield finding(title, alike, alike > 0.5, _ASSUMED)
    doubled = float(np.mean(np.median(drawn.of("default", "miss"), axis=0) > 1))
    title = "Figure 36: most stocks end at over twice 1.2 B_MSY"
    yield finding(title, doubled, doubled > 0.5, _ASSUMED)
    profit = {name: drawn.of(name, "profit").mean() for name in targets}
    share = profit["default"] / max(profit.values())
    title = "Figure 38: 1.2 B_MSY appears to give the most profit"
    yield finding(title, share, share == 1, _ARTEFACT)
