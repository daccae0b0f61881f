"""The committee report: one HTML file."""

from typing import Any

import pandas as pd

from fishtargets.advice import summary as words
from fishtargets.advice.methods import as_the_network_reads
from fishtargets.advice.network_method import beliefs_of
from fishtargets.advice.results import FisheryAdvice
from fishtargets.advice.sheet_advice import Advice
from fishtargets.advice.status.results import AssessedAdvice
from fishtargets.advice.status.summary import details
from fishtargets.advice.status.summary import summary as assessed_summary
from fishtargets.base.errors import InputError
from fishtargets.base.frames import records
from fishtargets.base.sheet import Sheet
from fishtargets.base.vocabulary import INPUTS, QUANTITIES
from fishtargets.base.wording import join_words
from fishtargets.commands.advise.status_parts import assessed_parts
from fishtargets.networks.sensitivity import influences
from fishtargets.reports.advice_plots import profit_figure, targets_figure
from fishtargets.reports.html import as_image, render
from fishtargets.reports.result import drawn_parts
from fishtargets.surrogates.bundle import Surrogate

MOST_STOCKS, MOST_FISHERIES = 1000, 50
_STOCKS_A_PLOT = 28
_MEASUREMENTS = 6


def report_html(advice: Advice, sheet: Sheet, surrogate: Surrogate) -> str:
    stocks, inputs = advice.stocks, sheet.as_read()
    names = stocks["fishery"] if "fishery" in stocks else pd.Series("", index=stocks.index)
    if len(stocks) > MOST_STOCKS or names.nunique() > MOST_FISHERIES:
        raise InputError(
            f"a report can hold {MOST_STOCKS:,} stocks and {MOST_FISHERIES} fisheries. Split "
            f"{sheet.source}, or write CSV or xlsx"
        )
    wholes = {fishery.fishery or "": fishery for fishery in advice.fisheries}
    sections = []
    for name in names.unique():
        mine, whole = (names == name).to_numpy(dtype=bool), wholes.get(name)
        rows = stocks[mine]
        pages = [rows.iloc[at : at + _STOCKS_A_PLOT] for at in range(0, len(rows), _STOCKS_A_PLOT)]
        summary = {"Targets": _overview(rows)} | (words.summary(whole) if whole else _alone(rows))
        parts = []
        if isinstance(whole, AssessedAdvice):
            paths = advice.paths
            own = paths[paths["fishery"] == name] if "fishery" in paths else paths
            summary = assessed_summary(whole, records(rows)) | details(whole)
            parts = drawn_parts(assessed_parts(whole, records(rows), own))
        sections.append(
            {
                "name": name,
                "stocks": records(rows),
                "whole": whole,
                "summary": summary,
                "parts": parts,
                "target_plots": [as_image(targets_figure(page, advice.model)) for page in pages],
                "profit_plot": whole and as_image(profit_figure(whole)),
                "measure": _by_profit(whole)
                if whole
                else _by_variance(surrogate, sheet.only(mine)),
            }
        )
    return render(
        "report.html", advice=advice, sections=sections, inputs=inputs, made=advice.provenance
    )


def _overview(stocks: pd.DataFrame) -> str:
    targets, default = stocks["target_depletion"], stocks["default_depletion"].iloc[0]
    low, high = stocks.iloc[targets.argmin()], stocks.iloc[targets.argmax()]
    text = f"The target is {targets.min():.0%} of unfished biomass."
    if len(stocks) > 1:
        text = (
            f"Targets run from {targets.min():.0%} of unfished biomass ({low['stock']}) to "
            f"{targets.max():.0%} ({high['stock']})."
        )
    above = int((targets > default).sum())
    return (
        f"{text} Above the default of 1.2 B_MSY, which is {default:.0%}: {above} of {len(stocks)}."
    )


def _alone(stocks: pd.DataFrame) -> dict[str, str]:
    def named(rows: "pd.Series[bool]") -> str:
        found = stocks["stock"][rows].tolist()
        return join_words(found if len(found) <= 8 else [*found[:7], f"{len(found) - 7} others"])

    risky, raised = stocks["p_below_limit"] >= 0.1, stocks["target_raised"]
    limit = "For every stock, the chance that the optimum is below the limit is under 10%."
    if risky.any():
        limit = f"The optimum may well be below the limit (10% or more) for {named(risky)}."
    if raised.any():
        limit += f" The target was raised to the limit for {named(raised)}."
    method = (
        "Each stock was looked up alone, among generic fisheries that are cheap to run. The "
        "targets may not be reachable together, and are too low if this fishery's costs are high."
    )
    return {"Limit": limit, "Caution": method}


def _by_profit(whole: FisheryAdvice) -> list[dict[str, Any]]:
    return [
        {
            "what": words.measurement_name(item),
            "gain": item.profit_gain,
            "share": item.variance_share,
        }
        for item in whole.measure_next[:_MEASUREMENTS]
    ]


def _by_variance(surrogate: Surrogate, sheet: Sheet) -> list[dict[str, Any]]:
    """For the stocks that would gain most, the input that would narrow their lookup most."""
    columns = as_the_network_reads(sheet)[0].columns
    read = [beliefs_of(surrogate.levels, name, columns[name]) for name in INPUTS]
    questions = [tuple(options[codes[row]] for options, codes in read) for row in range(len(sheet))]
    scale = surrogate.model.msy_depletion
    best = {asked: influences(surrogate.network, asked, scale)[:1] for asked in set(questions)}
    found = [
        (item, stock)
        for asked, stock in zip(questions, sheet.stocks, strict=True)
        for item in best[asked]
    ]
    found.sort(key=lambda pair: -pair[0].variance_reduction)
    return [
        {"what": f"{stock}: {QUANTITIES[item.input].label}", "share": item.variance_share}
        for item, stock in found[:_MEASUREMENTS]
        if item.variance_share >= 0.005
    ]
