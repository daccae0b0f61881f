"""
A primal-dual interior-point Newton method that maximises many profit functions at once.

A biomass limit is a cap on pressure, which is linear in effort, so every constraint is linear.
SciPy's solvers take one problem at a time, which is too slow for thousands of draws.
"""

from typing import NamedTuple

import numpy as np

from fishtargets.base.arrays import Flags, Floats
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.profit import equilibrium_derivatives, total_profit

_MOST_STEPS = 200
_HALVINGS = 30
# The barrier's weight, as a share of the fishery's size. It starts small, so that each start
# stays on its own peak.
_FIRST_BARRIER, _LAST_BARRIER = 1e-5, 1e-13


class FeasibleSet(NamedTuple):
    """Finite bounds on each métier's effort, and a cap on each draw's pressures."""

    lower: Floats
    upper: Floats
    cap: Floats

    @property
    def free(self) -> Flags:
        return self.upper > self.lower


class LocalOptima(NamedTuple):
    """`limit_value` is the profit that a unit more of pressure on each stock would bring."""

    effort: Floats
    profit: Floats
    converged: Flags
    limit_value: Floats


def maximise_profit(
    ensemble: Ensemble, region: FeasibleSet, start: Floats, size: float
) -> LocalOptima:
    """
    From starts strictly inside the region: a row for each draw, or any number for a lone draw.

    `size` is a typical revenue, for tolerances.
    """
    count, stocks = len(start), region.cap.shape[1]
    effort, converged = start.copy(), np.zeros(count, dtype=bool)
    barrier = np.full((count, 1), _FIRST_BARRIER * size)
    slack = _slack(ensemble, region, start)
    multipliers = barrier / slack
    rows, unfinished = np.arange(count), ensemble
    for _ in range(_MOST_STEPS):
        here, gaps, dual, weight = effort[rows], slack[rows], multipliers[rows], barrier[rows]
        step, gain = _newton_step(unfinished, region.free, here, dual / gaps, weight / gaps)
        slack_fall = np.hstack([_times(unfinished.pressure_slopes, step), step, -step])
        length = _step_length(unfinished, here, step, gaps, slack_fall, weight, gain, size)
        change = (weight + dual * slack_fall) / gaps - dual
        effort[rows] = here + length * step
        slack[rows] = gaps = gaps - length * slack_fall
        dual = dual + _step_to_boundary(dual, -change) * change
        multipliers[rows] = np.clip(dual, 1e-8 * weight / gaps, 1e8 * weight / gaps)

        centred = gain <= 10 * weight[:, 0]
        done = centred & (weight[:, 0] <= _LAST_BARRIER * size)
        barrier[rows[centred]] = np.maximum(weight[centred] / 100, _LAST_BARRIER * size)
        converged[rows[done]] = True
        if done.all():
            break
        if done.any():
            rows, unfinished = rows[~done], unfinished.take_draws(~done)
    # A constraint binds if its multiplier is large beside its slack. Effort is then set on it.
    span = region.upper - region.lower
    unit = np.minimum(unit_effort(ensemble, span), span)
    binding = multipliers * np.r_[np.ones(stocks), unit, unit] ** 2 > size * slack
    at_upper, at_lower = np.split(binding[:, stocks:], 2, axis=1)
    effort = np.where(at_lower, region.lower, np.where(at_upper, region.upper, effort))
    return LocalOptima(
        effort, total_profit(ensemble, effort.T), converged, (multipliers * binding)[:, :stocks]
    )


def unit_effort(ensemble: Ensemble, fallback: Floats) -> Floats:
    """The effort that puts a pressure of one on each métier's most vulnerable stock."""
    most = ensemble.pressure_slopes.max(axis=(0, 1))
    return np.where(most > 0, 1 / np.maximum(most, 1e-100), fallback)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    product: Floats = np.einsum("nsm,nm->ns", matrices, vectors)
    return product


def _transposed_times(matrices: Floats, vectors: Floats) -> Floats:
    product: Floats = np.einsum("nsm,ns->nm", matrices, vectors)
    return product


def _slack(ensemble: Ensemble, region: FeasibleSet, effort: Floats) -> Floats:
    bounds = [
        np.where(region.free, gap, 1) for gap in (region.upper - effort, effort - region.lower)
    ]
    return np.hstack([region.cap - ensemble.pressure(effort.T).T, *bounds])


def _newton_step(
    ensemble: Ensemble,
    free: Flags,
    effort: Floats,
    barrier_curvature: Floats,
    barrier_slope: Floats,
) -> tuple[Floats, Floats]:
    """The step, and the gain that its slope promises."""
    vulnerability = ensemble.pressure_slopes
    cuts = np.cumsum(vulnerability.shape[1:])
    on_caps, on_upper, on_lower = np.split(barrier_curvature, cuts, axis=1)
    from_caps, from_upper, from_lower = np.split(barrier_slope, cuts, axis=1)
    gradient, hessian = equilibrium_derivatives(ensemble, effort.T)
    slope = gradient - _transposed_times(vulnerability, from_caps) - from_upper + from_lower
    matrix = vulnerability.mT @ (on_caps[..., None] * vulnerability) - hessian
    diagonal = np.arange(free.size)
    scale = free / np.sqrt(abs(matrix[:, diagonal, diagonal]) + on_upper + on_lower)
    matrix[:, diagonal, diagonal] += on_upper + on_lower
    matrix *= scale[:, :, None] * scale[:, None, :]
    matrix[:, diagonal, diagonal] += ~free + 1e-13
    step = scale * _ascent_direction(matrix, scale * slope)
    return step, (step * slope).sum(axis=1)


def _ascent_direction(matrix: Floats, slope: Floats) -> Floats:
    """Newton's direction, with the Hessian made definite so that it leads away from saddles."""
    try:
        np.linalg.cholesky(matrix)
        return np.asarray(np.linalg.solve(matrix, slope[..., None])[..., 0], dtype=float)
    except np.linalg.LinAlgError:
        curvature, axes = np.linalg.eigh(matrix)
        return _times(axes, _transposed_times(axes, slope) / np.maximum(abs(curvature), 1e-13))


def _step_to_boundary(gaps: Floats, slack_fall: Floats) -> Floats:
    """The fraction-to-the-boundary rule: the most of a step that keeps every slack positive."""
    share: Floats = 1 / np.maximum((slack_fall / gaps).max(axis=1, keepdims=True) / 0.995, 1)
    return share


def _step_length(
    ensemble: Ensemble,
    effort: Floats,
    step: Floats,
    gaps: Floats,
    slack_fall: Floats,
    weight: Floats,
    gain: Floats,
    size: float,
) -> Floats:
    length, before = _step_to_boundary(gaps, slack_fall), total_profit(ensemble, effort.T)
    rows = np.arange(len(effort))
    for _ in range(_HALVINGS):
        share = length[rows]
        rise = total_profit(ensemble, (effort[rows] + share * step[rows]).T) - before[rows]
        rise += weight[rows, 0] * np.log1p(-share * slack_fall[rows] / gaps[rows]).sum(axis=1)
        short = rise < 1e-4 * share[:, 0] * gain[rows] - 1e-14 * size
        if not short.any():
            break
        rows, ensemble = rows[short], ensemble.take_draws(short)
        length[rows] /= 2
    return length
