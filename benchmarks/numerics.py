"""
Each hand-written solver against SciPy's, given the same analytic gradients and the same start.

    python benchmarks/numerics.py [NAME ...]

A solver of ours is kept only if it is three times as fast, or finds better optima.
"""

import sys

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, differential_evolution, minimize
from threadpoolctl import threadpool_limits
from timing import report, side_by_side, timed

from fishtargets.base.roots import find_roots
from fishtargets.generator import optimum
from fishtargets.model.growth import FOX
from fishtargets.model.optimise.metiers import solve_static
from fishtargets.model.optimise.path import AugmentedLagrangian, Scenario, value_gradient
from fishtargets.model.optimise.uncertainty import draw_factors, solve_draws
from fishtargets.model.profit import total_profit
from fishtargets.model.simulate import fished, planned_path
from fishtargets.studies.reef.agreed_limits import reconcile_years
from fishtargets.studies.reef.projection import LimitSettings, Projection
from fishtargets.studies.reef.reading import read_indicators, read_reef
from fishtargets.tables.bundles import DATA
from fishtargets.tables.metiers import read_fishery
from fishtargets.tables.preferences import read_weights
from fishtargets.tables.reading.reader import Reading

TRAWL = read_fishery(DATA / "trawl", Reading(), FOX, 0.2).fishery


def interior_point():
    """1,000 draws of the trawl fishery, against SLSQP."""
    factors, static = draw_factors(13, 1000, 0.1, 0), solve_static(TRAWL)
    draws, unit = factors.ensemble(TRAWL), TRAWL.effort[:, 0]
    rate, decline = ((TRAWL.net_share * x)[:, 0] for x in (TRAWL.other_rate, TRAWL.other_decline))
    box = Bounds(TRAWL.min_effort / unit, TRAWL.max_effort / unit)
    earnings = draws.earning.T[..., None] * draws.fleet_net_earning

    def one(earning, vulnerability, cost):
        def loss(point):
            effort = point * unit
            depletion, other = (
                np.exp(-vulnerability @ effort),
                np.maximum(rate - decline * effort, 0),
            )
            margin = depletion @ earning + other - cost
            slope = margin - (depletion * (earning @ effort)) @ vulnerability
            return -margin @ effort / 1e6, -(slope - (other > 0) * decline * effort) * unit / 1e6

        limit = LinearConstraint(vulnerability * unit, ub=-np.log(0.2))
        return (
            -1e6 * minimize(loss, static.effort / unit, jac=True, bounds=box, constraints=limit).fun
        )

    drawn, ours = timed(lambda: solve_draws(TRAWL, static, factors), 5)
    profits, theirs = timed(
        lambda: list(map(one, earnings, draws.pressure_slopes, draws.cost.T)), 3
    )
    report("interior point / SLSQP", ours, theirs, 3)
    print(f"  our profit over theirs, less 1, at worst: {(drawn.profit / profits - 1).min():+.1e}")


def augmented_lagrangian():
    """A cap on yearly change, against SLSQP with our scaling. It is spared the biomass limits."""
    static = solve_static(TRAWL)
    for years in (20, 50, 100):
        scenario = Scenario(constant_after=years, yearly_change=0.1)
        problem = AugmentedLagrangian(TRAWL, scenario)

        def value(effort, problem=problem):
            held = problem.scenario.held(effort)
            path, discount = (
                planned_path(TRAWL, held, 0.5),
                problem.discount / problem.size,
            )
            yearly = value_gradient(TRAWL, path, held, discount, 0 * path, 0.5)
            slope = np.vstack([yearly[: len(effort) - 1], yearly[len(effort) - 1 :].sum(axis=0)])
            return discount @ total_profit(TRAWL, held.T, fished(path, 0.5).T), slope

        def loss(point, scale=problem.scale, value=value):
            worth, slope = value(point.reshape(scale.shape) * scale)
            return -worth, -(slope * scale).ravel()

        efforts = np.diag((problem.scale / problem.unit).ravel())
        steps = np.vstack([1.1 * efforts[:-6] - efforts[6:], efforts[6:] - 0.9 * efforts[:-6]])
        box = Bounds(*((end / problem.scale).ravel() for end in (problem.lower, problem.upper)))
        start = np.clip((static.effort / problem.scale).ravel(), box.lb, box.ub)
        given = {
            "jac": True,
            "bounds": box,
            "constraints": LinearConstraint(steps, lb=0),
            "tol": 1e-9,
        }
        effort, ours = timed(lambda problem=problem: problem.solve(static.effort), 3)
        rival, theirs = timed(lambda f=loss, x=start, given=given: minimize(f, x, **given))
        report(f"augmented Lagrangian, {years} years / SLSQP", ours, theirs, 3)
        print(f"  our value over theirs, less 1: {value(effort)[0] / -rival.fun - 1:+.1e}")


def evolution(years=5):
    """Each group's best catch limits, against vectorised `differential_evolution` at two sizes."""
    folder = DATA / "reef-line"
    reef = read_reef(folder, Reading())[0]
    shapes = read_indicators(folder / "indicators.toml", reef)
    projection, weights = (
        Projection(reef, *shapes, LimitSettings(years=years)),
        read_weights(folder / "weights.csv", Reading()).values,
    )
    rounds, ours = timed(lambda: list(reconcile_years(projection, weights)))
    found = np.array([projection.worth(r.state, r.proposals, weights).diagonal() for r in rounds])

    def best(state, group, size):
        highest = projection.highest(state)

        def loss(points):
            return -projection.worth(state, highest * points.reshape(3, 1, -1) ** 2, group)

        options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-7}
        return -differential_evolution(loss, [(0, 1)] * 3, popsize=size, rng=0, **options).fun

    for size in (15, 100):
        values, theirs = timed(
            lambda size=size: [[best(r.state, group, size) for group in weights] for r in rounds]
        )
        report(f"evolution / SciPy's, popsize {size}", ours, theirs, 3)
        gains = found - values
        print(
            f"  of {gains.size} problems, ours is better by over 1e-6 in {np.sum(gains > 1e-6)} "
            f"(by up to {gains.max():.3f}), and worse in {np.sum(gains < -1e-6)}"
        )


def bisection():
    """The generator's last resort, for what Newton's method leaves: 60 peaks in 20,000."""
    random = np.random.default_rng(0)
    for peaks in (60, 1000):
        earning, vulnerability = random.lognormal(0, 0.5, (2, 12, peaks))
        problem = FOX, earning, vulnerability, 0.3 * earning.sum(axis=0)
        _, low, high = optimum._brackets(*problem)

        def slope(effort, problem=problem):
            return (problem[1] * FOX.marginal_yield(problem[2] * effort)).sum(axis=0) - problem[3]

        ours, theirs = side_by_side(
            lambda slope=slope, ends=(low, high): optimum._bisect(slope, *ends),
            lambda slope=slope, ends=(low, high): find_roots(slope, *ends, 1e-11),
            15,
        )
        report(f"bisection of {peaks} peaks / elementwise", ours, theirs, 3)


BENCHMARKS = {
    work.__name__: work for work in (interior_point, augmented_lagrangian, evolution, bisection)
}

if __name__ == "__main__":
    print(f"{'':46}{'ours (us)':>12}{'baseline (us)':>14}")
    with threadpool_limits(1):
        for name in sys.argv[1:] or BENCHMARKS:
            BENCHMARKS[name]()
