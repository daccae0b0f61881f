"""
Figures printed in Pascoe, Hutton, Thébaud, Deng, Klaer and Vieira (2015), Setting economic target
reference points for multiple species in mixed fisheries, FRDC Project 2011/200.
"""

from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Floats

# The sizes of its simulations.
GROWTH_DRAWS, FISHERIES = 10_000, 20_000

TABLE_1 = {"intercept": 1.461, "slope": -0.316, "residual sd": 0.395}

# Tables 7 (Schaefer) and 8 (Fox). The slopes on K and c are printed as zero, so are left out.
REGRESSION_TABLE = {"schaefer": 7, "fox": 8}
REGRESSION = {
    "intercept": {"schaefer": 1.823, "fox": 2.02},
    "mean ratio": {"schaefer": 1.389, "fox": 1.467},
    "R2": {"schaefer": 0.767, "fox": 0.84},
    "slope on revenue_share": {"schaefer": 1.012, "fox": 1.22},
    "slope on price": {"schaefer": -0.022, "fox": -0.03},
    "slope on growth": {"schaefer": 1.658, "fox": 2.40},
    "slope on catchability": {"schaefer": -25.01, "fox": -38.02},
    "slope on dissimilarity": {"schaefer": -0.189, "fox": -0.24},
    "scaled slope on revenue_share": {"schaefer": 0.098, "fox": 0.113},
    "scaled slope on price": {"schaefer": -0.031, "fox": -0.042},
    "scaled slope on growth": {"schaefer": 0.184, "fox": 0.266},
    "scaled slope on catchability": {"schaefer": -0.359, "fox": -0.548},
    "scaled slope on capacity": {"schaefer": -0.065, "fox": -0.084},
    "scaled slope on cost": {"schaefer": 0.018, "fox": 0.074},
    "scaled slope on dissimilarity": {"schaefer": -0.016, "fox": -0.020},
}

TABLE_9 = {
    "schaefer": {"intercept": 0.064, "slope": 0.956, "R2": 0.764},
    "fox": {"intercept": -0.027, "slope": 1.014, "R2": 0.767},
}

# The minimum and maximum are single draws, so are left out.
PROFIT_STATISTICS = ("lower quartile", "median", "mean", "upper quartile")
TABLE_10 = {
    "schaefer": {
        "optimal": (6943, 12450, 13410, 18630),
        "1.2 B_MSY": (4575, 10320, 9241, 16820),
        "tree": (6246, 11720, 12560, 17930),
    },
    "fox": {
        "optimal": (10500, 19850, 21480, 30450),
        "1.2 B_MSY": (7937, 17110, 18520, 27600),
        "tree": (10090, 19280, 20790, 29580),
    },
}
BELOW_LIMIT = {"schaefer": 0.01, "fox": 0.04}

# Variance reduction and mutual information. The two Fox rows for K and c have their labels and
# symbols crossed; these follow the symbols.
TABLE_11 = {
    "schaefer": {
        "catchability": (0.0797, 0.4374),
        "growth": (0.0376, 0.1479),
        "capacity": (0.0005, 0.0036),
        "cost": (0.0003, 0.0012),
        "revenue_share": (0.0, 0.0325),
    },
    "fox": {
        "catchability": (0.1831, 0.4190),
        "growth": (0.0594, 0.1311),
        "capacity": (0.0020, 0.0058),
        "cost": (0.0043, 0.0078),
        "revenue_share": (0.0007, 0.0315),
    },
}


class CaseStock(NamedTuple):
    """Table 13, with the growth rate from Table 3."""

    code: str
    growth: float
    revenue_share: float
    bioeconomic: float
    network_mean: float
    network_sd: float
    tree: float


# In the order of the shipped example. Table 13 swaps TRS and TRE against Table 3: its TRS is
# silver trevally and its TRE silver warehou.
TABLE_13 = (
    CaseStock("TRT", 0.069, 0.01, 2.28, 2.07, 0.45, 2.4),
    CaseStock("FLT", 0.153, 0.33, 1.65, 1.61, 0.33, 1.4),
    CaseStock("GEM", 0.208, 0.07, 2.46, 2.28, 0.35, 1.9),
    CaseStock("DOJ", 0.044, 0.01, 1.37, 1.69, 0.57, 1.4),
    CaseStock("LIG", 0.215, 0.11, 2.15, 1.95, 0.45, 1.9),
    CaseStock("DOM", 0.614, 0.11, 2.27, 1.75, 0.33, 1.5),
    CaseStock("MOW_E", 0.128, 0.05, 2.30, 2.31, 0.33, 2.4),
    CaseStock("MOW_W", 0.151, 0.00, 2.71, 2.30, 0.31, 2.4),
    CaseStock("RE1", 0.311, 0.02, 2.36, 2.26, 0.22, 2.0),
    CaseStock("RBD", 0.288, 0.00, 2.53, 2.56, 0.19, 2.4),
    CaseStock("TRS", 0.197, 0.02, 2.32, 2.06, 0.41, 2.4),
    CaseStock("TRE", 0.204, 0.08, 2.45, 2.29, 0.37, 2.2),
    CaseStock("WHS", 0.420, 0.02, 2.57, 2.34, 0.29, 2.4),
)

# Percentages in the bins between RATIO_EDGES.
RATIO_EDGES = (0, 0.4, 0.67, 0.88, 1.08, 1.28, 1.5, 1.8, 2, 2.2, 2.4, 2.6, 2.8)
TABLE_14 = {
    "TRT": (0.68, 0.68, 0.68, 0.68, 1.37, 3.42, 15.8, 17.1, 16.4, 17.8, 16.4, 8.90),
    "FLT": (0.76, 0.76, 0.76, 0.76, 5.34, 26.0, 42.7, 16.0, 3.82, 1.53, 0.76, 0.76),
    "GEM": (0.65, 0.65, 0.65, 0.65, 0.65, 0.65, 0.65, 0.65, 17.0, 41.8, 34.0, 1.96),
    "DOJ": (0.71, 2.56, 2.94, 7.38, 12.5, 12.8, 19.4, 10.4, 8.59, 9.27, 8.59, 4.82),
    "LIG": (1.48, 1.48, 1.48, 1.48, 1.48, 1.48, 14.1, 22.7, 28.0, 17.7, 7.09, 1.48),
    "DOM": (0.47, 0.47, 0.47, 0.47, 2.15, 13.6, 41.8, 20.9, 11.8, 5.88, 1.49, 0.47),
    "MOW_E": (0.17, 0.17, 0.17, 0.17, 0.17, 0.34, 3.59, 11.6, 15.9, 23.2, 26.5, 17.9),
    "MOW_W": (0.22, 0.22, 0.22, 0.22, 0.22, 0.43, 2.15, 9.03, 20.4, 26.9, 26.0, 14.0),
    "RE1": (0.093, 0.093, 0.093, 0.093, 0.093, 0.093, 0.56, 6.21, 25.6, 43.5, 22.8, 0.83),
    "RBD": (0.082, 0.082, 0.082, 0.082, 0.082, 0.082, 0.082, 0.082, 0.49, 9.07, 47.5, 42.3),
    "TRS": (0.23, 0.23, 0.23, 0.36, 1.58, 4.41, 19.4, 16.6, 19.4, 14.6, 14.9, 8.07),
    "TRE": (0.73, 0.73, 0.73, 0.73, 0.73, 0.73, 0.73, 2.19, 10.2, 44.5, 32.8, 5.11),
    "WHS": (0.088, 0.088, 0.088, 0.088, 0.088, 0.28, 2.63, 7.78, 16.2, 25.5, 30.2, 17.0),
}


def table_13(column: str) -> Floats:
    return np.array([getattr(stock, column) for stock in TABLE_13])
