"""
Advice where there is no assessment: in the age-structured world, and against real stocks.

    python benchmarks/judged.py once repeated
    python benchmarks/judged.py real SERIES

SERIES is a table of RAM Legacy stocks, with stock, region, year, b_bmsy and f_fmsy.
"""

import sys

import numpy as np
import pandas as pd

import fishtargets
from fishtargets.studies.robustness.age_world import HISTORIES
from fishtargets.studies.robustness.lookups import in_words
from fishtargets.studies.robustness.opinions import (
    OPINION_LOG_SD,
    YEARS_BETWEEN,
    follow_opinions,
    score_opinions,
)

SEED = 2
BANDS = (0.15, 0.5, 0.8, 1.25, 2, 4)


def once(fisheries=200):
    for log_sd in (OPINION_LOG_SD, 2 * OPINION_LOG_SD):
        for history in HISTORIES:
            loss, safe = score_opinions(fishtargets.advise, history, fisheries, SEED, log_sd)
            print(f"opinions' log sd {log_sd:.2f}  {history:11} lost {loss:5.1%}  safe {safe:.1%}")


def repeated(fisheries=25):
    print(f"{'year':24}", *(f"{YEARS_BETWEEN * turn:5}" for turn in range(10)))
    for history in HISTORIES:
        effort, loss, safe = follow_opinions(fishtargets.advise, history, fisheries, SEED).T
        steps = abs(np.diff(np.log(effort), axis=0, prepend=0))
        for name, values in {
            "effort": np.exp(np.log(effort).mean(axis=1)),
            "median step": np.expm1(np.median(steps, axis=1)),
            "lost": loss.mean(axis=1),
            "safe": safe.mean(axis=1),
        }.items():
            print(f"{history:11} {name:12}", *(f"{value:5.0%}" for value in values))


def real_years(series):
    """Each year since 1975 with its band of biomass, its trend, and our interval for F/F_MSY."""
    years = pd.read_csv(series)
    earlier = years[["stock", "year", "b_bmsy"]].assign(year=years["year"] + 5)
    years = years.merge(earlier, on=["stock", "year"], suffixes=("", "_then"))
    years = years.query("year >= 1975 and f_fmsy > 0 and b_bmsy > 0 and b_bmsy_then > 0").copy()
    band = np.digitize(years["b_bmsy"], BANDS[1:-1])
    years["current_ratio"] = [f"{BANDS[at]}..{BANDS[at + 1]}" for at in band]
    years["trend"] = in_words("trend", years["b_bmsy"] / years["b_bmsy_then"])
    asked = years[["current_ratio", "trend"]].drop_duplicates().reset_index(drop=True)
    sheet = asked.assign(fishery=asked.index, stock="any", revenue_share=1.0)
    found = fishtargets.advise(sheet, current_cost_share=0.7, years=1).stocks
    years = years.merge(asked.join(found.filter(like="current_f_fmsy")))
    ends = years["current_f_fmsy_lower"], years["current_f_fmsy_upper"]
    return years.assign(covered=years["f_fmsy"].between(*ends))


def real(series):
    years = real_years(series)
    stocks = years["stock"].nunique()
    print(f"{years['covered'].mean():.1%} of {len(years):,} years of {stocks} stocks")
    figures = {"f_fmsy": "median", "current_f_fmsy": "first", "covered": "mean", "year": "size"}
    for groups in (["current_ratio", "trend"], ["region"]):
        print(years.groupby(groups).agg(figures).round(2).to_string())


if __name__ == "__main__":
    if sys.argv[1:2] == ["real"]:
        real(sys.argv[2])
    else:
        for name in sys.argv[1:] or ("once", "repeated"):
            {"once": once, "repeated": repeated}[name]()
