"""What `fit` returns, and how it is shown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fishtargets.assessment.fitting.best_fit import ESTIMATES
from fishtargets.assessment.fitting.diagnostics import (
    PRIOR_NAMES,
    RHO_RANGE,
    UNUSABLE,
    USABLE,
    WITH_CARE,
    StockFit,
    best_fit_doubts,
    best_fit_misfits,
    judge,
)
from fishtargets.assessment.fitting.series import TIMINGS
from fishtargets.base.frames import records
from fishtargets.base.notices import notice
from fishtargets.base.wording import format_figures, join_words
from fishtargets.commands.fit import tables
from fishtargets.model.growth import MODELS
from fishtargets.reports.result import Outline, Part, Result, TextTable, lazy_plot
from fishtargets.tables.series.stocks import SeriesRead

NOT_FITTED = "not fitted"
_MOST_STOCKS_PLOTTED = 12
_TIMING_NAMES = {value: name for name, value in TIMINGS.items()}
_ASSUMPTIONS = (
    "Catches are exact. Each index is in proportion to biomass at its time of year, with "
    "independent lognormal error, and its catchability never changes.",
    "Status allows for process error: growth varies from year to year, independently. It is the "
    "median of joint draws, which rest on the priors as well as the series.",
    "The observation-error fit has no process error, and only the priors that were given. Its "
    "intervals are from the profile likelihood.",
    "F is a year's catch over the biomass at its start. B_MSY and F_MSY are those of the curve "
    "without process error.",
    "No interval allows for these assumptions being wrong.",
)
_VERDICTS = {
    USABLE: "Usable: it passed every check, though none can show that an index follows biomass.",
    WITH_CARE: "Use with care, because {}.",
    UNUSABLE: "Do not use it for advice, because {}.",
}
_REASONS = {
    "draws_unsettled": "the sampler did not converge",
    "status_too_vague": "status is too uncertain",
    "only_priors": "it only repeats the priors",
    "indices_conflict": "indices conflict",
    "index_in_runs": "residuals are autocorrelated",
    "retrospective_pattern": "there is a retrospective pattern",
    "no_retrospective": "the series is very short",
    "rests_on_prior": "it leans on a default prior",
    "prior_contradicted": "the series and a prior disagree",
    "fits_disagree": "status depends on the method",
    "last_catch_low": "the last year's catch may be incomplete",
    "index_ends_early": "no index is recent",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(Result):
    """
    A production model fitted to series. Every table has a `stock` column.

    From joint `draws` with process error, which `advise` takes: `status` has a row a stock, with
    its verdict, and `history` a row a year, which it takes too. `indices`, `observations`, `priors`
    and `retrospective` hold the checks.

    From the observation-error fit: `stocks`, a sheet for `advise` and `solve`; `years`,
    beside the first index; and `growth`, `capacity` and `msy`, which are None for several stocks.
    """

    model: str
    growth: float | None
    capacity: float | None
    msy: float | None
    stocks: pd.DataFrame
    years: pd.DataFrame
    status: pd.DataFrame
    history: pd.DataFrame
    indices: pd.DataFrame
    observations: pd.DataFrame
    priors: pd.DataFrame
    retrospective: pd.DataFrame
    draws: pd.DataFrame


def describe_fits(
    model: str, read: SeriesRead, fits: Mapping[str, StockFit], unnamed: str, made: dict[str, Any]
) -> Fit:
    unit = {"biomass_unit": read.unit} if read.unit else {}
    warnings, stocks, status, summary, verdicts = [], [], [], {}, {}
    for key in read.stocks:
        name = key or unnamed
        if key not in fits:
            problem = ". ".join(read.faults[key].problems)
            warnings.append(notice("stock_not_fitted", stock=name, problem=problem))
            stocks.append({"stock": name, "model": model, "identified": False, **unit})
            status.append({"stock": name, "verdict": NOT_FITTED})
            summary[name] = "Not fitted."
            continue
        fit = fits[key]
        doubts, (verdict, reasons) = best_fit_doubts(name, fit.best), judge(name, fit)
        warnings += [*doubts, *reasons, *best_fit_misfits(name, fit.best)]
        best = tables.best_fit_row(fit.best, own_shape=model not in MODELS)
        stocks.append({"stock": name, "model": model, **best, "identified": not doubts, **unit})
        status.append({"stock": name, "verdict": verdict, **tables.status_row(fit)})
        topics = {
            "Fit": _status_sentence(model, status[-1], read.unit),
            "Verdict": _VERDICTS[verdict].format(_because(reasons)),
        }
        verdicts[name] = f"{verdict}: {_because(reasons)}" if reasons else verdict
        summary |= topics if len(read.stocks) == 1 else {name: " ".join(topics.values())}

    def stacked(rows_of: Callable[[StockFit], pd.DataFrame]) -> pd.DataFrame:
        each = {key or unnamed: rows_of(fit) for key, fit in fits.items()}
        return pd.concat(each, names=["stock", None]).reset_index(level=0).reset_index(drop=True)

    columns = max(map(list, stocks), key=len)
    found: dict[str, Any] = {
        "stocks": pd.DataFrame(stocks, columns=columns),
        "years": stacked(tables.best_fit_years),
        "status": pd.DataFrame(status).astype({"year": "Int64"}),
        "history": stacked(lambda fit: tables.history(fit.posterior)),
        "indices": stacked(tables.index_rows),
        "observations": stacked(tables.observations),
        "priors": stacked(tables.prior_rows),
        "retrospective": stacked(tables.retrospective),
        "draws": stacked(tables.draw_rows).assign(**unit),
    }
    timed = {(key or unnamed, index) for key, index in read.timed}
    indices, draws = found["indices"], found["draws"]
    indices["timing_assumed"] = [
        pair not in timed for pair in zip(indices.stock, indices["index"], strict=True)
    ]
    if shares := {key or unnamed: share for key, share in read.discard_shares.items()}:
        draws["discard_share"] = draws.stock.map(shares)
    draws["verdict"] = draws.stock.map(verdicts)
    # Biomass is that at the start of the year after the last catch and F.
    today = found["status"].set_index("stock")["year"]
    for table in (found["stocks"], draws):
        table["f_is_harvest_rate"] = "yes"
        table["biomass_year"] = table.stock.map(today)
    draws["f_year"] = draws["biomass_year"] - 1
    if read.unit:
        found["history"]["unit"] = read.unit
    parts = _parts(found, {key or unnamed: fit for key, fit in fits.items()})
    alone: dict[str, Any] = {k: stocks[0][k] if len(stocks) == 1 else None for k in ESTIMATES[:3]}
    return Fit(
        model=model,
        **alone,
        **found,
        summary=summary,
        warnings=read.warnings + warnings,
        notes=read.notes + _index_notes(indices),
        provenance=made,
        _outline=Outline("Stock status from series", "stocks", parts, _ASSUMPTIONS, ("draws",)),
    )


def _status_sentence(model: str, row: tables.Row, unit: str) -> str:
    def ranged(name: str, shown: Callable[[float], str], after: str) -> str:
        ends = " to ".join(shown(row[f"{name}_{end}"]) for end in ("lower", "upper"))
        return f"{shown(row[name])} {after}".strip() + f" ({ends})"

    two = "{:.2f}".format
    return (
        f"Under the {model.title()} model, the stock starts {row['year']} at "
        f"{ranged('current_ratio', two, 'B_MSY')}, and was fished in {row['year'] - 1} at "
        f"{ranged('current_f_fmsy', two, 'F_MSY')}. MSY is {ranged('msy', format_figures, unit)}."
    )


def _because(reasons: list[Any]) -> str:
    return join_words(list(dict.fromkeys(_REASONS[reason.code] for reason in reasons)))


def _when(timing: float) -> str:
    named = _TIMING_NAMES.get(timing)
    return f"the {named} of the year" if named else f"{timing:.0%} into the year"


def _index_notes(indices: pd.DataFrame) -> list[str]:
    notes = []
    for (absolute, _), rows in indices.groupby(["absolute", "timing"], sort=False):
        names, when = rows["index"].unique().tolist(), _when(rows.timing.iloc[0])
        kind = "absolute biomass" if absolute else "a relative index"
        notes.append(notice("index_taken", index=names, kind=kind, timing=when))
    if assumed := indices["index"][indices.timing_assumed].unique().tolist():
        assumed = ["every index"] if len(assumed) > 2 and indices.timing_assumed.all() else assumed
        notes.append(notice("timing_assumed", indices=assumed))
    return notes


def _parts(found: Mapping[str, pd.DataFrame], fits: Mapping[str, StockFit]) -> list[Part]:
    several, best = len(found["stocks"]) > 1, found["stocks"]
    named = ("stock",) if several else ()
    open_ends = best.dropna(subset="growth").isna().any(axis=None)
    rho = found["status"].dropna(subset="rho_ratio")
    not_all = f"Only the first {_MOST_STOCKS_PLOTTED} stocks are plotted. --where picks others."
    return [
        Part("Status, with process error", _status_table(found["status"], several)),
        Part(
            "Indices",
            _indices_table(found["indices"], several),
            remark="Error is a log sd: the stated one, with what the fit adds to it.",
        ),
        Part(
            "What the series did to the priors",
            _priors_table(found["priors"], several),
            remark="A prior that is hardly narrowed or moved still decides its figure.",
        ),
        Part(
            "Retrospective: Mohn's rho",
            rho,
            (*named, "rho_ratio", "rho_f_fmsy"),
            remark=f"Without the last one to five years. For B/B_MSY, {RHO_RANGE[0]:+.2f} to "
            f"{RHO_RANGE[1]:+.2f} passes.",
        ),
        Part(
            "For comparison: the observation-error fit, with no process error",
            best.dropna(subset="growth"),
            (*named, *ESTIMATES),
            remark="A question mark is an end that the series leaves open." if open_ends else "",
        ),
        Part(
            "The first index, and the observation-error fit",
            plots={"fit": _plot("best_fit", found["years"])},
        ),
        *(
            part
            for name, fit in list(fits.items())[:_MOST_STOCKS_PLOTTED]
            for part in _stock_parts(name, fit, found, several)
        ),
        Part(text=[not_all] if len(fits) > _MOST_STOCKS_PLOTTED else (), report_only=True),
    ]


def _plot(name: str, *arguments: Any) -> Callable[[], Any]:
    return lazy_plot("fishtargets.commands.fit.plots", f"{name}_figure", *arguments)


def _stock_parts(
    name: str, fit: StockFit, found: Mapping[str, pd.DataFrame], several: bool
) -> list[Part]:
    history, seen, peels = (
        found[key][found[key].stock == name] for key in ("history", "observations", "retrospective")
    )
    plots = {
        "history": ("B/B_MSY and F/F_MSY by year", _plot("history", history)),
        "kobe": ("Kobe plot", _plot("kobe", fit.posterior)),
        "indices": ("The fit to each index", _plot("indices", seen)),
        "residuals": ("Residuals", _plot("residuals", seen)),
        "production": ("The production curve", _plot("production", fit.posterior)),
        "retrospective": ("Retrospective", _plot("retrospective", peels, fit)),
        "priors": ("Priors and posteriors", _plot("priors", fit.posterior)),
    }
    lead = f"{name}: " if several else ""
    return [
        *(Part(lead + title, plots={lead + key: plot}) for key, (title, plot) in plots.items()),
        Part(f"{lead}By year", history, ("year", "catch", "ratio", "f_fmsy"), report_only=True),
    ]


def _interval(row: Mapping[str, Any], name: str, shown: Callable[[float], str]) -> str:
    low, high = (shown(row[f"{name}_{end}"]) for end in ("lower", "upper"))
    return f"{shown(row[name])} ({low}-{high})"


def _text_table(rows: list[dict[str, str]], words: tuple[str, ...], several: bool) -> TextTable:
    keys = [key for key in rows[0] if several or key != "stock"]
    return TextTable.filled({key: [row[key] for row in rows] for key in keys}, ("stock", *words))


def _status_table(status: pd.DataFrame, several: bool) -> TextTable:
    fitted = [row for row in records(status) if row["verdict"] != NOT_FITTED]
    labels = ("B/B_MSY", "F/F_MSY", "MSY", "B_MSY", "F_MSY")
    rows = [
        {
            "stock": row["stock"],
            "figure": label,
            "median (90% interval)": _interval(row, name, format_figures),
        }
        for row in fitted
        for name, label in zip(tables.STATUS_FIGURES, labels, strict=True)
    ]
    return _text_table(rows, ("figure", "median (90% interval)"), several)


def _indices_table(indices: pd.DataFrame, several: bool) -> TextTable:
    rows = [
        {
            "stock": row["stock"],
            "index": row["index"],
            "taken as": "absolute" if row["absolute"] else "relative",
            "time of year": _TIMING_NAMES.get(row["timing"], f"{row['timing']:.2f}")
            + (" (assumed)" if row["timing_assumed"] else ""),
            "years": f"{row['first_year']}-{row['last_year']}",
            "values": str(row["values"]),
            "catchability": f"{row['catchability']:.3g}",
            "error": f"{row['error']:.2f}",
        }
        for row in records(indices)
    ]
    return _text_table(rows, ("index", "taken as", "time of year", "years"), several)


def _priors_table(priors: pd.DataFrame, several: bool) -> TextTable:
    rows = [
        {
            "stock": row["stock"],
            "figure": PRIOR_NAMES[row["parameter"]],
            "prior from": row["source"],
            "prior\n(90% interval)": _interval(row, "prior", format_figures),
            "with the series\n(90% interval)": _interval(row, "posterior", format_figures),
            "narrowed": f"{row['narrowing']:z.0%}" if row["narrowing"] > -0.05 else "wider",
        }
        for row in records(priors)
    ]
    return _text_table(rows, ("figure", "prior from"), several)
