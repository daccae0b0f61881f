"""
`solve` on a fishery of the North Sea's size. `numerics.py` sets its solvers against SciPy's.

    python benchmarks/solving.py
"""

import numpy as np
from threadpoolctl import threadpool_limits
from timing import timed

import fishtargets


def north_sea_size():
    """Random numbers: the North Sea's published data have no costs."""
    random, stocks, metiers = np.random.default_rng(0), 20, 141
    size, price = random.lognormal(11, 1, stocks), random.uniform(500, 8000, stocks)
    q = random.lognormal(-14, 1.5, (stocks, metiers)) * (random.random((stocks, metiers)) < 0.4)
    effort, net = random.lognormal(7, 1, metiers), random.uniform(0.5, 0.7, metiers)
    cost = (size * price) @ q * net * random.uniform(0.15, 0.5, metiers)
    rows, columns = np.nonzero(q)
    tables = {
        "stocks": {"stock": range(stocks), "growth": random.uniform(0.15, 0.6, stocks)}
        | {"capacity": size, "price": price, "biomass": 0.4 * size},
        "metiers": {"metier": range(metiers), "effort": effort, "cost": cost}
        | {"revenue_cost_share": 1 - net},
        "catchability": {"stock": rows, "metier": columns, "catchability": q[q > 0]},
    }
    bounded = {"max_decrease": 0.5, "max_increase": 1}
    for name, options in (
        ("static, free", {}),
        ("static, bounded", bounded),
        ("with 100 draws", {**bounded, "draws": 100}),
        ("with the dynamic path", {**bounded, "dynamic": True}),
    ):
        solved, seconds = timed(lambda options=options: fishtargets.solve(tables, **options))
        print(f"141 métiers, 20 stocks, {name}: {seconds:.1f} s. {solved.summary['Solver']}")


if __name__ == "__main__":
    with threadpool_limits(1):
        north_sea_size()
