"""Tables 1 and 7 to 10 of Pascoe et al. (2015), from fresh simulations."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import DEFAULT_LIMIT, DEFAULT_RATIO
from fishtargets.dynamics.growth import FOX, GrowthModel, Schaefer
from fishtargets.generator.fisheries import Solved, at_effort, draw, optimal_effort
from fishtargets.generator.recipe import Recipe
from fishtargets.studies.checks import Check, Known, compare
from fishtargets.studies.pascoe import published as report
from fishtargets.surrogates.bundle import SHARE_GROUPS
from fishtargets.surrogates.counts import Counts, cell_of, combination_of
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.linear import TERMS, Linear, design
from fishtargets.surrogates.scoring import effort_for_target, main_stocks
from fishtargets.surrogates.tree_fitting import tree_of_size
from fishtargets.surrogates.trees import EVERY_CELL, ratios_by_cell

FISHERIES = 100_000
# The report's trees are only in its figures. Eight leaves is a guess at their size.
_LEAVES = 8
_FITTED = "The net revenue share, 0.525, was fitted to these mean profits: this is not a check."
_UNEXPLAINED = "Not reproduced. The sign and order of size agree; the cause is not known."
_DEFAULT_PROFIT = (
    "Not reproduced: 1.2 B_MSY on the main stock loses less here than in the report under Fox, "
    "and more under Schaefer, where a few very large losses decide the mean."
)
_TREES = "The report does not print its trees as text, so these are our own, with 8 leaves."
_LIMIT = "Not reproduced: the report's text gives about half the share found here, or less."


class _PrintedSchaefer(Schaefer):
    """Equation 1a as printed, with no floor: the report's figures include negative catches."""

    def depletion(self, pressure: Floats) -> Floats:
        return 1 - pressure


def growth_relation(seed: np.random.SeedSequence) -> Iterator[Check]:
    """Table 1, reading the lognormal's "location" of 0.2 as its median."""
    random = np.random.default_rng(seed)
    growth = random.lognormal(np.log(0.2), 0.5, FISHERIES)
    capacity = random.uniform(800, 60_000, FISHERIES)
    kept = (growth * capacity >= 1000) & (growth * capacity <= 10_000)
    log_capacity, log_growth = np.log(capacity[kept]), np.log(growth[kept])
    slope, intercept = np.polyfit(log_capacity, log_growth, 1)
    measured = intercept, slope, np.std(log_growth - intercept - slope * log_capacity)
    for (name, published), value in zip(report.TABLE_1.items(), measured, strict=True):
        yield compare(f"Table 1: {name}", published, value, 0.05 * abs(published))


def as_published(model: GrowthModel, seed: np.random.SeedSequence) -> Solved:
    fisheries = draw(Recipe(), FISHERIES, seed)
    if model is FOX:
        effort = optimal_effort(model, fisheries)
    else:
        model, earning = _PrintedSchaefer(), fisheries.earning
        margin = np.maximum(fisheries.total(earning) - fisheries.cost, 0)
        effort = margin / (2 * fisheries.total(earning * fisheries.vulnerability))
    solved = at_effort(model, fisheries, effort)
    return solved.only(effort > 0)


def regression(solved: Solved) -> Iterator[Check]:
    """Tables 7 and 8. Stocks driven below zero are left out, as in the report."""
    model = solved.model.name
    rows = design(solved)[:, solved.ratio >= 0]
    fit, table = Linear.fit(rows @ rows.T), f"Table {report.REGRESSION_TABLE[model]} ({model})"
    for name, published, value in (
        ("intercept", report.INTERCEPT[model], fit.intercept),
        ("mean ratio", report.MEAN_RATIO[model], fit.mean_ratio),
        ("R2", report.LINEAR_R2[model], fit.r2),
    ):
        yield compare(f"{table}: {name}", published, value, 0.05 * published)
    for kind, printed, values in (
        ("slope", report.SLOPES, fit.slopes),
        ("scaled slope", report.SCALED_SLOPES, fit.scaled),
    ):
        for term, by_model in printed.items():
            size, value = abs(by_model[model]), values[TERMS.index(term)]
            known = None if term in ("growth", "catchability") else Known(_UNEXPLAINED, 0.6 * size)
            yield compare(f"{table}: {kind} on {term}", by_model[model], value, 0.05 * size, known)


def trees_and_profits(solved: Solved, levels: Levels) -> Iterator[Check]:
    """Tables 9 and 10, with trees fitted to half the fisheries and tried on the others."""
    model = solved.model.name
    counts = Counts.of(_without_negative_stocks(solved.only(solved.label % 2 == 0)), levels)
    tried = solved.only(solved.label % 2 == 1)
    cell, kept = cell_of(combination_of(tried, levels)), tried.ratio >= 0

    predicted = ratios_by_cell(tree_of_size(counts, EVERY_CELL, _LEAVES)).ravel()[cell][kept]
    slope, intercept = np.polyfit(predicted, tried.ratio[kept], 1)
    measured = intercept, slope, np.corrcoef(predicted, tried.ratio[kept])[0, 1] ** 2
    for (name, published), value in zip(report.TABLE_9[model].items(), measured, strict=True):
        yield compare(f"Table 9 ({model}): {name}", published, value, 0.03, Known(_TREES, 0.08))

    main = main_stocks(tried)
    trees = [tree_of_size(counts, box, _LEAVES) for box in SHARE_GROUPS]
    efforts = {
        "optimal": tried.effort,
        "1.2 B_MSY": effort_for_target(tried, main, np.full(main.size, DEFAULT_RATIO)),
        "tree": effort_for_target(tried, main, ratios_by_cell(*trees).ravel()[cell[main]]),
    }
    for strategy, effort in efforts.items():
        profit = tried.fisheries.profit_at(tried.model, effort)
        lower, median, upper = np.quantile(profit, [0.25, 0.5, 0.75])
        for statistic, published, value in zip(
            report.PROFIT_STATISTICS,
            report.TABLE_10[model][strategy],
            (lower, median, profit.mean(), upper),
            strict=True,
        ):
            known = {
                "1.2 B_MSY": Known(_DEFAULT_PROFIT, 0.25 * published),
                "tree": Known(_TREES, 0.1 * published),
            }.get(strategy)
            note = _FITTED if (strategy, statistic) == ("optimal", "mean") else ""
            name = f"Table 10 ({model}): {strategy} profit, {statistic}"
            yield compare(name, published, value, 0.05 * published, known, note)

    below = np.mean(tried.ratio[kept] * tried.model.msy_depletion < DEFAULT_LIMIT)
    name = f"Text ({model}): share of stocks below 0.2 B0"
    yield compare(name, report.BELOW_LIMIT[model], float(below), 0.005, Known(_LIMIT, 0.06))


def _without_negative_stocks(solved: Solved) -> Solved:
    kept, fisheries = solved.ratio >= 0, solved.fisheries
    by_stock = ("growth", "capacity", "catchability", "price", "net_revenue_share")
    remaining = replace(
        fisheries,
        stock_count=fisheries.total(kept.astype(float)).astype(np.int64),
        **{name: getattr(fisheries, name)[kept] for name in by_stock},
    )
    return replace(
        solved,
        fisheries=remaining,
        revenue_share=solved.revenue_share[kept],
        ratio=solved.ratio[kept],
    )
