"""
`solve`, against SciPy with numerical gradients on the same objective in the same run.

    python benchmarks/solving.py
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize
from threadpoolctl import threadpool_limits
from timing import report, timed

import fishtargets
from fishtargets.bioeconomics.dynamic import solve_dynamic
from fishtargets.bioeconomics.present_value import present_value
from fishtargets.bioeconomics.profit_curves import Curves
from fishtargets.bioeconomics.scenario import Scenario
from fishtargets.bioeconomics.static import solve_static
from fishtargets.bioeconomics.uncertainty import draw_factors, solve_draws
from fishtargets.dynamics.growth import FOX
from fishtargets.dynamics.projection import fished
from fishtargets.tables.bundles import DATA
from fishtargets.tables.metiers import read_fishery
from fishtargets.tables.reader import Reading

TRAWL = read_fishery(DATA / "trawl", Reading(), FOX, 0.2).fishery


def dynamic(constant_after):
    """The baseline gets one start and no biomass limit (none binds), which both favour it."""
    scenario, static = Scenario(constant_after=constant_after), solve_static(TRAWL)
    start, discount = scenario.start(TRAWL), scenario.discount
    lower, upper = (np.ravel(end / TRAWL.effort) for end in scenario.bounds(TRAWL))

    def loss(point):
        effort = scenario.held(point.reshape(-1, 6) * TRAWL.effort)
        depletion = fished(TRAWL.project(start, effort, 0.5), 0.5)
        return -present_value(TRAWL, effort, depletion, discount) / 1e7

    first = np.tile(static.effort / TRAWL.effort, constant_after)
    path, ours = timed(lambda: solve_dynamic(TRAWL, scenario, static), 5)
    rival, baseline = timed(
        lambda: minimize(loss, first, bounds=Bounds(lower, upper), options={"maxfun": 10**7})
    )
    report(f"dynamic, {constant_after} free years of 100", ours, baseline, 30)
    print(f"  our value over theirs, less 1: {path.present_value / (-1e7 * rival.fun) - 1:+.1e}")


def uncertain():
    """SLSQP from the same start, with the same bounds and limit."""
    factors, static = draw_factors(13, 1000, 0.1, 0), solve_static(TRAWL)
    curves, unit = Curves(factors.ensemble(TRAWL)), TRAWL.effort
    (rate, decline), bounds = TRAWL.other_earning, (TRAWL.min_effort, TRAWL.max_effort)

    def one(earning, vulnerability, cost):
        def loss(point):
            effort = point * unit
            stocks = np.exp(-vulnerability @ effort) @ earning
            return -(stocks + np.maximum(rate - decline * effort, 0) - cost) @ effort / 1e6

        limit = LinearConstraint(vulnerability * unit, ub=-np.log(0.2))
        box = Bounds(*(end / unit for end in bounds))
        return -1e6 * minimize(loss, static.effort / unit, bounds=box, constraints=limit).fun

    spread, ours = timed(lambda: solve_draws(TRAWL, static, factors), 5)
    profits, baseline = timed(
        lambda: list(map(one, curves.earning, curves.vulnerability, curves.cost)), 3
    )
    report("1,000 uncertain static solves", ours, baseline, 10)
    print(f"  our profit over theirs, less 1, at worst: {(spread.profit / profits - 1).min():+.1e}")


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
        dynamic(20)
        dynamic(100)
        uncertain()
        north_sea_size()
