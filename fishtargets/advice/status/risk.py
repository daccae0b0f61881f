"""Risk as agencies mean it: the chance that a stock is below its limit in any one year."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.simulate import SIMULATED_REMNANT, simulate

# A stock starts from its equilibrium, and good and bad years take a while to spread it out.
_SETTLING_YEARS, _COUNTED_YEARS = 15, 15
# By this year of a forecast's noise, the doubt about today's drift has faded.
_FIRST_YEAR = 60
_EFFORTS_AT_ONCE = 7


def yearly_risk(forecast: Ensemble, multiples: Floats, rows: Integers | None = None) -> Floats:
    """In the long run, for these `rows` or else all, each at its own multiple of today's F."""
    stocks = (forecast if rows is None else forecast.take_stocks(rows)).at_multiples(multiples)
    settled = stocks.equilibrium(1.0)
    if stocks.noise is None:
        risk: Floats = (settled < stocks.limit - 1e-9).mean(axis=1)
        return risk
    start, noise = np.maximum(settled, SIMULATED_REMNANT), stocks.noise.from_year(_FIRST_YEAR)
    stocks = replace(stocks, depletion=start, drift=None, noise=noise)
    years = simulate(stocks, lambda *_: 1.0, _SETTLING_YEARS + _COUNTED_YEARS)
    below = np.zeros(settled.shape, dtype=np.uint8)
    for year in islice(years, _SETTLING_YEARS, None):
        below += year.closing < stocks.limit
    return np.asarray(below.mean(axis=1) / _COUNTED_YEARS)


def risk_of_one(forecast: Ensemble, row: int, efforts: Floats) -> Floats:
    """Of one stock, at each of these efforts of a lone fleet."""
    return yearly_risk(forecast, forecast.f_multiple(efforts)[row], np.full(efforts.size, row))


def effort_for_risk(
    forecast: Ensemble, effort: float, risks: Floats, allowed: float
) -> tuple[float | None, Integers]:
    """
    The most effort, in whole percents of today's, at which no stock's risk is above that `allowed`.
    A stock that would miss it even with no fishing is left out, and its row is given instead. The
    effort is None if that leaves no stock to help. `risks` are those at the higher `effort`.
    """
    rows, beyond, found = np.argsort(-risks)[: np.count_nonzero(risks > allowed)], [], None
    while rows.size:
        unsafe = math.ceil(100 * (effort if found is None else found))
        if (percent := _most_percent(forecast, int(rows[0]), unsafe, allowed)) < 0:
            beyond.append(rows[0])
        else:
            found = percent / 100
        rows = rows[1:]
        if rows.size and percent >= 0:
            risks = yearly_risk(forecast, forecast.f_multiple(percent / 100)[rows, 0], rows)
            rows = rows[np.argsort(-risks)[: np.count_nonzero(risks > allowed)]]
    return found, np.array(beyond, dtype=int)


def _most_percent(forecast: Ensemble, row: int, unsafe: int, allowed: float) -> int:
    """-1 if even no fishing is too risky. Several efforts are tried in each simulation."""
    safe = -1
    while unsafe - safe > 1:
        tried = np.unique(np.linspace(safe, unsafe, _EFFORTS_AT_ONCE + 2).round().astype(int))[1:-1]
        meets = np.logical_and.accumulate(risk_of_one(forecast, row, tried / 100) <= allowed)
        safe, unsafe = int(tried[meets].max(initial=safe)), int(tried[~meets].min(initial=unsafe))
    return safe
