"""
How well the assessment method forecasts real stocks, and the calibration of its constants.

    python benchmarks/forecasting.py SERIES.csv

The file has RAM Legacy's series, as stock, region, year, b_bmsy, f_fmsy and f_msy. Each is forecast
from every year that has ten before it, under the F that followed. Each region is scored with
constants that were calibrated on the others.
"""

import itertools
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from fishtargets.advice.status.draws import draw_assessed, read_assessed_case
from fishtargets.advice.status.productivity import CARRIED, YEARS_USED, with_own_growth
from fishtargets.assessment.settings import Settings
from fishtargets.base.columns import MOST_RATIO
from fishtargets.model.noise import RunsOfYears
from fishtargets.model.simulate import simulate
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.stocks import read_sheet

HORIZONS, ROWS_AT_ONCE = (1, 5, 10, 20), 400
SHARES = (0.55, 0.7, 0.85, 1.0)
WITH_HISTORY = [
    replace(CARRIED, recent=recent, memory=memory, lasting=lasting, heavy=heavy)
    for recent, memory, lasting, heavy in itertools.product(
        SHARES[1:], SHARES[:-1], (0.25, 0.5, 0.75), (1.5, 2, 3)
    )
]
NOISES = list(itertools.product((0.1, 0.12, 0.14), (0.4, 0.6), (0.06, 0.08, 0.1)))
SHIPPED_NOISE = RunsOfYears.log_sd, RunsOfYears.persistence, RunsOfYears.drift_sd


def windows(series):
    """For each start: its stock, F_MSY, and B/B_MSY and F/F_MSY from ten years before it."""
    found, ahead = [], max(HORIZONS)
    for stock, rows in series.groupby("stock"):
        rows = rows.set_index("year").reindex(range(rows.year.min(), rows.year.max() + 1))
        b, f = (np.r_[rows[name], [np.nan] * ahead] for name in ("b_bmsy", "f_fmsy"))
        for now in range(YEARS_USED, len(rows) - 1):
            past = slice(now - YEARS_USED, now)
            if np.isfinite(b[past] + f[past]).all() and f[now - 1] > 0 and b[now] < MOST_RATIO:
                around = slice(now - YEARS_USED, now + ahead + 1)
                found.append((stock, rows.f_msy.median(), b[around], f[around]))
    return found


class Forecasts:
    """Many starts, as the rows of one sheet. Today's F is that of the year before the biomass."""

    def __init__(self, starts):
        _, f_msy, b, f = (np.array(column) for column in zip(*starts, strict=True))
        rows = {"current_ratio": b[:, YEARS_USED], "current_f_fmsy": f[:, YEARS_USED - 1]}
        self.b, self.f = b.T / rows["current_ratio"], f.T / rows["current_f_fmsy"]
        rows |= {"stock": [f"{at:03}" for at in range(len(b))], "f_msy": f_msy, "revenue": 1.5}
        settings, sheet = Settings.of(current_cost_share=0.1), read_sheet(pd.DataFrame(rows))
        case = read_assessed_case(sheet, np.arange(len(b)), None, settings)
        self.ensemble = draw_assessed(open_bundle(None), case, settings).draws.ensemble

    def score(self, years_known, carried, noise=None):
        """By horizon: forecasts, their squared errors, those of no change, and those covered."""
        draws, past = (300 if noise else 40), self.b[: YEARS_USED + 1].copy()
        past[: YEARS_USED - years_known] = np.nan
        ensemble = self.ensemble.take_draws(slice(draws))
        ensemble = with_own_growth(ensemble, past, self.f[:YEARS_USED], carried)
        sizes = dict(zip(("log_sd", "persistence", "drift_sd"), noise or (0, 0, 0), strict=True))
        ensemble = replace(ensemble, noise=replace(ensemble.noise, **sizes)).in_single_precision()
        random, rows = np.random.default_rng(np.random.SeedSequence(0)), np.arange(past.shape[1])
        # Each row has its own history of F, so each gets a fleet of its own.
        own = np.eye(rows.size, dtype=np.float32)
        ensemble = replace(ensemble, fleet_vulnerability=own, fleet_earning=own)
        ensemble = ensemble.with_noise_drawn(random, rows, draws)
        efforts = np.nan_to_num(self.f[YEARS_USED:]).astype(np.float32)
        found = []
        years = simulate(ensemble, lambda elapsed, _: efforts[elapsed], max(HORIZONS))
        for ahead, year in enumerate(years, 1):
            if ahead in HORIZONS:
                real = np.log(self.b[YEARS_USED + ahead])
                seen = np.isfinite(real + self.f[YEARS_USED : YEARS_USED + ahead].sum(axis=0))
                real, changes = real[seen], np.log(year.closing / ensemble.depletion)[seen]
                middle, lower, upper = np.quantile(changes, (0.5, 0.05, 0.95), axis=1)
                covered = (lower <= real) & (real <= upper)
                found.append([real.size, ((middle - real) ** 2).sum(), real @ real, covered.sum()])
        return np.array(found)


def forecasts_of(series):
    starts = windows(series)
    return [Forecasts(starts[at : at + ROWS_AT_ONCE]) for at in range(0, len(starts), ROWS_AT_ONCE)]


def errors(totals):
    """Over those of no change."""
    return np.sqrt(totals[:, 1] / totals[:, 2])


def coverage(totals):
    return totals[:, 3] / totals[:, 0]


def calibrate(score, regions):
    """
    What is carried forward for the least error. Then the noise whose coverage up to ten years
    ahead is nearest 90%.
    """

    def total(*settings):
        return sum(score(region, *settings) for region in regions)

    with_history = min(WITH_HISTORY, key=lambda each: errors(total(YEARS_USED, each)).sum())
    others = (replace(with_history, doubted=share) for share in SHARES)
    carried = min(others, key=lambda each: errors(total(0, each)).sum())
    both = (YEARS_USED, carried), (0, carried)
    noise = min(
        NOISES, key=lambda n: sum(((coverage(total(*b, n))[:3] - 0.9) ** 2).sum() for b in both)
    )
    return carried, noise


def report(title, totals):
    print(title)
    for ahead, count, error, covered in zip(
        HORIZONS, totals[:, 0], errors(totals), coverage(totals), strict=True
    ):
        print(
            f"  {ahead:2} years, {count:4.0f} forecasts: error {error:.3f}, covered {covered:.1%}"
        )


if __name__ == "__main__":
    series = pd.read_csv(sys.argv[1])
    regions = {name: forecasts_of(rows) for name, rows in series.groupby("region")}
    score = cache(lambda name, *given: sum(each.score(*given) for each in regions[name]))
    chosen = {name: calibrate(score, regions.keys() - {name}) for name in regions}
    print("Calibrated on all:", *calibrate(score, regions))
    for years in (YEARS_USED, 5, 0):
        left_out = {name: score(name, years, *chosen[name]) for name in regions}
        report(f"{years} years of history, each region left out", sum(left_out.values()))
        print(
            "  At five years:",
            {n: f"{errors(s[:2])[1]:.2f}" for n, s in left_out.items() if s[1, 0]},
        )
        report("  As shipped", sum(score(name, years, CARRIED, SHIPPED_NOISE) for name in regions))
