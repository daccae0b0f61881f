"""Pascoe et al. (2015): the simulations, then the network and the case study."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishtargets.advice.methods import advise_sheet
from fishtargets.advice.network_method import advise_by_network
from fishtargets.advice.results import SheetAdvice
from fishtargets.assessment.settings import Settings
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import DEFAULT_LIMIT
from fishtargets.model.growth import FOX, SCHAEFER
from fishtargets.networks.distribution import rebinned
from fishtargets.networks.sensitivity import influence
from fishtargets.rules.lookup import edges_for
from fishtargets.studies.checks import Check, compare, finding, tolerance
from fishtargets.studies.pascoe import published as report
from fishtargets.studies.pascoe import simulations
from fishtargets.surrogates.bundle import Bundle, Surrogate

OPENING = (
    "Pascoe et al. (2015), the generic fisheries.",
    "Reproduced: Table 1; which inputs matter most; and most of the network's means for the case "
    "study.",
    "Close, but beyond sampling error: most coefficients of Tables 7 to 9, and half of Table 10, "
    "whose scale was fitted.",
    "Not reproduced: the loss from 1.2 B_MSY, the share of stocks below the limit, the report's "
    "own trees, and its network's wider spreads.",
)
_SEED = 2015
_SMOOTHING = (
    "The report's network adds one count to each of 12 bins of every cell, most of which hold "
    "under 100 stocks. That widens its distributions and pulls them to the middle."
)
_SENSITIVITY = (
    "The report's added counts blur what an input tells. Its inputs also appear to be "
    "independent, so capacity and revenue share say nothing there about growth or catchability."
)
_TREES = "The shipped trees have more leaves than the report's, and weigh borderline levels."
_INFERRED = (
    "It is set beside the report's network. The cost share, 0.7 to 0.8, is inferred from the "
    "report's own ratios and profits, so this is not an independent check."
)
_RANKED = "The reference is the rank of the report's printed figure."
_ERROR = (
    "The reference is worked out from the report's columns. Ours is ok if it is lower. Nothing was "
    "tuned to this table."
)


def pascoe_checks(bundle: Bundle, example: Sheet) -> Iterator[Check]:
    relation, *seeds = np.random.SeedSequence(_SEED).spawn(3)
    yield from simulations.growth_relation(relation)
    runs = [simulations.as_published(*run) for run in zip((SCHAEFER, FOX), seeds, strict=True)]
    for solved in runs:
        yield from simulations.regression(solved)
    for solved in runs:
        yield from simulations.trees_and_profits(solved, bundle.levels)
    for model in report.TABLE_11:
        yield from _sensitivities(bundle.surrogate(model))
    advice = advise_by_network(bundle.surrogate("fox"), example, DEFAULT_LIMIT)
    yield from _case_study(advice)
    yield _whole_fishery(bundle, example)
    yield from _distributions(advice)


def _sensitivities(surrogate: Surrogate) -> Iterator[Check]:
    """Table 11, on 12 bins as there. Its Schaefer bins are not printed, so these are equal."""
    model, network = surrogate.model, surrogate.network
    edges = np.array(report.RATIO_EDGES) if model is FOX else np.linspace(0, 2, 13)
    found = {}
    for name, (reduction, information) in report.TABLE_11[model.name].items():
        pair = network.joint((name, "ratio"))[0]
        coarse = rebinned(pair, edges_for(model.msy_depletion), edges.tolist())
        found[name] = ours = influence(name, coarse, (edges[1:] + edges[:-1]) / 2, 1.0)
        for measure, published, value in (
            ("variance reduction", reduction, ours.variance_reduction),
            ("mutual information", information, ours.mutual_information),
        ):
            title = f"Table 11 ({model.name}): {measure}, {name}"
            yield compare(title, published, value, tolerance(4), _SENSITIVITY)
    ranked = sorted(found, key=lambda name: -found[name].mutual_information)
    for rank, name in enumerate(("catchability", "growth", "revenue_share"), 1):
        title = f"Table 11 ({model.name}): rank by mutual information, {name}"
        yield compare(title, rank, ranked.index(name) + 1, 0, note=_RANKED).as_reference()


def case_study_error(ratios: object) -> float:
    """The root mean square error against Table 13's bioeconomic column."""
    errors = np.asarray(ratios, dtype=float) - report.table_13("bioeconomic")
    return float(np.sqrt(np.mean(errors**2)))


def error_check(method: str, column: str, measured: object) -> Check:
    theirs, ours = case_study_error(report.table_13(column)), case_study_error(measured)
    name = f"Table 13: RMSE against the bioeconomic model, {method}"
    return replace(finding(name, ours, ours < theirs, note=_ERROR), reference=round(theirs, 3))


def _case_study(advice: SheetAdvice) -> Iterator[Check]:
    stocks = advice.stocks
    for stock, mean, sd, rule in zip(
        report.TABLE_13, stocks["ratio_mean"], stocks["ratio_sd"], stocks["rule_ratio"], strict=True
    ):
        # Table 14's least entry is one added count, which gives away how many stocks lay behind it.
        error = stock.network_sd * np.sqrt(min(report.TABLE_14[stock.code]) / 100)
        for name, published, ours, within, reason in (
            ("network mean", stock.network_mean, mean, tolerance(2, error), _SMOOTHING),
            ("network sd", stock.network_sd, sd, tolerance(2, error / np.sqrt(2)), _SMOOTHING),
            ("tree", stock.tree, rule, tolerance(1), _TREES),
        ):
            yield compare(f"Table 13: {name}, {stock.code}", published, ours, within, reason)
    yield error_check("network", "network_mean", stocks["ratio_mean"])
    yield error_check("tree", "tree", stocks["rule_ratio"])


def _whole_fishery(bundle: Bundle, example: Sheet) -> Check:
    """With Table 3's growth rates, and the shares as Table 13 prints them."""
    columns, everywhere = dict(example.columns), np.ones(len(example), dtype=bool)
    for name in ("growth", "revenue_share"):
        columns[name] = columns[name].replacing(everywhere, report.table_13(name))
    settings = Settings.of(optimum_cost_share="0.7..0.8")
    advice = advise_sheet(bundle, replace(example, columns=columns), "fishery", settings)
    check = error_check("fishery method", "network_mean", advice.stocks["ratio_mean"])
    return replace(check, note=f"{_ERROR} {_INFERRED}")


def _distributions(advice: SheetAdvice) -> Iterator[Check]:
    """Table 14. A column's floor is its one added count, which gives away its sample size."""
    edges = report.RATIO_EDGES
    ours = 100 * rebinned(advice.probabilities, advice.ratio_edges, edges)
    for (code, printed), measured in zip(report.TABLE_14.items(), ours, strict=True):
        one_count = min(printed)
        for index, (published, value) in enumerate(zip(printed, measured, strict=True)):
            sampling_error = np.sqrt(one_count * max(value, 0) * (1 - value / 100))
            name = f"Table 14: % from {edges[index]} to {edges[index + 1]}, {code}"
            decimals = 1 if published >= 10 else 2 if published >= 0.1 else 3
            within = tolerance(decimals, sampling_error)
            yield compare(name, published, round(value, 3), within, _SMOOTHING)
