"""Tables 1 and 7 to 10 of Pascoe et al. (2015), from fresh simulations."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.vocabulary import DEFAULT_LIMIT, DEFAULT_RATIO
from fishtargets.generator.fisheries import Solved, at_effort, draw, optimal_effort
from fishtargets.generator.recipe import Recipe
from fishtargets.model.growth import FOX, GrowthModel, Schaefer
from fishtargets.networks.structure import REPORT
from fishtargets.studies.checks import CAUSE_UNKNOWN, Check, batch_error, compare, tolerance
from fishtargets.studies.pascoe import published as report
from fishtargets.surrogates.bundle import share_groups
from fishtargets.surrogates.counts import Counts, cell_of
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.linear import TERMS, Linear, design
from fishtargets.surrogates.scoring import effort_for_target, main_stocks
from fishtargets.surrogates.trees import EVERY_CELL, ratios_by_cell, tree_of_size

FISHERIES, _BATCHES = 100_000, 20
# The report's trees are only in its figures. Eight leaves is a guess at their size.
_LEAVES = 8
_FITTED = "The net revenue share, 0.525, was fitted to these mean profits: this is not a check."
_SCALED = "The scale of all profits was fitted, to the optimal mean."
_TREES = "The report does not print its trees as text, so these are our own, with 8 leaves."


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

    def figures(which: Flags) -> list[float]:
        log_capacity, log_growth = np.log(capacity[which]), np.log(growth[which])
        slope, intercept = np.polyfit(log_capacity, log_growth, 1)
        return [intercept, slope, np.std(log_growth - intercept - slope * log_capacity)]

    batch = np.arange(FISHERIES) % _BATCHES
    parts = [figures(kept & (batch == at)) for at in range(_BATCHES)]
    errors = batch_error(parts, FISHERIES, report.GROWTH_DRAWS)
    printed = report.TABLE_1.items()
    for (name, published), ours, error in zip(printed, figures(kept), errors, strict=True):
        yield compare(f"Table 1: {name}", published, ours, tolerance(3, error))


def _with_errors(
    solved: Solved, figures: Callable[[Solved], dict[str, float]]
) -> dict[str, tuple[float, float]]:
    """Each figure, with the standard error of its difference from a run of the report's size."""
    batch = np.arange(solved.label.size) % _BATCHES
    parts = [list(figures(solved.only(batch == at)).values()) for at in range(_BATCHES)]
    errors = batch_error(parts, solved.label.size, report.FISHERIES)
    return {k: (v, error) for (k, v), error in zip(figures(solved).items(), errors, strict=True)}


def as_published(model: GrowthModel, seed: np.random.SeedSequence) -> Solved:
    fisheries = draw(Recipe(), FISHERIES, seed)
    if model is FOX:
        effort = optimal_effort(model, fisheries)
    else:
        model, earning = _PrintedSchaefer(), fisheries.earning
        margin = np.maximum(fisheries.total(earning) - fisheries.cost, 0)
        effort = margin / (2 * fisheries.total(earning * fisheries.vulnerability))
    return at_effort(model, fisheries, effort).only(effort > 0)


def regression(solved: Solved) -> Iterator[Check]:
    """Tables 7 and 8. Stocks driven below zero are left out, as in the report."""
    model = solved.model.name

    def figures(part: Solved) -> dict[str, float]:
        rows = design(part)[:, part.ratio >= 0]
        fit = Linear.fit(rows @ rows.T)
        found = {"intercept": fit.intercept, "mean ratio": fit.mean_ratio, "R2": fit.r2}
        for term, slope, scaled in zip(TERMS, fit.slopes, fit.scaled, strict=True):
            found |= {f"slope on {term}": slope, f"scaled slope on {term}": scaled}
        return found

    ours, table = _with_errors(solved, figures), f"Table {report.REGRESSION_TABLE[model]} ({model})"
    for name, by_model in report.REGRESSION.items():
        (value, error), published = ours[name], by_model[model]
        decimals = 3 if name.startswith("scaled") else max(len(str(published).partition(".")[2]), 2)
        within = tolerance(decimals, error)
        yield compare(f"{table}: {name}", published, value, within, CAUSE_UNKNOWN)


def trees_and_profits(solved: Solved, levels: Levels) -> Iterator[Check]:
    """Tables 9 and 10, with trees fitted to half the fisheries and tried on the others."""
    model = solved.model.name
    counts = Counts.of(_without_negative_stocks(solved.only(solved.label % 2 == 0)), levels)
    one_tree = ratios_by_cell(tree_of_size(counts, EVERY_CELL, _LEAVES)).ravel()
    share_trees = (tree_of_size(counts, box, _LEAVES) for box in share_groups(REPORT))
    by_share = ratios_by_cell(*share_trees).ravel()

    def figures(tried: Solved) -> dict[str, float]:
        cell, kept = cell_of(tried, levels), tried.ratio >= 0
        predicted, ratio, main = one_tree[cell][kept], tried.ratio[kept], main_stocks(tried)
        slope, intercept = np.polyfit(predicted, ratio, 1)
        r2 = np.corrcoef(predicted, ratio)[0, 1] ** 2
        found = {"intercept": intercept, "slope": slope, "R2": r2}
        found["below"] = np.mean(ratio * tried.model.msy_depletion < DEFAULT_LIMIT)
        for strategy, effort in (
            ("optimal", tried.effort),
            ("1.2 B_MSY", effort_for_target(tried, main, np.full(main.size, DEFAULT_RATIO))),
            ("tree", effort_for_target(tried, main, by_share[cell[main]])),
        ):
            profit = tried.fisheries.profit_at(tried.model, effort)
            lower, median, upper = np.quantile(profit, [0.25, 0.5, 0.75])
            names = (f"{strategy} profit, {each}" for each in report.PROFIT_STATISTICS)
            found |= dict(zip(names, (lower, median, profit.mean(), upper), strict=True))
        return found

    ours = _with_errors(solved.only(solved.label % 2 == 1), figures)
    for name, published in report.TABLE_9[model].items():
        value, error = ours[name]
        yield compare(f"Table 9 ({model}): {name}", published, value, tolerance(3, error), _TREES)
    for strategy, row in report.TABLE_10[model].items():
        for statistic, published in zip(report.PROFIT_STATISTICS, row, strict=True):
            name = f"{strategy} profit, {statistic}"
            title, (value, error) = f"Table 10 ({model}): {name}", ours[name]
            within = tolerance(4 - len(str(published)), error)  # The table has four figures.
            if name == "optimal profit, mean":
                yield compare(title, published, value, within, note=_FITTED).as_fitted()
            else:
                reason = _TREES if strategy == "tree" else CAUSE_UNKNOWN
                yield compare(title, published, value, within, reason, _SCALED)
    name, (below, error) = f"Text ({model}): share of stocks below 0.2 B0", ours["below"]
    yield compare(name, report.BELOW_LIMIT[model], below, tolerance(2, error), CAUSE_UNKNOWN)


def _without_negative_stocks(solved: Solved) -> Solved:
    kept, fisheries = solved.ratio >= 0, solved.fisheries
    by_stock = ("growth", "capacity", "catchability", "price", "net_revenue_share")
    remaining = replace(
        fisheries,
        stock_count=fisheries.total(kept.astype(float)).astype(np.int64),
        **{name: getattr(fisheries, name)[kept] for name in by_stock},
    )
    share, ratio = solved.revenue_share[kept], solved.ratio[kept]
    return replace(solved, fisheries=remaining, revenue_share=share, ratio=ratio)
