"""One stock's fit as rows of the result's tables."""

import math
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.assessment.fitting.best_fit import ESTIMATES, BestFit
from fishtargets.assessment.fitting.diagnostics import StockFit
from fishtargets.assessment.fitting.posterior import Posterior
from fishtargets.base.arrays import Floats
from fishtargets.base.columns import FITTED_DRAWS
from fishtargets.base.vocabulary import INTERVAL
from fishtargets.model.growth import PellaTomlinson
from fishtargets.surrogates.cell_draws import DRAWS

Row = dict[str, Any]
STATUS_FIGURES = ("current_ratio", "current_f_fmsy", "msy", "b_msy", "f_msy")


def summarised(name: str, draws: Floats) -> Row:
    """The median and 90% interval of values with a column a draw."""
    ends = np.quantile(draws, (0.5, *INTERVAL), axis=-1)
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), ends, strict=True))


def best_fit_row(best: BestFit, own_shape: bool) -> Row:
    row: Row = {}
    for key in ESTIMATES:
        lower, upper = best.intervals[key]
        row |= {key: best.estimates[key], f"{key}_lower": lower, f"{key}_upper": upper}
    row["first_year_depletion"] = best.biomass[0] / best.estimates["capacity"]
    if own_shape:
        row["msy_depletion"] = float(PellaTomlinson(best.shape).msy_depletion)
    return row


def best_fit_years(fit: StockFit) -> pd.DataFrame:
    """With the first index."""
    series, index, biomass = fit.series, fit.series.indices[0], fit.best.biomass
    observed = pd.Series(index.values, index.years).reindex(series.years).to_numpy()
    seen = biomass[:-1] * (biomass[1:] / biomass[:-1]) ** index.timing
    columns = {"year": series.years, "catch": series.catch, "index": observed}
    return pd.DataFrame(
        columns | {"fitted": fit.best.catchability[0] * seen, "biomass": biomass[:-1]}
    )


def status_row(fit: StockFit) -> Row:
    figures = fit.posterior.figures
    row: Row = {"year": int(fit.series.years[-1]) + 1}
    for name in (*STATUS_FIGURES, "current_depletion"):
        row |= summarised(name, figures[name])
    return row | {
        "p_below_b_msy": np.mean(figures["current_ratio"] < 1),
        "p_above_f_msy": np.mean(figures["current_f_fmsy"] > 1),
        "rho_ratio": fit.mohns_rho("ratio"),
        "rho_f_fmsy": fit.mohns_rho("f_fmsy"),
    }


def history(posterior: Posterior) -> pd.DataFrame:
    """The last row is the start of the year after the last catch, so has no catch or F."""
    series = posterior.series
    caught = pd.DataFrame({"catch": series.catch, **summarised("f_fmsy", posterior.f_fmsy)})
    stock = summarised("biomass", posterior.biomass) | summarised("ratio", posterior.ratio)
    years = pd.DataFrame({"year": np.append(series.years, series.years[-1] + 1), **stock})
    return years.join(caught)


def retrospective(fit: StockFit) -> pd.DataFrame:
    paths = [
        history(posterior)[["year", "ratio", "f_fmsy"]].assign(years_removed=removed)
        for removed, posterior in enumerate([fit.posterior, *fit.peels])
    ]
    return pd.concat(paths)[["years_removed", "year", "ratio", "f_fmsy"]]


def index_rows(fit: StockFit) -> pd.DataFrame:
    drawn = fit.posterior.parameters
    return pd.DataFrame(
        {
            "index": index.name,
            "absolute": index.absolute,
            "timing": index.timing,
            "first_year": int(index.years[0]),
            "last_year": int(index.years[-1]),
            "values": index.years.size,
            "catchability": np.median(np.exp(drawn.log_scale[at]) / drawn.capacity),
            "stated_error": index.errors.mean() or math.nan,
            "error": math.sqrt(np.mean(index.errors**2) + np.median(drawn.index_error[at]) ** 2),
        }
        for at, index in enumerate(fit.series.indices)
    )


def observations(fit: StockFit) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(
            {"index": index.name, "year": index.years, "observed": index.values}
            | summarised("fitted", np.exp(fit.posterior.expected(at)))
            | {"residual": fit.residuals(at)}
        )
        for at, index in enumerate(fit.series.indices)
    )


def prior_rows(fit: StockFit) -> pd.DataFrame:
    rows = []
    for name, prior in fit.posterior.priors.items():
        if prior.log_sd:
            (lower, upper), (narrowing, shift) = prior.interval, fit.learning(name)
            row = {"parameter": name, "source": prior.source, "prior": prior.median}
            row |= {"prior_lower": lower, "prior_upper": upper}
            row |= summarised("posterior", fit.posterior.figures[name])
            rows.append(row | {"narrowing": narrowing, "shift": shift})
    return pd.DataFrame(rows)


def draw_rows(fit: StockFit) -> pd.DataFrame:
    figures = fit.posterior.figures
    drawn = {name: figures[name][:DRAWS] for name in FITTED_DRAWS}
    return pd.DataFrame({"draw": np.arange(DRAWS) + 1, **drawn})
