"""The tables and plots of long-run targets."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.advice.network_method import Share, beliefs_of
from fishtargets.advice.results import AssessedAdvice, FisheryAdvice
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.wording import format_chance, format_risk, name_some
from fishtargets.commands.advise import summary as words
from fishtargets.networks.distribution import bands
from fishtargets.networks.sensitivity import influences
from fishtargets.reports.result import Part, Row, TextTable, lazy_plot
from fishtargets.reports.terminal import sparkline

_STOCKS_A_PLOT, _SPARK_BANDS, _MEASUREMENTS = 28, 16, 5
_PLOTS = "fishtargets.reports.advice_plots"
_LOOKED_UP_ALONE = "Each stock was looked up alone, so the targets may not be reachable together."
_EFFORT_IS_ROUGH = (
    "Each stock was looked up alone, so the best effort is rough, and may not bring every stock to "
    "its target."
)
_CHEAP = " They assume that fishing costs are low, and are too low if this fishery's are high."


def overview(rows: pd.DataFrame | Sequence[Row]) -> str:
    stocks = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(rows)
    targets, default = stocks["target_depletion"], stocks["default_depletion"].iloc[0]
    low, high = (stocks["stock"].iloc[at] for at in (targets.argmin(), targets.argmax()))
    text = f"The target is {targets.min():.0%} of unfished biomass."
    if len(stocks) > 1:
        text = (
            f"Targets run from {targets.min():.0%} of unfished biomass ({low}) to "
            f"{targets.max():.0%} ({high})."
        )
    above, usual = int((targets > default).sum()), f"the default of 1.2 B_MSY ({default:.0%})"
    if len(stocks) == 1:
        return f"{text} That is {'above' if above else 'not above'} {usual}."
    count = {0: "None is", 1: "One is", len(stocks): "All are"}.get(above, f"{above} are")
    return f"{text} {count} above {usual}."


def best_effort(stocks: Sequence[Row]) -> str:
    """For one fishery, from its stocks' lookups. Empty if their network gives no effort."""
    if not (rows := _with_effort(stocks)):
        return ""
    weights = [stock["effort_weight"] for stock in rows]
    efforts = [[stock[f"effort_{end}"] for end in ("mean", "lower", "upper")] for stock in rows]
    mean, lower, upper = np.average(efforts, axis=0, weights=weights if any(weights) else None)
    return (
        f"The fishery's most profitable effort is about {mean:.0%} of today's (90% interval "
        f"{lower:.0%} to {upper:.0%}), which takes no account of the stocks' limits."
    )


def _with_effort(stocks: Sequence[Row]) -> list[Row]:
    return [stock for stock in stocks if stock.get("effort_mean") is not None]


def target_parts(model: str, stocks: Sequence[Row], fishery: FisheryAdvice | None) -> list[Part]:
    """For the network method, or with `fishery` the fishery method."""
    limits = {stock["limit"] for stock in stocks}
    limit = f"The limit is {min(limits):g} B0" if len(limits) == 1 else "Limits are by stock"
    method = f"{stocks[0]['method']} method"
    if all(stock.get("network") == "realistic" for stock in stocks):
        method = "realistic network"
    lead = (
        f"{model.title()} model, {method}. {limit}; the default, 1.2 B_MSY, is "
        f"{stocks[0]['default_depletion']:.2f} B0."
    )
    topics = words.summary(fishery) if fishery else _risks(stocks)
    rules = [f"{stock['stock']}: {stock['rule_of_thumb']}" for stock in stocks]
    remark = f"{table_key(stocks)} {lead}".strip()
    brief = topics if fishery else {"Targets": overview(stocks), "Effort": best_effort(stocks)}
    return [
        *topic_parts({topic: text for topic, text in brief.items() if text}, topics, lead),
        Part("", targets_table(stocks, in_report=False), remark=remark, terminal_only=True),
        Part(
            "Rules of thumb (coarser than the targets above)",
            text=() if fishery else rules,
            on_request=True,
        ),
    ]


def topic_parts(brief: dict[str, str], full: dict[str, str], remark: str = "") -> list[Part]:
    """The advice in words: `brief` for a terminal, and `full` for a report."""
    title = "The advice in detail"
    detail = Part(title, topics=full, remark=remark, report_only=True, new_page=True, code="detail")
    return [Part(topics=brief, terminal_only=True), detail]


def table_key(stocks: Sequence[Row]) -> str:
    key = []
    if any(stock.get("state_source") == "inferred" for stock in stocks):
        key.append("~ Inferred: the sheet does not give it.")
    if any(stock["target_raised"] for stock in stocks):
        alone = stocks[0]["method"] == "network"
        key.append("* Raised to the limit." if alone else "* Raised, as a limit holds effort back.")
    return " ".join(key)


def plot_parts(model: str, stocks: Sequence[Row], fishery: FisheryAdvice | None) -> list[Part]:
    def targets(start: int) -> Any:
        page = pd.DataFrame(stocks[start : start + _STOCKS_A_PLOT])
        return lazy_plot(_PLOTS, "targets_figure", page, model)()

    starts = range(0, len(stocks), _STOCKS_A_PLOT)
    plots = {f"targets, from {stocks[at]['stock']}": partial(targets, at) for at in starts}
    parts = [Part("Targets, against the limit and the default", plots=plots, report_only=True)]
    if fishery is not None:
        curve = {"profit against effort": lazy_plot(_PLOTS, "profit_figure", fishery)}
        if isinstance(fishery, AssessedAdvice) and fishery.long_run_catch:
            curve["yield against effort"] = lazy_plot(
                _PLOTS, "yield_figure", fishery, stocks[0]["catch_unit"]
            )
        parts.append(Part("The long run, at each effort", plots=curve, report_only=True))
    return parts


def measurement_part(fishery: FisheryAdvice) -> Part:
    rows = [
        [words.measurement_name(item), f"{item.profit_gain:.1%}", f"{item.variance_share:.0%}"]
        for item in fishery.measure_next[:_MEASUREMENTS]
    ]
    headings = ("what to measure next", "profit gained", "uncertainty removed")
    shown = TextTable.of(headings, rows, " rr") if rows else None
    remark = "Uncertainty is the variance of the stocks' optimal biomass."
    return Part("What to measure", shown, remark=remark, code="measurements", on_request=True)


def sensitivity_part(shares: Sequence[Share]) -> Part:
    """For the stocks that would gain most, the input that would narrow their lookup most."""
    found = []
    for surrogate, _, sheet in shares:
        read = [beliefs_of(surrogate, n, sheet.columns[n]) for n in surrogate.structure.inputs]
        asked = [tuple(options[codes[row]] for options, codes in read) for row in range(len(sheet))]
        best = {q: influences(surrogate.network, q, surrogate.ratio_scale)[:1] for q in set(asked)}
        found += [(item, s) for q, s in zip(asked, sheet.stocks, strict=True) for item in best[q]]
    rows = [
        [f"the {QUANTITIES[item.input].label} of {stock}", format_chance(item.variance_share)]
        for item, stock in sorted(found, key=lambda pair: -pair[0].variance_reduction)
        if item.variance_share >= 0.005
    ]
    headings = ("what to measure next", "its uncertainty removed")
    shown = TextTable.of(headings, rows[:_MEASUREMENTS], " r") if rows else None
    remark = "The stocks' biomass and a cost share would give one effort that keeps them all safe."
    return Part("What to measure", shown, remark=remark, code="measurements", report_only=True)


def _risks(stocks: Sequence[Row]) -> dict[str, str]:
    limit = "For every stock, the chance that the optimum is below the limit is under 10%."
    if risky := [stock["stock"] for stock in stocks if stock["p_below_limit"] >= 0.1]:
        limit = f"The optimum may well be below the limit (10% or more) for {name_some(risky)}."
    if raised := [stock["stock"] for stock in stocks if stock["target_raised"]]:
        limit += f" The target was raised to the limit for {name_some(raised)}."
    return {"Limit": limit, "Caution": lookup_caution(stocks)}


def lookup_caution(stocks: Sequence[Row]) -> str:
    cheap = any(stock.get("network") == "report" for stock in stocks)
    return (_EFFORT_IS_ROUGH if _with_effort(stocks) else _LOOKED_UP_ALONE) + (
        _CHEAP if cheap else ""
    )


def targets_table(stocks: Sequence[Row], in_report: bool) -> TextTable:
    def estimate(stock: Row, name: str) -> str:
        if stock[f"{name}_mean"] is None:
            return ""
        mean, lower, upper = (f"{stock[f'{name}_{end}']:.2f}" for end in ("mean", "lower", "upper"))
        return mean if stock["ratio_sd"] < 1e-9 else f"{mean} ({lower}-{upper})"

    def today(stock: Row) -> str:
        mark = "~" if stock["state_source"] == "inferred" else ""
        return f"{mark}{stock['current_depletion']:.2f}"

    def role(stock: Row) -> str:
        below = (stock.get("current_depletion") or 1) < stock["limit"]
        job = "rebuild" if below else "manage" if stock["managed"] else "monitor"
        return job + ("; limits effort" if stock["binds"] else "")

    cells: dict[str, Callable[[Row], str]] = {"stock": lambda stock: stock["stock"]}
    if stocks[0].get("current_depletion") is not None:
        cells["today\nB/B0"] = today
    if len({stock["limit"] for stock in stocks}) > 1:
        cells["limit\nB/B0"] = lambda stock: f"{stock['limit']:.2f}"
    cells |= {
        "target\nB/B0": lambda s: f"{s['target_depletion']:.2f}{'*' if s['target_raised'] else ''}",
        "optimum B/B0\n(90% interval)": lambda stock: estimate(stock, "depletion"),
        "optimum B/B_MSY\n(90% interval)": lambda stock: estimate(stock, "ratio"),
        "chance it is\nbelow limit": lambda stock: f"{format_risk(stock['p_below_limit']):>4}",
    }
    has_f = bool(_with_effort(stocks))
    # A terminal has room for F or for the distribution, and not for both.
    if not in_report and not has_f:
        cells[f"optimum, from\n{'0':{_SPARK_BANDS}}B0"] = lambda stock: (
            f"|{sparkline(bands(stock['depletion_bins'].tolist(), _SPARK_BANDS))}|"
        )
    if in_report:
        cells["target\nB/B_MSY"] = lambda stock: f"{stock['target_ratio']:.2f}"
        if stocks[0]["method"] == "fishery":
            cells["role"] = role
    if has_f:
        cells["optimum F/F_MSY\n(90% interval)"] = lambda stock: estimate(stock, "f_ratio")
    advised = ["target\nB/B0", "chance it is\nbelow limit", *["target\nB/B_MSY"] * in_report]
    shown = TextTable.of(
        list(cells), ([cell(stock) for cell in cells.values()] for stock in stocks)
    )
    return shown._replace(main_column=list(cells).index("target\nB/B0"), advised=advised)
