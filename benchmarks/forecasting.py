"""
How well the assessment method forecasts real stocks, and the calibration of its constants.

    python benchmarks/forecasting.py SERIES.csv

The file has ICES's columns FishStock, Year, StockSize, FishingPressure, FMSY and
MSYBtrigger. Each series is forecast from every year after its fifteenth, under the F that
followed. Each stock is scored with constants that were calibrated on the others.
"""

import itertools
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from fishtargets.advice.status.draws import SPEED, draw_assessed, read_assessed_case
from fishtargets.assessment.settings import Settings
from fishtargets.model.noise import RunsOfYears
from fishtargets.model.policies import follow
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.stocks import read_sheet

HORIZONS, FIRST_START, DRAWS = (1, 5, 10), 15, 400
SPEEDS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)
ERRORS = list(itertools.product((0.11, 0.12, 0.13, 0.14, 0.15, 0.16, 0.18), (0, 0.2, 0.4, 0.6)))


class Series:
    """Every start year of one stock, as the rows of one sheet."""

    def __init__(self, years):
        years = years.sort_values("Year").dropna(subset="StockSize")
        biomass, f = (np.r_[years[n], [np.nan] * 10] for n in ("StockSize", "FishingPressure"))
        starts = np.array([at for at in range(FIRST_START, len(years) - 1) if f[at - 1] > 0])
        rows = {
            "stock": [f"{at:03}" for at in starts],
            "biomass": biomass[starts],
            "b_trigger": years["MSYBtrigger"].iloc[0],
            "f": f[starts - 1],
            "f_msy": years["FMSY"].iloc[0],
            "revenue": 1.5,
        }
        settings = Settings.of(current_cost_share=0.1)
        sheet = read_sheet(pd.DataFrame(rows))
        case = read_assessed_case(sheet, np.arange(starts.size), None, settings)
        drawn = draw_assessed(open_bundle(None), case, settings).draws.ensemble
        self.ensemble = drawn.take_draws(slice(DRAWS)).in_single_precision()
        self.efforts = [f[starts + year] / f[starts - 1] for year in range(max(HORIZONS))]
        self.changes = {h: np.log(biomass[starts + h] / biomass[starts]) for h in HORIZONS}

    def score(self, speed, log_sd, persistence):
        """By horizon: forecasts, their squared errors, those of no change, and those covered."""
        rows, found = np.arange(len(self.ensemble.depletion)), []
        # Each row has its own history of F, so each gets a fleet of its own.
        own = np.eye(rows.size, dtype=np.float32)
        noise = RunsOfYears(log_sd=log_sd, persistence=persistence)
        ensemble = replace(
            self.ensemble, speed=speed, noise=noise, fleet_vulnerability=own, fleet_earning=own
        ).with_noise_drawn(np.random.default_rng(np.random.SeedSequence(0)), rows, DRAWS)
        followed = np.ones(rows.size, dtype=bool)
        for year, state in enumerate(follow(ensemble, np.nan_to_num(self.efforts))):
            followed &= ~np.isnan(self.efforts[year])
            if year + 1 in HORIZONS:
                seen = followed & ~np.isnan(self.changes[year + 1])
                real, changes = (
                    self.changes[year + 1][seen],
                    np.log(state.closing / ensemble.depletion),
                )
                middle, lower, upper = np.quantile(changes[seen], (0.5, 0.05, 0.95), axis=1)
                covered = (lower <= real) & (real <= upper)
                found.append([real.size, ((middle - real) ** 2).sum(), real @ real, covered.sum()])
        return np.array(found)


def calibrate(scores, stocks):
    """
    The fastest speed whose five-year error is within one standard error of the least, since the
    curve's own speed is 1. Then the process error whose coverage is nearest 90%.
    """

    def total(speed, errors):
        return sum(scores(stock, speed, *errors) for stock in stocks)

    def by_stock(speed):
        five_years = np.array([scores(stock, speed, 0.15, 0.4)[1] for stock in stocks])
        return five_years[:, 1] / five_years[:, 0]

    best = min(map(by_stock, SPEEDS), key=np.mean)
    enough = best.mean() + best.std(ddof=1) / best.size**0.5
    speed = max(each for each in SPEEDS if by_stock(each).mean() <= enough)
    coverage = {each: total(speed, each)[:, 3] / total(speed, each)[:, 0] for each in ERRORS}
    return speed, *min(ERRORS, key=lambda each: ((coverage[each] - 0.9) ** 2).sum())


def report(title, totals):
    print(title)
    for horizon, (count, ours, unchanged, covered) in zip(HORIZONS, totals, strict=True):
        print(
            f"  {horizon:2} years, {count:3.0f} forecasts: error in log biomass "
            f"{(ours / count) ** 0.5:.3f} against {(unchanged / count) ** 0.5:.3f} for no change; "
            f"90% intervals cover {covered / count:.1%}"
        )


if __name__ == "__main__":
    series = {name: Series(rows) for name, rows in pd.read_csv(sys.argv[1]).groupby("FishStock")}
    scores = cache(lambda stock, *constants: series[stock].score(*constants))
    left_out = [scores(name, *calibrate(scores, series.keys() - {name})) for name in series]
    report("Each stock left out of the calibration", sum(left_out))
    better = sum(each[1, 1] < each[1, 2] for each in left_out)
    print(
        f"  At five years, {better} of {len(series)} stocks are forecast better than by no change"
    )
    print("Calibrated on all (speed, log sd, persistence):", calibrate(scores, series))
    shipped = SPEED, RunsOfYears.log_sd, RunsOfYears.persistence
    report(f"As shipped {shipped}", sum(scores(name, *shipped) for name in series))
    for speed in (0.2, 1.0):
        report(f"At speed {speed}", sum(scores(name, speed, *shipped[1:]) for name in series))
