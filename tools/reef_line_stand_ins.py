"""
Write the reef line example's tables at age, and its stand-in history and weights.

    python tools/reef_line_stand_ins.py

Only the scale of each stock's catches is fitted, to the final depletions in the paper's text.
"""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from fishtargets.studies.reef.indicators import INDICATORS
from fishtargets.studies.reef.model import SECTORS
from fishtargets.studies.reef.reading import read_reef
from fishtargets.tables.bundles import DATA
from fishtargets.tables.reading.reader import Reading

FOLDER = DATA / "reef-line"
YEARS = np.arange(1988, 2019)
# Table A1: weight at length (a, b), growth (L, k, t0), age at maturity, and selectivity from age 0.
BIOLOGY = {
    "Coral trout": (
        6.85e-6,
        3.1964,
        66.33,
        0.1005,
        -5.256,
        3,
        (0, 0.5, 0.66, 0.78, 0.86, 0.9, 0.93, 0.95),
    ),
    "Red-throat emperor": (1.3778e-5, 3.06507, 51.68, 0.24146, -1.243, 3, (0, 0, 0, 0.3, 0.8)),
    "Other species": (
        2.44e-5,
        2.87,
        58.45,
        0.3922,
        0.1768,
        8,
        (0, 0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95),
    ),
}
FINAL_DEPLETION = (0.4, 0.92, 0.8)
# Catches rise to a peak about 1998, and fall after the restructure of 2003.
SHAPE = np.interp(YEARS, (1988, 1998, 2003, 2006, 2018), (0.5, 1, 1, 0.55, 0.45))
NORTH_SHARE, KG_A_DAY = np.array([0.25, 0.1, 0.25]), np.array([30, 8, 4])
# Weight on ecology, economy, management and society; and the indicators that count three times.
AREAS = np.repeat(range(4), (8, 7, 1, 5))
GROUPS = {
    "Commercial fishers": ((30, 45, 10, 15), ("target_biomass", "commercial_profit")),
    "Quota owners": ((25, 55, 10, 10), ("commercial_profit", "profit_stability")),
    "Processors": ((25, 45, 10, 20), ("commercial_profit", "local_seafood")),
    "Charter operators": ((35, 40, 10, 15), ("charter_profit", "recreational_value")),
    "Recreational fishers": ((45, 25, 10, 20), ("recreational_value", "sector_equity")),
    "Managers": ((45, 25, 15, 15), ("target_biomass", "management_cost")),
    "Scientists": ((55, 20, 10, 15), ("target_biomass", "other_biomass")),
    "Conservationists": ((70, 10, 5, 15), ("protected_species", "ecological_risk")),
}


def write_ages():
    rows = []
    for stock, (a, b, longest, rate, zero, mature, selectivity) in BIOLOGY.items():
        for age in range(20):
            length = max(longest * (1 - np.exp(-rate * (age - zero))), 0)
            selected = selectivity[age] if age < len(selectivity) else 1
            rows.append((stock, age, a * length**b, selected, int(age >= mature)))
    columns = ["stock", "age", "weight", "selectivity", "maturity"]
    pd.DataFrame(rows, columns=columns).to_csv(
        FOLDER / "ages.csv", index=False, float_format="%.4g"
    )


def write_history(scales):
    stocks = pd.read_csv(FOLDER / "stocks.csv")
    shares = stocks[[f"{sector}_share" for sector in SECTORS]].to_numpy().T
    regions = np.c_[NORTH_SHARE, 1 - NORTH_SHARE]
    catch = np.einsum("y,fs,s,sr->yfsr", SHAPE, shares, scales, regions)
    effort = catch.sum(axis=2) * 1000 / KG_A_DAY[:, None]
    labels = {
        "year": YEARS,
        "sector": SECTORS,
        "stock": list(BIOLOGY),
        "region": ["North", "South"],
    }
    for name, column, values, digits in (
        ("catches", "catch", catch, 1),
        ("efforts", "effort", effort, 0),
    ):
        axes = {key: own for key, own in labels.items() if key != "stock" or column == "catch"}
        index = pd.MultiIndex.from_product(axes.values(), names=list(axes))
        table = pd.Series(values.ravel(), index, name=column)
        table.to_csv(FOLDER / f"{name}.csv", float_format=f"%.{digits}f")


def write_weights():
    rows = {}
    for group, (areas, keen) in GROUPS.items():
        within = np.where(np.isin(INDICATORS, keen), 3, 1)
        rows[group] = np.take(areas, AREAS) * within / np.bincount(AREAS, within)[AREAS]
    table = pd.DataFrame(rows, INDICATORS).T.rename_axis("group")
    table.to_csv(FOLDER / "weights.csv", float_format="%.1f")


def main():
    write_ages()
    write_weights()
    write_history(np.full(3, 1000))
    reef = read_reef(FOLDER, Reading())[0]

    def miss(scale, stock):
        last = reef.replay(reef.catch * scale / 1000)[-1]
        return reef.depletion(last.biomass)[stock, 0] - FINAL_DEPLETION[stock]

    scales = [brentq(miss, 1, 20_000, args=(stock,)) for stock in range(3)]
    print("Peak catches, in tonnes:", np.round(scales))
    write_history(scales)


if __name__ == "__main__":
    main()
