"""
`reconcile` on the reef line example: what a longer view trades, and speed against SciPy.

    python benchmarks/reconciling.py [steadiness|speed]

The baseline for speed takes about 20 minutes of one core, and is timed as that, on two.
"""

import itertools
import sys
import time

import numpy as np
from scipy.optimize import minimize
from timing import report, timed

import fishtargets
from fishtargets.parallel.workers import Workers
from fishtargets.studies.reef.agreed_limits import reconcile_years
from fishtargets.studies.reef.indicator_settings import read_indicators
from fishtargets.studies.reef.projection import Plan, Projection
from fishtargets.studies.reef.reading import read_reef
from fishtargets.tables.bundles import DATA
from fishtargets.tables.reader import Reading
from fishtargets.tables.weights import read_weights

FOLDER = DATA / "reef-line"


def steadiness():
    print("horizon  penalty  yearly change  mean value  final B/B0")
    for horizon, penalty in ((1, 0), (1, 0.01), (5, 0), (5, 0.01), (10, 0), (10, 0.01)):
        found = fishtargets.reconcile(FOLDER, horizon=horizon, change_penalty=penalty)
        final = found.stocks["final_depletion"].round(2).tolist()
        print(
            f"{horizon:7}{penalty:9}{found.mean_limit_change:15.1%}{found.mean_value:12.4f}  "
            f"{final}",
            flush=True,
        )


def speed():
    """The paper's 64 starts of Nelder-Mead, on the very problems that our run met."""
    reef = read_reef(FOLDER, Reading())[0]
    projection = Projection(reef, *read_indicators(FOLDER / "indicators.toml", reef), Plan())
    weights = read_weights(FOLDER / "weights.csv", Reading()).values
    rounds, ours = timed(lambda: list(reconcile_years(projection, weights)))

    def best(state, group):
        def loss(limits):
            return -projection.worth(state, limits[:, None, None], group)[0]

        # To the nearest tonne, where SciPy's default would take much longer.
        options = {"method": "Nelder-Mead", "bounds": [(0, None)] * 3, "options": {"xatol": 1}}
        starts = itertools.product((300, 1000, 2000, 3000), repeat=3)
        return -min(minimize(loss, start, **options).fun for start in starts)

    def one_year(state):
        start = time.process_time()
        return [best(state, group) for group in weights], time.process_time() - start

    with Workers(2) as pool:
        theirs, seconds = zip(*pool.map(one_year, [r.state for r in rounds]), strict=True)
    baseline = sum(seconds)
    report("25 years, eight groups", ours, baseline, 10)
    gains = (
        np.array([projection.worth(r.state, r.proposals, weights).diagonal() for r in rounds])
        - theirs
    )
    print(
        f"Our value less theirs, over {gains.size} problems: mean {gains.mean():+.1e}, from "
        f"{gains.min():+.1e} to {gains.max():+.1e}; lower by over 1e-6 in {np.sum(gains < -1e-6)}."
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or ("steadiness", "speed"):
        {"steadiness": steadiness, "speed": speed}[name]()
