"""An effort for each fleet: the best expected profit that keeps the stocks safe enough."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import expit
from threadpoolctl import threadpool_limits

from fishtargets.base.arrays import Flags, Floats
from fishtargets.base.roots import find_roots
from fishtargets.model.ensemble import Ensemble
from fishtargets.model.optimise.one_effort import safe_effort
from fishtargets.model.profit import expected_fleet_profit, stock_values

# The share of safe draws moves in steps. It is smoothed over this much of log F, to give a slope.
_SMOOTHING = 0.04
_RANDOM_STARTS, _MOST_FOR_CORNERS, _CALIBRATIONS = 3, 3, 3
_FAR = 50.0


@dataclass(frozen=True, eq=False)
class Allocation:
    """
    Every effort lies from `lower` to `upper`, and no stock's F is multiplied by more than its
    `cap`. `at_limit` is the multiple that settles each stock on its limit in each draw, and
    `safety` the share of the draws in which none may pass it. The `common` effort meets all that.
    An `objective`, such as present value, takes the place of `expected_fleet_profit`.
    """

    ensemble: Ensemble
    common: float
    lower: float
    upper: float
    cap: Floats
    at_limit: Floats
    safety: float
    objective: Callable[[Floats], tuple[Floats, Floats]] | None = None

    @classmethod
    def of(
        cls,
        ensemble: Ensemble,
        limits: Floats,
        held: Flags,
        common: float,
        spread: float,
        safety: float,
    ) -> "Allocation":
        """The F of the `held` stocks may not rise."""
        model, fleets = ensemble.settling, len(ensemble.cost)
        lower, upper = common / spread, common * spread
        usual, most = (ensemble.f_multiple(np.full(fleets, u))[:, 0] for u in (common, upper))
        with np.errstate(divide="ignore", invalid="ignore"):
            allowed = np.where(limits > 0, model.pressure(limits), np.inf) / ensemble.vulnerability

        def margin(multiple: Floats) -> Floats:
            settled = model.depletion(ensemble.vulnerability * multiple[:, None])
            found: Floats = settled.mean(axis=1) - limits.mean(axis=1)
            return found

        # Whatever the safety, no stock's expected biomass may be below its limit.
        cap = np.where(margin(most) >= 0, 2 * most, find_roots(margin, 0 * most, most, 1e-12))
        cap = np.maximum(np.where(held, np.minimum(cap, 1), cap), usual)
        at_limit = np.nan_to_num(allowed, nan=np.inf, posinf=np.inf, neginf=-1)
        found = cls(ensemble, common, lower, upper, cap, at_limit, safety)
        return replace(found, safety=min(safety, found.chance_safe(found.common_efforts)))

    @property
    def common_efforts(self) -> Floats:
        return np.full(len(self.ensemble.cost), self.common)

    def multiples(self, effort: Floats) -> Floats:
        """What these efforts multiply each stock's F by."""
        return self.ensemble.f_multiple(effort)[:, 0]

    def profits(self, effort: Floats) -> Floats:
        """Each fleet's expected profit in the long run, or its share of the `objective`."""
        return self._profits_and_slopes(effort.tobytes())[0]

    def profit_slopes(self, effort: Floats) -> Floats:
        return self._profits_and_slopes(effort.tobytes())[1]

    @cached_property
    def _profits_and_slopes(self) -> Callable[[bytes], tuple[Floats, Floats]]:
        """A solver asks several times at one point."""
        objective = self.objective or partial(expected_fleet_profit, self.ensemble)
        return lru_cache(1)(lambda key: objective(np.frombuffer(key)))

    def margins(self, effort: Floats) -> Floats:
        """By stock and draw: the logarithm of how far F could be multiplied again."""
        multiples = np.maximum(self.multiples(effort), 1e-12)[:, None]
        return self._log_limits - np.log(multiples)

    @cached_property
    def _log_limits(self) -> Floats:
        return np.log(np.clip(self.at_limit, np.exp(-_FAR), np.exp(_FAR)))

    def chance_safe(self, effort: Floats) -> float:
        return float(np.mean(self.margins(effort).min(axis=0) >= -1e-9))

    def _safety_margin(self, effort: Floats) -> float:
        """Negative if too few draws are safe."""
        if self.safety <= 0:
            return _FAR
        return float(safe_effort(self.margins(effort).min(axis=0), self.safety))

    def allows(self, effort: Floats) -> bool:
        within = (self.multiples(effort) <= self.cap * (1 + 1e-10)).all()
        return bool(within) and self._safety_margin(effort) >= -1e-9

    def best(self, seed: int) -> Floats:
        """From several starts, as profit can peak with either of two fleets taking a stock."""
        common, count = self.common_efforts, len(self.ensemble.cost)
        if count == 1 or self.lower == self.upper:
            return common
        ends = self.lower, self.upper
        if count <= _MOST_FOR_CORNERS:
            others = np.array(list(itertools.product(ends, repeat=count)))
        else:
            random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(3,)))
            others = random.choice(ends, (_RANDOM_STARTS, count))
        with threadpool_limits(1):
            peaks = [self._local_optimum(start, 0.0) for start in (common, *others)]
            top = max(map(self._made_safe, peaks), key=self._total)
            return max(common, top, self._calibrated(top), key=self._total)

    def best_with_no_loser(self, best: Floats) -> Floats | None:
        """None if no efforts were found at which every fleet does as well as at today's."""
        today = self.profits(np.ones_like(best))

        def none_lose(effort: Floats) -> bool:
            return bool((self.profits(effort) >= today - 1e-6 * self._sizes).all())

        if none_lose(best):
            return best
        found = [self.common_efforts]
        if self.lower < self.upper:
            with threadpool_limits(1):
                found += [self._calibrated(self.common_efforts, today)]
        return max(filter(none_lose, found), key=self._total, default=None)

    def _total(self, effort: Floats) -> float:
        return float(self.profits(effort).sum())

    @cached_property
    def _sizes(self) -> Floats:
        """Roughly each fleet's revenue today, over the fishery's."""
        ensemble = self.ensemble
        earned = abs(stock_values(ensemble, ensemble.effort, ensemble.depletion)).mean(axis=1)
        sizes: Floats = np.maximum(earned @ ensemble.fleet_earning, 1e-9)
        return sizes

    def _calibrated(self, start: Floats, floors: Floats | None = None) -> Floats:
        """Smoothing errs a little, so its margin is moved until the draws themselves agree."""
        effort, shift = start, 0.0
        for _ in range(_CALIBRATIONS if self.at_limit.shape[1] > 1 else 1):
            effort = self._local_optimum(effort, shift, floors)
            if abs(margin := self._safety_margin(effort)) > 0.5:
                break
            # Aim just inside, as making an effort safe afterwards could take a fleet off its floor.
            shift += margin - (0 if floors is None else 0.003)
        return self._made_safe(effort)

    def _made_safe(self, effort: Floats) -> Floats:
        """Moved towards the lower bounds, by as little as will do."""
        if self.allows(effort):
            return effort
        safe, unsafe = 0.0, 1.0
        for _ in range(30):
            share = (safe + unsafe) / 2
            allowed = self.allows(self.lower + share * (effort - self.lower))
            safe, unsafe = (share, unsafe) if allowed else (safe, share)
        return self.lower + safe * (effort - self.lower)

    def _smooth_safety(self, effort: Floats, shift: float) -> tuple[float, Floats]:
        """The logarithm of the smoothed chance over the one needed, and its slopes."""
        safe = expit((self.margins(effort) + shift) / _SMOOTHING)
        all_safe = safe.prod(axis=0) + 1e-100
        by_multiple = -((1 - safe) @ all_safe) / (_SMOOTHING * all_safe.sum())
        by_multiple /= np.maximum(self.multiples(effort), 1e-12)
        slopes = by_multiple @ self.ensemble.fleet_vulnerability
        return float(np.log(all_safe.mean() / self.safety)), slopes

    def _local_optimum(self, start: Floats, shift: float, floors: Floats | None = None) -> Floats:
        """With `floors`, no fleet's profit may be below its own."""
        sizes = self._sizes
        # In these units a small fleet's profit is as curved as a large one's.
        unit = self.common / np.sqrt(sizes)

        def at_least_zero(value: Callable[[Floats], Any], slopes: Callable[[Floats], Any]) -> Any:
            return {
                "type": "ineq",
                "fun": lambda x: value(x * unit),
                "jac": lambda x: slopes(x * unit) * unit,
            }

        shares = self.ensemble.fleet_vulnerability
        constraints = [at_least_zero(lambda u: self.cap - self.multiples(u), lambda _: -shares)]
        if self.at_limit.shape[1] > 1 and self.safety > 0:
            safety = lru_cache(1)(lambda key: self._smooth_safety(np.frombuffer(key), shift))
            constraints.append(
                at_least_zero(lambda u: safety(u.tobytes())[0], lambda u: safety(u.tobytes())[1])
            )
        if floors is not None:
            constraints.append(
                at_least_zero(
                    lambda u: (self.profits(u) - floors) / sizes,
                    lambda u: self.profit_slopes(u) / sizes[:, None],
                )
            )
        found = minimize(  # type: ignore[call-overload]
            lambda x: -self._total(x * unit),
            start / unit,
            jac=lambda x: -self.profit_slopes(x * unit).sum(axis=0) * unit,
            method="SLSQP",
            bounds=Bounds(self.lower / unit, self.upper / unit),
            constraints=constraints,
            options={"maxiter": 100, "ftol": 1e-13 if self.at_limit.shape[1] == 1 else 1e-8},
        )
        effort: Floats = np.clip(np.nan_to_num(found.x * unit), self.lower, self.upper)
        return effort
