"""
Catch, revenue and profit, with their derivatives (equations 9 to 11 of Pascoe et al. 2015).

    a fleet's profit = effort x (net share x (Σ price x catch rate + other species) - cost)

Only `catch_values` says what a stock's catch is worth. The derivatives are central differences of
it, so that a change made there reaches every optimiser. They are exact, but for rounding, while
it is proportional to biomass.

Where `depletion` is not given, the stocks are at equilibrium under the effort.
"""

from dataclasses import replace

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.model.ensemble import Effort, Ensemble

# The step of the central differences, as a share of the value that is stepped.
_STEP = 1e-4
# A price rises no further once landings are down to this share of those that it was seen at.
_LEAST_LANDINGS = 1e-4


def catch(ensemble: Ensemble, effort: Effort, depletion: Floats) -> Floats:
    """By stock, in the unit of `capacity`."""
    mortality = ensemble.pressure(effort) * ensemble.growth * ensemble.catchability_at(depletion)
    return mortality * depletion * ensemble.capacity


def catch_values(ensemble: Ensemble, f_multiple: Floats, depletion: Floats) -> Floats:
    """
    Price times catch rate, by stock and draw.

    Catch is measured in what an `f_multiple` of 1 takes from the unfished stock, so the year's
    landings are `f_multiple` x the catch rate.
    """
    ceiling = ensemble.earning_ceiling
    catch_rate = depletion if ceiling is None else np.minimum(depletion, ceiling)
    if ensemble.elasticity is not None:
        catch_rate = catch_rate * ensemble.catchability_at(catch_rate)
    price = ensemble.earning
    if ensemble.flexibility is not None:
        landings = catch_rate * (f_multiple / ensemble.base_multiple) / ensemble.base_depletion
        cost = 0 if ensemble.bycatch_cost is None else ensemble.bycatch_cost
        price = (price + cost) * np.maximum(
            landings, _LEAST_LANDINGS
        ) ** ensemble.flexibility - cost
    return price * catch_rate


def stock_values(ensemble: Ensemble, effort: Effort, depletion: Floats | None = None) -> Floats:
    """The `catch_values` under this effort."""
    multiple = ensemble.f_multiple(effort)
    if depletion is None:
        depletion = ensemble.settling.depletion(ensemble.vulnerability * multiple)
    return catch_values(ensemble, multiple, depletion)


def stock_revenue(
    ensemble: Ensemble, effort: Effort, depletion: Floats | None = None, *, net: bool = False
) -> Floats:
    """By stock. The `net` revenue is what is left after crew and marketing."""
    earning = ensemble.fleet_net_earning if net else ensemble.fleet_earning
    return stock_values(ensemble, effort, depletion) * ensemble.summed_over_fleets(earning, effort)


def other_revenue_rate(ensemble: Ensemble, effort: Effort) -> Floats:
    """By fleet: what a unit of its effort earns apart from the stocks."""
    falling = ensemble.other_rate - ensemble.other_decline * ensemble.by_fleet(effort)
    return np.maximum(falling, 0) + ensemble.steady_earning


def fleet_revenue(ensemble: Ensemble, effort: Effort, depletion: Floats | None = None) -> Floats:
    """By fleet, before crew and marketing, and with other species."""
    rate = _revenue_rate(ensemble, effort, stock_values(ensemble, effort, depletion))
    return ensemble.by_fleet(effort) * rate


def fleet_profit(ensemble: Ensemble, effort: Effort, depletion: Floats | None = None) -> Floats:
    values = stock_values(ensemble, effort, depletion)
    return ensemble.by_fleet(effort) * _margin(ensemble, effort, values, ensemble.cost)


def total_profit(ensemble: Ensemble, effort: Effort, depletion: Floats | None = None) -> Floats:
    """Of all the fleets together, for each draw."""
    total: Floats = fleet_profit(ensemble, effort, depletion).sum(axis=-2)
    return total


def paid_by_consumers(
    ensemble: Ensemble, new: tuple[Floats, Floats], old: tuple[Floats, Floats]
) -> Floats:
    """
    The consumers' surplus that is lost, for each draw, in going from the `old` effort and depletion
    to the `new`. With a flexibility f, that surplus is -f / (1 + f) of sales.
    """
    flexibility = 0 if ensemble.flexibility is None else ensemble.flexibility
    if ensemble.bycatch_cost is not None:
        earning = ensemble.earning + ensemble.bycatch_cost
        ensemble = replace(ensemble, earning=earning, bycatch_cost=None)
    rise = stock_revenue(ensemble, *new, net=True) - stock_revenue(ensemble, *old, net=True)
    lost: Floats = (rise * (flexibility / (1 + flexibility))).sum(axis=-2)
    return lost


def present_value(profits: Floats, rate: float) -> Floats:
    """Of profits with a first axis of years. The first year is not discounted."""
    return discount_factors(len(profits), rate) @ profits


def discount_factors(years: int, rate: float) -> Floats:
    return (1 + rate) ** -np.arange(float(years))


def equilibrium_derivatives(ensemble: Ensemble, effort: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian of `total_profit` in the efforts, with a first axis of draws."""
    shares, earning = ensemble.fleet_vulnerability, ensemble.fleet_net_earning
    effort = ensemble.by_fleet(effort)
    step, (lower, values, higher) = _values_nearby(ensemble, effort, curved=True)
    slope, curvature = (higher - lower) / (2 * step), (higher - 2 * values + lower) / step**2
    exposure = earning @ effort
    fall = _other_fall(ensemble, effort)
    gradient = _margin(ensemble, effort, values, ensemble.cost) - effort * fall
    gradient += shares.T @ (exposure * slope)
    bend = exposure * curvature / 2
    half = shares.T @ (slope.T[..., None] * earning + bend.T[..., None] * shares)
    hessian, diagonal = half + half.mT, np.arange(len(effort))
    hessian[:, diagonal, diagonal] -= 2 * fall.T
    return gradient.T, hessian


def expected_fleet_profit(ensemble: Ensemble, effort: Floats) -> tuple[Floats, Floats]:
    """
    Each fleet's equilibrium profit, as a mean over the draws; and its slopes, with a row for each
    fleet's profit and a column for each fleet's effort.
    """
    step, nearby = _values_nearby(ensemble, ensemble.by_fleet(effort), curved=False)
    lower, values, higher = (each.mean(axis=1, keepdims=True) for each in nearby)
    return profit_and_slopes(ensemble, effort, values, (higher - lower) / (2 * step))


def profit_and_slopes(
    ensemble: Ensemble, effort: Floats, values: Floats, value_slopes: Floats
) -> tuple[Floats, Floats]:
    """The same, from the stocks' mean `catch_values` and their slopes in `f_multiple`."""
    effort, cost = ensemble.by_fleet(effort), ensemble.mean_cost
    slopes = np.diag(_own_slope(ensemble, effort, values, cost)[:, 0])
    slopes += effort * (
        ensemble.fleet_net_earning.T @ (value_slopes * ensemble.fleet_vulnerability)
    )
    return (effort * _margin(ensemble, effort, values, cost))[:, 0], slopes


def yearly_slopes(ensemble: Ensemble, effort: Floats, depletion: Floats) -> tuple[Floats, Floats]:
    """Of one year's `total_profit`: in each effort with the stocks held, and in each depletion."""
    multiple, exposure = ensemble.f_multiple(effort), ensemble.fleet_net_earning @ effort
    less, more = 1 - _STEP, 1 + _STEP
    in_landings = catch_values(ensemble, more * multiple, depletion)
    in_landings = in_landings - catch_values(ensemble, less * multiple, depletion)
    in_stock = catch_values(ensemble, multiple, more * depletion)
    in_stock = in_stock - catch_values(ensemble, multiple, less * depletion)
    own = _own_slope(ensemble, effort, catch_values(ensemble, multiple, depletion), ensemble.cost)
    through_price = exposure * in_landings / (2 * _step_in(multiple))
    return (
        own + ensemble.fleet_vulnerability.T @ through_price,
        exposure * in_stock / (2 * _step_in(depletion)),
    )


def _revenue_rate(ensemble: Ensemble, effort: Effort, values: Floats) -> Floats:
    return ensemble.fleet_earning.T @ values + other_revenue_rate(ensemble, effort)


def _margin(ensemble: Ensemble, effort: Effort, values: Floats, cost: Floats) -> Floats:
    """The profit on a unit of each fleet's effort."""
    return ensemble.net_share * _revenue_rate(ensemble, effort, values) - cost


def _own_slope(ensemble: Ensemble, effort: Floats, values: Floats, cost: Floats) -> Floats:
    """The slope of each fleet's profit in its effort, if the `values` did not change."""
    return _margin(ensemble, effort, values, cost) - effort * _other_fall(ensemble, effort)


def _other_fall(ensemble: Ensemble, effort: Floats) -> Floats:
    """How fast the net revenue rate from other species falls with effort."""
    catching = ensemble.other_rate > ensemble.other_decline * effort
    return catching * (ensemble.net_share * ensemble.other_decline)


def _step_in(values: Floats) -> Floats:
    """Zero stays zero when it is stepped, so any divisor will do for it."""
    return _STEP * np.where(values == 0, 1, values)


def _values_nearby(
    ensemble: Ensemble, effort: Floats, *, curved: bool
) -> tuple[Floats, list[Floats]]:
    """
    A step in `f_multiple`, and the equilibrium `catch_values` a step below, at and above it.

    Depletion follows its own slope, and if `curved` its curvature too. That is cheaper than three
    equilibria, and keeps sharp the corner at which a stock collapses.
    """
    multiple = ensemble.f_multiple(effort)
    pressure = ensemble.vulnerability * multiple
    depletion, slope = ensemble.settling.slopes(pressure)
    pressure_step = _STEP * pressure
    change, centre = slope * pressure_step, depletion
    if curved:
        centre = depletion + ensemble.settling.curvature(pressure, slope) * pressure_step**2 / 2
    return _step_in(multiple), [
        catch_values(ensemble, (1 - _STEP) * multiple, centre - change),
        catch_values(ensemble, multiple, depletion),
        catch_values(ensemble, (1 + _STEP) * multiple, centre + change),
    ]
