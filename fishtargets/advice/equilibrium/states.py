"""
The state that a sheet's revenue shares describe: today's, or the optimum.

In either, a stock with pressure x and net revenue R earns R u D(xu)/D(x) at u times the effort.
That is the whole profit curve, with no need for an effort unit.

A stock's revenue is p K r x D(x). Given its share, then, not every pressure x that its levels
allow is equally likely: a large stock that earns little is either hardly caught or run down.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishtargets.advice.equilibrium import effort_from_cost_share as anchor
from fishtargets.advice.equilibrium.sample import Sample
from fishtargets.assessment.case import Case
from fishtargets.base.arrays import Flags, Floats, Integers, normalised
from fishtargets.model.growth import FOX, GrowthModel
from fishtargets.surrogates.cell_draws import DRAWS

# "Other species" are this many stocks, each like a listed one (picked by revenue) but for a
# lognormal factor.
_OTHERS, _OTHERS_SD = 3, 0.3
# Stocks may imply efforts this far apart, as a factor, before the user is told.
_DISAGREEMENT = 1.25
_STRAY_PRESSURE = 0.8
_WINDFALL, _NEARLY_GONE = 5, 0.05
_Real = NDArray[np.floating[Any]]

_SWEEPS = 10
_TAILS = 0.01
_POINTS = 256
_BLUR = 2.5  # In grid steps.
# Under Schaefer, a share of exactly 0 is this many times likelier for a lost stock.
_ODDS_OF_LOST = 20.0


@dataclass(frozen=True)
class State:
    """
    Arrays have a row for each stock, then for other species. `rates` x depletion are the shares of
    gross revenue, so a stock that is lost still has the rate it would earn at. `net` is what is
    left of each row's revenue. `effort` is in the unit of catchability.
    """

    rates: Floats
    net: Floats
    pressure: Floats
    effort: Floats


class StateFinder:
    """Finds the state for each draw. It re-picks the draws in `sample.values` as it does."""

    def __init__(self, model: GrowthModel, case: Case, sample: Sample, random: np.random.Generator):
        self._model, self._case, self._sample, self._random = model, case, sample, random
        values = sample.values
        self._vulnerability = values["catchability"] / values["growth"]
        self._worth = sample.sale_price * values["capacity"]
        self._effort = np.ones(DRAWS)
        self._like, self._unlike = np.empty((0, DRAWS), dtype=np.int64), np.empty((0, DRAWS))
        self._stated, self._net = sample.shares, values["net_revenue_share"]
        if sample.has_share.all() and sample.remainder.any():
            self._add_other_species()

    def _add_other_species(self) -> None:
        sample, random = self._sample, self._random
        weights = sample.shares.mean(axis=1)
        stocks = random.choice(weights.size, (_OTHERS, DRAWS), p=weights / weights.sum())
        self._like = stocks * DRAWS + np.arange(DRAWS)
        self._unlike = random.lognormal(0, _OTHERS_SD, (_OTHERS, DRAWS))
        self._stated = np.vstack([sample.shares, *[sample.remainder / _OTHERS] * _OTHERS])
        self._net = np.vstack([self._net, self._net.take(self._like)])
        if sample.remainder.mean() >= 0.005:
            self._case.remark("shares_scaled", share=sample.remainder.mean())

    def today(self) -> State:
        sample, known = self._sample, self._sample.has_state
        usable = known & (sample.pressure_today.min(axis=1) > 0) & self._vulnerability.all(axis=1)
        if usable.any() and (not known.all() or self._case.given("catchability").any()):
            implied = np.log(sample.pressure_today[usable] / self._vulnerability[usable])
            self._effort = effort_today(implied, self._random)
            self._warn_if_apart(np.flatnonzero(usable), implied)

        if np.ptp(self._vulnerability[~known], axis=1).any():
            held = np.where(
                known[:, None], sample.pressure_today / self._effort, self._vulnerability
            )
            self._heed_shares(held, ~known)
        listed = np.where(known[:, None], sample.pressure_today, self._vulnerability * self._effort)
        # Other species are never made more depleted than the most depleted stock that earns.
        deepest = np.where(sample.shares > 0, listed, 0).max(axis=0)
        others = np.minimum(listed.take(self._like) * self._unlike, deepest)
        state = self._state(np.vstack([listed, others]))
        self._rule_out_windfalls(state)
        return state

    def _rule_out_windfalls(self, state: State) -> None:
        """
        A stock drawn as almost gone, yet earning its stated share, would dwarf the whole fishery
        if it recovered. Those draws are marked, to be dropped.
        """
        sample, case = self._sample, self._case
        known, rates = sample.has_state, state.rates[: sample.has_state.size]
        shares = (rates * self._model.depletion(state.pressure[: known.size]))[known].sum(axis=0)
        typical = np.fmax(rates[known].sum(axis=0) / shares, 1)
        inferred = ~known & sample.has_share
        state.rates[:, (rates[inferred] > _WINDFALL * typical).any(axis=0)] = np.nan
        deep = np.median(self._model.depletion(state.pressure[: known.size]), axis=1) < _NEARLY_GONE
        odd = inferred & deep & (sample.shares.min(axis=1) > 0.01)
        case.warn("levels_imply_collapse", odd, depletion=_NEARLY_GONE)
        case.warn("state_guessed", ~known & ~case.given("catchability"))
        case.warn("state_from_levels", ~known & case.given("catchability") & ~odd)

    def optimum(self, cost_share: Floats) -> State:
        sample, vulnerability = self._sample, self._with_others()
        if not (sample.has_share.any() and np.ptp(self._vulnerability, axis=1).any()):
            return self._state(self._solve(vulnerability, cost_share))
        if self._model.can_collapse:
            return self._state(self._solve_short_of_loss(cost_share))
        self._solve(vulnerability, cost_share)
        self._heed_shares(self._vulnerability, sample.has_share)
        return self._state(self._solve(self._with_others(), cost_share))

    def _solve_short_of_loss(self, cost_share: Floats) -> Floats:
        """
        A stock that earns has not collapsed. One stray draw of a minor stock would therefore
        pin the whole fishery's effort, and dropping such draws would hide the risk to that stock.
        So strays are ignored in the first solution, and the second moves depletion in proportion
        to its logarithm, which never reaches zero.
        """
        earning = self._stated > 0
        vulnerability = self._with_others()
        lowest = np.sort(vulnerability, axis=1)[:, [DRAWS // 10]]

        def without_strays(effort: Floats) -> Floats:
            ceiling = np.where(earning, np.maximum(lowest * effort, _STRAY_PRESSURE), np.inf)
            return np.minimum(np.minimum(vulnerability * effort, ceiling), walls)

        walls = np.where(earning, 1 - self._stated / 2, np.inf)
        self._solve(vulnerability, cost_share, without_strays)
        self._heed_shares(self._vulnerability, self._sample.has_share)

        vulnerability, first = self._with_others(), self._effort
        before = vulnerability * first
        deepest = np.where(before < 1, before, 0).max(axis=1, keepdims=True)
        logs = np.log1p(-np.where(before < 1, before, np.maximum(0.9 * deepest, _STRAY_PRESSURE)))

        def rescaled(effort: Floats) -> Floats:
            return np.where(earning, -np.expm1(logs * (effort / first)), vulnerability * effort)

        return self._solve(vulnerability, cost_share, rescaled)

    def _solve(
        self,
        vulnerability: Floats,
        cost_share: Floats,
        pressure_at: Callable[[Floats], Floats] | None = None,
    ) -> Floats:
        """Set the effort that has this cost share at its optimum, and return the pressures."""
        model, pressures = self._model, pressure_at or (lambda effort: vulnerability * effort)
        fixed = normalised(self._stated * self._net) if self._sample.has_share.all() else None

        def excess(effort: Floats) -> Floats:
            pressure, shares = pressures(effort), fixed
            if shares is None:
                shares = normalised(self._rates(pressure) * model.depletion(pressure) * self._net)
            return anchor.elasticity(model, shares, pressure) - cost_share

        if fixed is None:
            self._effort = anchor.effort_by_search(model, excess, vulnerability, cost_share)
        elif pressure_at is None:
            self._effort = anchor.effort_for_shares(model, fixed, vulnerability, cost_share)
        else:
            guess = anchor.effort_for_shares(FOX, fixed, vulnerability, cost_share) / (
                2 - cost_share
            )
            self._effort = anchor.effort_by_secant(excess, guess, cost_share)
        return pressures(self._effort)

    def _with_others(self) -> Floats:
        return np.vstack([self._vulnerability, self._vulnerability.take(self._like) * self._unlike])

    def _heed_shares(self, vulnerability: Floats, free: Flags) -> None:
        sample, values = self._sample, self._sample.values
        picks = favoured_draws(
            self._model,
            sample.shares,
            self._worth,
            values["growth"],
            vulnerability,
            self._effort,
            self._random,
        )
        # A stock with no stated share keeps its draws, which go with its price and capacity.
        moved = (free & sample.has_share)[:, None]
        for name in ("growth", "catchability"):
            values[name] = np.where(moved, values[name].take(picks), values[name])
        self._vulnerability = values["catchability"] / values["growth"]

    def _rates(self, pressure: Floats) -> Floats:
        """Stocks with no stated share divide the remainder by their revenue, p K r x D(x)."""
        sample, depletion = self._sample, self._model.depletion(pressure)
        rates = np.where(self._stated > 0, self._stated / depletion, 0)
        if not sample.has_share.all():
            blank = np.where(sample.has_share[:, None], 0, self._own_rates(pressure))
            rates += blank * (sample.remainder / np.einsum("sd,sd->d", blank, depletion))
        return rates

    def _own_rates(self, pressure: Floats) -> Floats:
        return self._worth * self._sample.values["growth"] * pressure[: len(self._worth)]

    def _state(self, pressure: Floats) -> State:
        rates, shares = self._rates(pressure), self._sample.shares
        listed, earning = rates[: len(shares)], shares.min(axis=1) > 0
        lost = (shares == 0) & (self._model.depletion(pressure[: len(shares)]) == 0)
        if lost.any() and earning.any():
            # A lost stock earns nothing now, but would again at a lower effort.
            own = self._own_rates(pressure)
            listed += lost * own * np.median((listed / own)[earning], axis=0)
        return State(rates, self._net, pressure, self._effort)

    def _warn_if_apart(self, rows: Integers, implied: Floats) -> None:
        least, greatest = implied.min(axis=1), implied.max(axis=1)
        if least.max() - greatest.min() > np.log(_DISAGREEMENT):
            pair = rows[[least.argmax(), greatest.argmin()]]
            self._case.warn("states_disagree", np.isin(np.arange(len(self._case.stocks)), pair))


class LogDensities:
    """
    A smoothed density for each row of `samples`, with heavy tails, so that one stock unlike the
    generic ones cannot decide the answer.
    """

    def __init__(self, samples: _Real, step: float) -> None:
        rows = np.arange(len(samples))[:, None] * _POINTS
        self._scale = np.float32(1 / step)
        self._shift = (_POINTS / 2 + 0.5 - samples.mean(axis=1, keepdims=True) / step).astype("f")
        self._rows = rows
        counts = np.bincount(self._index(samples).ravel(), minlength=rows.size * _POINTS)
        points = np.arange(_POINTS)
        kernel = np.exp(-0.5 * ((points[:, None] - points) / _BLUR) ** 2) / (
            _BLUR * np.sqrt(2 * np.pi)
        )
        density = counts.reshape(-1, _POINTS) @ kernel / (step * samples.shape[1])
        tails = _TAILS / (1 + ((points - _POINTS / 2) * step) ** 2) ** 1.5
        self._table = np.log(density + tails).astype(np.float32).ravel()

    def _index(self, values: _Real) -> Integers:
        position = np.clip(values * self._scale + self._shift, 0, _POINTS - 1)
        index: Integers = position.astype(np.int64) + self._rows
        return index

    def __call__(self, values: _Real) -> _Real:
        found: _Real = self._table.take(self._index(values))
        return found


def effort_today(implied: Floats, random: np.random.Generator) -> Floats:
    """Draws of today's effort. Each row holds draws of the log effort that one stock implies."""
    options, chances = implied[np.ptp(implied, axis=1) == 0, 0], None
    if not options.size:
        low, high = np.quantile(implied, [0.002, 0.998])
        options = np.linspace(low, high, 400)
        support = LogDensities(implied, 0.03)(options).sum(axis=0)
        chances = np.exp(support - support.max(), dtype=float)
        chances /= chances.sum()
    effort: Floats = np.exp(random.choice(options, implied.shape[1], p=chances))
    return effort


def favoured_draws(
    model: GrowthModel,
    shares: Floats,
    worth: Floats,
    growth: Floats,
    vulnerability: Floats,
    effort: Floats,
    random: np.random.Generator,
) -> Integers:
    """
    Re-pick each stock's growth and vulnerability in the light of its share, as flat indices.

    `worth` holds draws of price x capacity, and `shares` is NaN where unknown. Every column is a
    Metropolis chain over total revenue and the stocks, whose proposals are their other draws.
    Each chain holds its `effort`. That is approximate, but lets all stocks move at once.
    """
    stocks, draws = growth.shape
    picks = original = np.arange(stocks * draws, dtype=np.int32).reshape(stocks, draws)
    sold = worth.min(axis=1, keepdims=True) > 0
    earning = (shares.min(axis=1, keepdims=True) > 0) & sold
    idle = (shares.max(axis=1, keepdims=True) == 0) & sold
    if not earning.any():
        return picks.astype(np.int64)
    log_worth = np.log(np.maximum(worth, 1e-30), dtype=np.float32)
    density = LogDensities(log_worth, 0.06)
    log_share = np.log(np.where(earning, shares, 1)).astype(np.float32)
    pool = np.array([np.log(growth), vulnerability], dtype=np.float32)
    efforts = effort.astype(np.float32)
    # A Schaefer stock that earns revenue cannot have been fished out.
    if_lost = np.where(earning, -30, np.where(idle, np.log(_ODDS_OF_LOST), 0)).astype(np.float32)

    def implied(shift: int) -> tuple[_Real, Any]:
        """The log of price x capacity that each share implies, but for total revenue."""
        log_growth, pressure = np.roll(pool, shift, axis=2)
        pressure *= efforts
        yielded = np.log(np.maximum(pressure * model.depletion(pressure), np.float32(1e-30)))
        collapsed = (model.shape - 1) * pressure >= 1 if model.can_collapse else np.float32(0)
        lost = if_lost * collapsed
        return log_share - log_growth - yielded, lost

    now, lost = implied(0)
    gaps = (log_worth.mean(axis=1, keepdims=True) - now)[earning[:, 0]]
    revenue = np.sort(gaps, axis=0)[len(gaps) // 2]
    step = np.float32(1.2 / np.sqrt(len(gaps)))
    fit = density(now + revenue) * earning
    for shift in random.integers(1, draws, _SWEEPS).tolist():
        moved = revenue + step * random.standard_normal(draws, dtype=np.float32)
        moved_fit = density(now + moved) * earning
        accepted = (moved_fit - fit).sum(axis=0) > -random.standard_exponential(draws)
        revenue, fit = np.where(accepted, moved, revenue), fit + accepted * (moved_fit - fit)

        other, other_lost = implied(shift)
        other_fit = density(other + revenue) * earning
        chance = np.log(1 - random.random(fit.shape, dtype=np.float32))
        taken = other_fit + other_lost - fit - lost > chance
        # Arithmetic is much faster here than np.where, whose branches cannot be predicted.
        picks = picks + taken * (np.roll(original, shift, axis=1) - picks)
        now, fit = now + taken * (other - now), fit + taken * (other_fit - fit)
        lost = lost + taken * (other_lost - lost)
    return picks.astype(np.int64)
