"""
How well the advised catch matches real catches, and ICES's own forecasts.

    python benchmarks/catches.py DATA

DATA holds assessments/celtic-seas, assessments/ices_sag_north_sea_2022.csv and
harvest-rules/ices_advice.csv. Each Celtic Seas series is cut off in each year, as an export of that
year would be. Its catch for the year after is then set against the real one, at the real F.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import fishtargets

CUT_OFF, ROWS_AT_ONCE = 2025, 400
LABELS = ["stockSizeDescription", "stockSizeUnits", "fishingPressureDescription"]


def exports(folder):
    """Each cut-off series under a name of its own, and moved to one year; and what came next."""
    summary = pd.read_csv(folder / "CS_SAG_summary.csv").query("Purpose == 'Advice'")
    points = pd.read_csv(folder / "CS_SAG_refpts.csv").drop_duplicates("StockKeyLabel")
    points = points.set_index("StockKeyLabel")[["FMSY", "Blim", "MSYBtrigger"]]
    summary["catches"] = summary["catches"].fillna(
        summary["landings"] + summary["discards"].fillna(0)
    )
    for stock, rows in summary.groupby("fishstock"):
        rows = rows[rows.Year < rows.AssessmentYear].drop_duplicates("Year").set_index("Year")
        rows = rows.loc[(rows[["SSB", "F", "catches"]] > 0).all(axis=1)]
        own = points.reindex([stock]).iloc[0]
        for year in rows.index:
            if {year - 1, year + 1} <= set(rows.index) and usable(rows.loc[year - 1 : year], own):
                past = rows.loc[
                    year - 10 : year, ["SSB", "F", "catches", *LABELS, "fishingPressureUnits"]
                ]
                past = past.assign(fishstock=f"{stock} {year}", AssessmentYear=CUT_OFF, **own)
                past.loc[year, ["F", "catches"]] = np.nan
                last, now, then = (rows.loc[year + step] for step in (-1, 0, 1))
                outcome = now.SSB / last.SSB, then.catches / (then.F / last.F)
                yield past.assign(Year=past.index + CUT_OFF - year), outcome


def usable(rows, points):
    """Leaves out figures so far from their reference points that `advise` refuses them."""
    sizes = rows.SSB.iloc[-1] / points[["Blim", "MSYBtrigger"]].dropna()
    return sizes.between(0.01, 50).all() and not rows.F.iloc[0] > 20 * points.FMSY


def celtic_seas(folder):
    """A row a forecast: the change in SSB, the catch over the real one, and if it was covered."""
    cases, found = list(exports(folder)), []
    for start in range(0, len(cases), ROWS_AT_ONCE):
        tables, outcomes = zip(*cases[start : start + ROWS_AT_ONCE], strict=True)
        export = pd.concat(tables, ignore_index=True)
        names = export["fishstock"].unique()
        revenue = pd.DataFrame({"stock": names, "revenue": 1.5})
        advice = fishtargets.advise(
            export, revenue=revenue, current_cost_share=0.1, effort=1, years=1
        )
        stocks, (change, real) = advice.stocks.set_index("stock").loc[names], np.transpose(outcomes)
        covered = (stocks.catch_advice_lower <= real) & (real <= stocks.catch_advice_upper)
        figures = {"ours": stocks.catch_advice / real, "unchanged": stocks.catch / real}
        found.append(pd.DataFrame({"change": change, "covered": covered, **figures}))
    return pd.concat(found).dropna()


def by_change(found):
    """Geometric means of forecast over real catch, their log errors, and the share covered."""
    groups = pd.cut(found.change, [0, 0.75, 1.33, np.inf], labels=["fell", "steady", "rose"])
    logs = np.log(found[["ours", "unchanged"]]).groupby(groups, observed=True)
    return pd.concat(
        [
            logs.size().rename("forecasts"),
            np.exp(logs.mean()),
            logs.agg(lambda each: np.sqrt((each**2).mean())).add_suffix(" error"),
            found.covered.groupby(groups, observed=True).mean(),
        ],
        axis=1,
    )


def beside_ices(export, advised):
    """Our catch at F_MSY for each assessment that is in both files."""
    export = pd.read_csv(export, low_memory=False)
    for row in pd.read_csv(advised).itertuples():
        if len(own := export[export.AssessmentKey == row.sag_key]):
            f_fmsy = fishtargets.advise(own, current_cost_share=0.1).stocks.current_f_fmsy[0]
            advice = fishtargets.advise(own, current_cost_share=0.1, effort=1 / f_fmsy)
            ours = advice.stocks.filter(like="catch_advice").iloc[0].round(-1).tolist()
            yield (
                row.stock,
                advice.fisheries[0].advice_year,
                *ours,
                row.catch_at_fmsy_t,
                row.advised_catch_t,
            )


if __name__ == "__main__":
    data = Path(sys.argv[1])
    print(by_change(celtic_seas(data / "assessments/celtic-seas")).round(3))
    rows = beside_ices(
        data / "assessments/ices_sag_north_sea_2022.csv", data / "harvest-rules/ices_advice.csv"
    )
    headings = ["stock", "year", "ours at F_MSY", "lower", "upper", "ICES at F_MSY", "ICES advised"]
    print(pd.DataFrame(rows, columns=headings).to_string(index=False))
