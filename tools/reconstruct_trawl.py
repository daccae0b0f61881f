"""
Write the trawl example's catchabilities, which Pascoe et al. (2015) do not print.

    python tools/reconstruct_trawl.py

Each stock has an assumed pattern across the métiers, and one scale. The thirteen scales are
calibrated so that the optimum gives the thirteen bioeconomic ratios of Table 13.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import fishtargets
from fishtargets.studies.pascoe.published import TABLE_13
from fishtargets.tables.bundles import DATA

FOLDER = DATA / "trawl"
# Relative catch a shot, in the order of metiers.csv. It follows the report's account of which
# stocks are taken on the shelf, offshore and by seine.
PATTERN = {
    "Blue warehou": (0.3, 0.1, 1, 0.5, 0, 0.05),
    "Flathead": (0.9, 0.1, 1, 0.1, 0.35, 0.8),
    "Gemfish": (0.2, 1, 0.1, 0.6, 0, 0),
    "John dory": (1, 0.1, 0.6, 0.05, 0.05, 0.15),
    "Ling": (0.1, 0.8, 0.15, 1, 0, 0),
    "Mirror dory": (0.15, 1, 0.1, 0.6, 0, 0),
    "Morwong east": (0.5, 0.2, 1, 0.4, 0.02, 0.15),
    "Morwong west": (0, 0, 0, 0, 1, 0),
    "Ocean perch": (0.3, 1, 0.2, 0.6, 0, 0),
    "Ribaldo": (0, 0.7, 0, 1, 0, 0),
    "Silver trevally": (1, 0.1, 0.2, 0, 0, 0.02),
    "Silver warehou": (0.1, 0.3, 0.4, 1, 0, 0),
    "Whiting": (0.2, 0, 0.05, 0, 1, 0.2),
}


def main():
    tables = {name: pd.read_csv(FOLDER / f"{name}.csv") for name in ("stocks", "metiers")}
    pattern = pd.DataFrame(PATTERN, tables["metiers"]["metier"]).T.rename_axis("stock")
    pressure = 1 - np.log([stock.bioeconomic for stock in TABLE_13])

    def catchability(scales):
        rows = pattern.mul(np.exp(scales), axis=0).stack().rename("catchability").reset_index()
        return rows[rows["catchability"] > 0]

    def misses(scales):
        solved = fishtargets.solve({**tables, "catchability": catchability(scales)})
        return np.log((1 - np.log(solved.stocks["ratio"])) / pressure)

    exposure = pattern.to_numpy() @ tables["metiers"]["effort"]
    start = np.log(pressure * tables["stocks"]["growth"] / (0.7 * exposure))
    found = least_squares(misses, start, diff_step=1e-5)
    print(f"Largest miss in pressure: {abs(found.fun).max():.2%}")
    catchability(found.x).to_csv(FOLDER / "catchability.csv", index=False, float_format="%.4g")


if __name__ == "__main__":
    main()
