"""
Advice for several fleets: in an age-structured world, and its speed and optimum against SciPy's.

    python benchmarks/fleets.py [NAME ...]
"""

import sys

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize
from timing import report, side_by_side, timed

import fishtargets
from fishtargets.advice.status.draws import draw_assessed, read_assessed_case
from fishtargets.advice.status.fleets import allocate
from fishtargets.advice.status.method import recommend_assessed
from fishtargets.assessment.settings import Settings
from fishtargets.studies.robustness.age_world import HISTORIES, score_fleet_advice
from fishtargets.tables.bundles import open_bundle
from fishtargets.tables.gathering import gather
from fishtargets.tables.reading.reader import Reading


def age(fisheries=100):
    for history in HISTORIES:
        found = score_fleet_advice(fishtargets.advise, history, fisheries, seed=2)
        print(f"{history:11}", *(f"{name} {value:.1%}" for name, value in found.items()))


def random_tables(seed, stocks=20, fleets=40):
    random = np.random.default_rng(seed)
    sheet = pd.DataFrame(
        {
            "stock": [f"stock {row}" for row in range(stocks)],
            "current_ratio": random.lognormal(0, 0.4, stocks),
            "current_f_fmsy": random.lognormal(-0.1, 0.4, stocks),
            "f_msy": random.uniform(0.08, 0.5, stocks),
            "catch": random.uniform(100, 5000, stocks),
            "price": random.uniform(1.5, 9, stocks),
        }
    )
    catch = sheet[["catch"]].to_numpy() * random.dirichlet(np.full(fleets, 0.2), stocks)
    rows = {
        "stock": sheet["stock"].repeat(fleets).to_numpy(),
        "fleet": [f"fleet {column}" for column in range(fleets)] * stocks,
        "catch": catch.ravel(),
        "current_cost_share": np.tile(random.uniform(0.5, 0.9, fleets), stocks),
    }
    return sheet, pd.DataFrame(rows)


def speed():
    sheet, fleets = random_tables(1)
    ours, base = side_by_side(
        lambda: fishtargets.advise(sheet, fleets=fleets),
        lambda: fishtargets.advise(sheet, current_cost_share=0.7),
    )
    report("40 fleets, 20 stocks / one fleet", ours, base, 30, slower=True)


def by_trust_region(allocation):
    """SciPy's other constrained solver, with the same gradients, and made safe in the same way."""
    start = allocation.common_efforts
    safety = NonlinearConstraint(
        lambda u: allocation._smooth_safety(u, 0)[0],
        0,
        np.inf,
        lambda u: allocation._smooth_safety(u, 0)[1],
    )
    caps = LinearConstraint(
        allocation.ensemble.fleet_vulnerability, ub=allocation.cap - allocation.multiples(0 * start)
    )
    found = minimize(
        lambda u: -allocation.profits(u).sum(),
        start,
        jac=lambda u: -allocation.profit_slopes(u).sum(axis=0),
        method="trust-constr",
        bounds=Bounds(allocation.lower, allocation.upper),
        constraints=[safety, caps],
    )
    return allocation._made_safe(np.clip(found.x, allocation.lower, allocation.upper))


def optimum():
    settings = Settings.of()
    for seed in range(1, 6):
        stocks, fleets = random_tables(seed)
        sheet = gather([stocks], Reading(), fleets=fleets).sheet
        case = read_assessed_case(sheet, np.arange(len(sheet)), None, settings)
        assessed = draw_assessed(open_bundle(None), case, settings)
        allocation = allocate(assessed, settings, recommend_assessed(assessed, settings).effort)
        ours, our_time = timed(lambda allocation=allocation: allocation.best(0))
        theirs, their_time = timed(lambda allocation=allocation: by_trust_region(allocation))
        gain = allocation.profits(ours).sum() / allocation.profits(theirs).sum() - 1
        print(
            f"seed {seed}: {gain:+.3%} profit on trust-constr, {their_time / our_time:.1f} times "
            f"as fast, safe in {allocation.chance_safe(ours):.1%} of draws"
        )


BENCHMARKS = {work.__name__: work for work in (speed, optimum, age)}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
